"""Submissions to the market: their records, the rulebooks, the checks, and which offer is in force."""
