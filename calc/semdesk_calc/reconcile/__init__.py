"""Checking statements one step at a time, and naming the cause of each difference."""
