"""National death rates and populations, by sex, single age and year."""
