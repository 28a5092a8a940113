"""The tools on tables of counts: their inputs, sentences and charts."""
