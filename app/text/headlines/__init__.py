"""A result in a sentence or a key figure."""
