"""The command line. It holds no rule, and loads pandas only once a command runs."""
