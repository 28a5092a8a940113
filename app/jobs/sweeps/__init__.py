"""A grid of countries × policies × settings, solved in batches and written as one table."""
