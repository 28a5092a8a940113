"""What the release at commit 8819c74 gave, held so that no later change alters a result or drops an interface.

The package uses public interfaces alone: the names that `engine` and `engine.evidence` export, the command line, and
HTTP. It must therefore pass untouched when the code behind them moves.

`inputs/` holds what a user of that release may have kept: scenario files, tables, links, a store, a backup and a sweep
file. `recorded/` holds what the release made of them. Each module without `test_` in its name reads one subject.

`python -m tests.baseline.record` writes `recorded/` afresh. Run it only for a corrected result, and say in the commit
which figures moved and why. It never rewrites the stored inputs (the scenario files, the links, the store, the backup
and the sweep file), and it never removes a name from the recorded interfaces.
"""
