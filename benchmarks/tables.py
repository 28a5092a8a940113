"""Reading users' tables: the time of an import, and its growth with the size of the file."""

import io
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter  # type: ignore[import-untyped, unused-ignore]

from benchmarks.timing import median_ratio, median_seconds, report
from engine.arrays import Floats
from engine.tables import Inquiry, Source, read_tables
from engine.tables.national import read_national

_AGES = np.arange(121)


def _rates(years: int) -> Floats:
    """Age, year."""
    noise = np.random.default_rng(0).lognormal(0, 0.02, (len(_AGES), years))
    return (3e-5 * np.exp(0.092 * _AGES)).clip(max=0.6)[:, None] * noise


def long_file(years: int) -> Source:
    cells = list(np.ndenumerate(_rates(years)))
    lines = [f"{sex},{age},{1750 + year},{rate:.6g}" for sex in ("female", "male") for (age, year), rate in cells]
    return Source("mortality.csv", "\n".join(["sex,age,year,value", *lines]).encode())


def workbook(years: int) -> Source:
    """Laid out as Insee's: eighteen sheets, of which four are wanted."""
    titles = ["Quotients de mortalité pour 100 000", "Population au 1er janvier", *["Solde migratoire"] * 7]
    rows, content = (1e5 * _rates(years)).tolist(), io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for title in titles:
            for sex in ("femmes", "hommes"):
                sheet = book.add_worksheet()
                sheet.write(0, 0, f"{title}, {sex}")
                age_name = "Âge atteint dans l'année" if title.startswith("Quotients") else "Âge"
                sheet.write_row(1, 0, [age_name, *range(1750, 1750 + years)])
                for age, values in enumerate(rows):
                    sheet.write_row(2 + age, 0, [age, *values])
    return Source("projection.xlsx", content.getvalue())


def people_file(count: int) -> Source:
    ages = np.random.default_rng(0).uniform(40, 100, count)
    lines = [f"{person};{'FH'[person % 2]};{age:.2f};2020-01-31;" for person, age in enumerate(ages)]
    return Source("people.csv", "\n".join(["id;sex;age;entry;onset", *lines]).replace(".", ",").encode())


def _read_national(source: Source) -> object:
    return read_national([source]).settled()


def _read_people(source: Source) -> object:
    inquiry = Inquiry()
    (table,) = read_tables(source, lambda names: "age" in names, "age", inquiry)
    return table.numbers([2], inquiry)


def _peak_bytes(read: Callable[[Source], object], source: Source) -> int:
    tracemalloc.start()
    read(source)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _growth(name: str, read: Callable[[Source], object], small: Source, large: Source) -> None:
    """Linear, with a fifth to spare for the processor's caches."""
    times = median_ratio(lambda: read(large), lambda: read(small), 3)
    report(f"{name}, ten times the size: time", times, "times", at_most=12)
    memory = _peak_bytes(read, large) / _peak_bytes(read, small)
    report(f"{name}, ten times the size: Python's memory", memory, "times", at_most=12)


def _command_seconds(source: Source) -> float:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, source.name)).write_bytes(source.data)
        command = [sys.executable, "-m", "app", "demography", "import", str(path), "-o", f"{folder}/out"]
        return median_seconds(lambda: subprocess.run(command, check=True, capture_output=True), 3)


def main() -> None:
    for name, make in {"A long table": long_file, "A workbook": workbook}.items():
        usual = make(160)
        report(f"{name} of 160 years, read", median_seconds(partial(_read_national, usual), 3), "s", at_most=3)
        report(f"{name} of 160 years, the whole command", _command_seconds(usual), "s", at_most=3)
        _growth(name, _read_national, make(50), make(500))
    many = people_file(500_000)
    report("500,000 rows of people, read", median_seconds(lambda: _read_people(many), 1), "s")
    _growth("Rows of people", _read_people, people_file(50_000), many)


if __name__ == "__main__":
    main()
