"""Trying bids against assumed rivals, under two designs that are not how the market runs today."""
