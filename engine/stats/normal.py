"""The normal law, which every 95% interval leans on."""

Z_95 = 1.959963984540054  # half of a 95% interval, in standard deviations
