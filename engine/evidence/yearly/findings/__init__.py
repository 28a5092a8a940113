"""The yearly tools: their inputs, sentences and charts."""
