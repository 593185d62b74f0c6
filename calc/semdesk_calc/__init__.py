"""Market time, the vocabulary of figures and the rules. No files, no Qt."""
