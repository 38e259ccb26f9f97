"""Measure the search beside its peers: `python -m benchmarks DATA_FOLDER`. See docs/benchmarks.md."""
