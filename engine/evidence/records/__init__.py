"""The one reader of the tools' tables and files. Columns are read inside a `with` block.

`read_counts` is for a small table, which one bad cell refuses whole. `read_people` is for personal rows: one that
cannot be used is left out and reported, and no message quotes it. Leaving either block raises `UnsettledError` while a
question is open, so the long work comes after it.

    with read_people(cohort, "cohort", answers) as people:
        ages = people.numbers(people.column("age", age, AGE_COLUMN))
        died = people.events(people.column("death", death, r"death|deces"))
        adjusting = people.covariates("covariates", covariates)
        people.reject(ages < 0, Message("A negative age."))
    ages, died, design = ages[people.kept], died[people.kept], design_of(adjusting, people.kept)
"""

from engine.evidence.records.counts import Counts, read_counts
from engine.evidence.records.design import Design, Term, design_of
from engine.evidence.records.people import People, read_people
from engine.evidence.records.sources import Data, headers

__all__ = ["Counts", "Data", "Design", "People", "Term", "design_of", "headers", "read_counts", "read_people"]
