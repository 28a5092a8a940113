"""The illness-death model: from a scenario to counts, expectancies and risks, in three steps.

`model.prepare` resolves a scenario, `reference.calibrate_reference` solves it without a policy, and
`Reference.evaluate` solves any policy on that. `run.project` takes all three steps, and adds intervals.
"""
