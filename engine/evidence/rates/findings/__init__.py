"""The tools on events and person-years: their inputs, sentences and charts."""
