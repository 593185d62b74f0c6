"""Shadow settlement, resettlement forecasts and submissions for the Single Electricity Market."""

from typing import TYPE_CHECKING

from semdesk_calc.problems import InputError, Problem

__version__ = "0.1.0"
__all__ = [
    "Bill",
    "Explanation",
    "InputError",
    "Problem",
    "Resettlement",
    "StatementCheck",
    "explain",
    "forecast",
    "import_files",
    "read",
    "reconcile",
    "settle",
]

if TYPE_CHECKING:
    from semdesk.library import explain, forecast, import_files, read, reconcile, settle
    from semdesk.library.results import Bill, Explanation, Resettlement, StatementCheck
else:

    def __getattr__(name):
        # The program starts from this package too, and must not wait for pandas.
        if name not in __all__:
            raise AttributeError(f"module 'semdesk' has no attribute '{name}'")
        from semdesk import library

        return getattr(library, name)

    def __dir__():
        return [*__all__, "__version__"]
