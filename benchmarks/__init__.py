"""Speed and memory targets, each a ratio to a baseline of the same run. Run them with `python -m benchmarks`."""
