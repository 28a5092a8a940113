"""Simulated studies in which smoking multiplies the risk by `RATIO`, with its levels spelt as a test likes."""

import numpy as np
import pandas as pd

RATIO, SHARE = 3, 0.3


def _smoking(size, exposed, unexposed, no_answer=None):
    """Return the column, each person's multiple of the risk, and the generator. A fifth may give no answer."""
    random = np.random.default_rng(0)
    smokes, is_silent = random.random(size) < SHARE, random.random(size) < 0.2
    column = np.where(smokes, exposed, unexposed)
    return np.where(is_silent, no_answer, column) if no_answer else column, RATIO**smokes, random


def people(exposed, unexposed, no_answer=None):
    """People in a random order, whose odds ratio and share exposed are exact. Those with no answer are at high risk."""
    cells = {(exposed, 1): 180, (exposed, 0): 240, (unexposed, 1): 196, (unexposed, 0): 784}
    cells |= {(no_answer, 1): 150, (no_answer, 0): 50} if no_answer else {}
    table = pd.DataFrame([cell for cell, count in cells.items() for _ in range(count)], columns=["smoking", "case"])
    return table.sample(frac=1, random_state=0, ignore_index=True).assign(set=np.arange(len(table)) // 5)


def patients(*levels, size=600):
    column, multiple, random = _smoking(size, *levels)
    death = random.exponential(10 / multiple)
    times = {"time": death.clip(max=8), "died": (death < 8).astype(int)}
    return pd.DataFrame(times | {"centre": np.arange(size) % 6, "smoking": column})


def yearly(*levels, size=800):
    column, multiple, random = _smoking(size, *levels)
    death, causes = np.ceil(random.exponential(12 / multiple)), random.choice(["cancer", "heart"], size).tolist()
    rows = [
        (person, 2000 + year, column[person], int(year == death[person]), causes[person])
        for person in range(size)
        for year in range(int(min(death[person], 5)) + 1)
    ]
    table = pd.DataFrame(rows, columns=["id", "year", "smoking", "died", "cause"])
    return table.assign(cause=table["cause"].where(table["died"] == 1))


def cohort(*levels, size=800):
    column, multiple, random = _smoking(size, *levels)
    entry = random.uniform(65, 80, size)
    onset, death = entry + random.exponential(40 / multiple), entry + random.exponential(25, size)
    is_ill = onset < np.minimum(death, entry + 20)
    death = np.where(is_ill, onset + random.exponential(8, size), death)
    end = np.minimum(death, entry + 20)
    ages = {"age at entry": entry, "age last seen healthy": np.where(is_ill, onset, end)}
    ages |= {"age at diagnosis": np.where(is_ill, onset, np.nan), "age at end": end}
    return pd.DataFrame(ages).round(4).assign(died=(death == end).astype(int), smoking=column)
