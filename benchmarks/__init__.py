"""Each module is a benchmark: `python -m benchmarks.NAME`. Run nothing else meanwhile."""
