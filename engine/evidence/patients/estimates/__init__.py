"""The arithmetic of survival against a life table. Times are years since diagnosis."""
