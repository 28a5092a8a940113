"""How large a study would settle it?"""
