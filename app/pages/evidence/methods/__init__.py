"""The Evidence tools, in one file for each family. From its declaration a tool gets a page and a command."""
