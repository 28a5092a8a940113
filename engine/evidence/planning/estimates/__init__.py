"""The arithmetic of planning a study."""
