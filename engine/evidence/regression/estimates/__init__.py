"""The arithmetic of logistic and discrete-time regression."""
