"""The web server: its factory, its routes, who is let in, and the processes that it runs in."""
