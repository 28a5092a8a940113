"""The routes that the page calls. Each reads a request, and hands it to a page, an export or the store."""
