"""The routes that the page and the API call. Each reads a request, and hands it to a page, an export or the store."""
