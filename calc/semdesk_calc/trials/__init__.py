"""Trying a bid against assumed rivals under two published designs. Nothing in settlement uses this package."""
