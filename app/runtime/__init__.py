"""What every layer may ask about this installation and this request: settings, roles, refusals and lanes."""
