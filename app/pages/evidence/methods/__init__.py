"""The Evidence tools. Each file declares one, and gets from that a page and a command."""
