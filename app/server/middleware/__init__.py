"""What every request passes through: limits, refusals, headers, logs and metrics."""
