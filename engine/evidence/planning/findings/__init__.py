"""The tools that plan a study: their inputs, sentences and charts."""
