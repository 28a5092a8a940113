"""The tools for a cohort of patients: their inputs, sentences and charts."""
