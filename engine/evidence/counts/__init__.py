"""Is this exposure a risk factor? The tools that work on tables of counts."""
