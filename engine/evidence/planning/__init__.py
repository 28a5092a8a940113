"""How large a study would settle a question, and how best to design it."""
