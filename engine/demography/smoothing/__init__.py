"""Models that smooth national tables and extend them in time."""
