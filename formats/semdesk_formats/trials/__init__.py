"""Reading the tables of a bid trial."""
