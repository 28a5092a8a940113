"""The test suite. A package, so that tests and benchmarks can share its oracles."""
