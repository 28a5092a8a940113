"""Everything that a person or a client touches. It holds no model arithmetic."""
