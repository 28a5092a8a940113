"""The logistic tools: their inputs, sentences and charts."""
