"""Results and scenarios in plain words, for the pages and the exports alike."""
