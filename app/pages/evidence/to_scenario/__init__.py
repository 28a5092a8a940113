"""“Use in a scenario”."""
