"""The standard methods that several estimators share."""
