"""Timings, kept out of the tests. `docs/performance.md` gives the method and the results."""
