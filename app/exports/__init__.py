"""Files to take away. Each is written from one `Report`, so the page and the command give the same ones."""
