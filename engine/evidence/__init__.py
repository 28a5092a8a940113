"""From local data to the ratios that a scenario needs. Each tool is one function, which returns a `Finding`."""
