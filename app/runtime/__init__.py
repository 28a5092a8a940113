"""What every layer may ask about this installation and this request: settings, roles, and turns for heavy work."""
