"""The arithmetic of person-years."""
