"""Shadow settlement, resettlement forecasts and submissions for the Single Electricity Market."""

__version__ = "0.1.0"
