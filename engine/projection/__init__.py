"""The illness-death model: from a scenario to counts, expectancies and risks."""
