"""From a file with a row for each person, or for each person and year, to people's histories."""
