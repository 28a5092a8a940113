"""The arithmetic of events and person-years."""
