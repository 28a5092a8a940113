"""A hit equals a miss, and a broken cache costs time but never an answer."""

import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import diskcache
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import engine
import engine.cache
from engine.cache import ResultCache
from tests.engine.builders import ECONOMICS, france, values, women, write_population, write_table
from tests.support import REPOSITORY

SCENARIO = france(years=[2025, 2027])


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "cache"


@pytest.fixture
def open_cache(folder):
    with ExitStack() as stack:
        yield lambda path=folder, **keys: stack.enter_context(closing(ResultCache(path, **keys)))


@pytest.fixture
def database(folder):
    """A closed cache that holds the result of SCENARIO."""
    with closing(ResultCache(folder)) as cache:
        cache.project(SCENARIO)
    return folder / diskcache.core.DBNAME


def execute(database, statement, *parameters):
    with closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(statement, parameters).fetchall()


def assert_right(cache, scenario=SCENARIO):
    assert_frame_equal(cache.project(scenario).table, engine.project(scenario).table, check_exact=True)


def test_a_hit_equals_a_miss_and_solves_nothing(open_cache, solved):
    disease = women(mortality_ratio=0, added_mortality=0.5)  # inconsistent, for a note made of other messages
    scenario = SCENARIO.replace(policy="halve-hypertension", disease=disease, economics=ECONOMICS)
    miss, hit = (open_cache().project(scenario, 20, 3) for _ in range(2))

    assert len(solved) == 1
    assert_frame_equal(hit.table, miss.table, check_exact=True)
    assert [(note, note.template, note.values) for note in hit.notes] == [(n, n.template, n.values) for n in miss.notes]


def test_the_key_covers_the_scenario_the_draws_the_seed_and_the_engine(open_cache, solved, monkeypatch):
    cache = open_cache()
    questions = [(SCENARIO, 0, 0), (SCENARIO.replace(ages=[80]), 0, 0), (SCENARIO, 5, 0), (SCENARIO, 5, 1)]
    for question in questions * 2:
        cache.project(*question)
    assert solved == questions

    monkeypatch.setattr(engine.cache, "_engine_version", lambda: "the next release")
    cache.project(SCENARIO)
    assert len(solved) == 5


@pytest.mark.parametrize("name", ["mortality", "size"])
def test_the_key_covers_what_the_data_files_hold(open_cache, tmp_path, name):
    population = write_population(tmp_path, lambda *_: 0.05, lambda *_: 100)
    scenario, cache = SCENARIO.replace(population=population), open_cache()
    before = values(cache.project(scenario), "deaths")
    write_table(population[name], lambda *_: 0.025)

    assert (values(cache.project(scenario), "deaths") < 0.6 * before).all()


def test_the_size_is_bounded_and_the_newest_result_stays(open_cache, folder, solved):
    limit, scenarios = 1_000_000, [SCENARIO.replace(name=str(index)) for index in range(150)]
    cache = open_cache(size_limit=limit)
    for scenario in scenarios:
        cache.project(scenario)
    cache.project(scenarios[-1])
    assert len(solved) == len(scenarios)
    cache.project(scenarios[0])
    assert len(solved) == len(scenarios) + 1

    cache.close()
    assert sum(path.stat().st_size for path in folder.rglob("*")) <= limit + limit // 8  # one result over, at most


@pytest.mark.skipif(os.name != "posix", reason="Windows has no permission bits.")
def test_the_folder_is_private(database):
    assert database.parent.stat().st_mode & 0o077 == 0


WORKER = """
import sys
from pathlib import Path
import engine
from engine.cache import ResultCache
from tests.engine.builders import france

scenarios = [france(years=[2025, 2025 + index]) for index in range(12)]
expected = [engine.project(scenario).series("cases").value.tolist() for scenario in scenarios]
print("ready", flush=True)
sys.stdin.readline()
cache = ResultCache(Path(sys.argv[1]))
for scenario, cases in list(zip(scenarios, expected)) * 5:
    assert cache.project(scenario).series("cases").value.tolist() == cases
cache.close()
"""


def test_several_processes_share_one_new_folder(open_cache, folder, solved):
    engine.project(SCENARIO)  # compile once, not in each process
    command, pipes = [sys.executable, "-c", WORKER, folder], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with ExitStack() as stack:
        workers = [stack.enter_context(subprocess.Popen(command, cwd=REPOSITORY, **pipes)) for _ in range(3)]
        assert [worker.stdout.readline().strip() for worker in workers] == [b"ready"] * 3
        for worker in workers:
            worker.stdin.close()  # the signal to start
    assert [worker.returncode for worker in workers] == [0] * 3

    assert_right(open_cache())
    assert not solved


def test_several_threads_share_one_cache(open_cache):
    cache, scenarios = open_cache(), [france(years=[2025, 2025 + index % 5]) for index in range(40)]

    def cases(scenario):
        with closing(cache):
            return values(cache.project(scenario), "cases")

    with ThreadPoolExecutor(4) as pool:
        for scenario, found in zip(scenarios, pool.map(cases, scenarios), strict=True):
            np.testing.assert_array_equal(found, values(engine.project(scenario), "cases"))


class Tripwire:
    """Makes a folder when it is unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


@pytest.mark.parametrize("place", ["row", "file"])
def test_a_planted_pickle_is_never_loaded(open_cache, database, tmp_path, place):
    payload, file = pickle.dumps(Tripwire(tripped := tmp_path / "tripped")), database.with_name("planted.val")
    file.write_bytes(payload)
    value, filename = (payload, None) if place == "row" else (None, file.name)
    execute(database, "UPDATE Cache SET mode = ?, value = ?, filename = ?", diskcache.core.MODE_PICKLE, value, filename)
    with diskcache.Cache(database.parent) as unguarded:  # the library alone does load it
        unguarded.get(next(iter(unguarded)))
    tripped.rmdir()

    assert_right(open_cache())
    assert not tripped.exists()


def test_a_planted_file_name_is_never_deleted(open_cache, database, tmp_path):
    (precious := tmp_path / "precious").touch()
    execute(database, "UPDATE Cache SET value = NULL, filename = ?", str(precious))
    assert_right(open_cache())
    assert precious.exists()


@pytest.mark.parametrize("position", [0, 0.001, 0.3, 0.999])
def test_a_flipped_bit_in_a_result_is_noticed(open_cache, database, solved, position):
    data = bytearray(execute(database, "SELECT value FROM Cache")[0][0])
    data[int(position * len(data))] ^= 0x10
    execute(database, "UPDATE Cache SET value = ?", bytes(data))
    assert_right(open_cache())
    assert len(solved) == 1


def test_a_result_under_another_key_is_not_served(open_cache, database):
    cache, other = open_cache(), SCENARIO.replace(population={"country": "Japan"})
    cache.project(other)
    execute(database, "UPDATE Cache SET value = (SELECT value FROM Cache ORDER BY rowid LIMIT 1)")
    assert_right(cache, other)


DAMAGE = {
    "garbage": lambda data: np.random.default_rng(0).bytes(len(data)),
    "truncated": lambda data: data[: len(data) // 2],
    "emptied": lambda _: b"",
    "garbage behind the first page": lambda data: data[:4096] + b"\xff" * (len(data) - 4096),
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_database_is_replaced(open_cache, database, solved, damage):
    database.write_bytes(damage(database.read_bytes()))
    cache = open_cache()
    for _ in range(3):
        assert_right(cache)
    assert len(solved) == 1


def test_the_cache_of_an_earlier_release_is_replaced_though_it_is_open(open_cache, folder, solved):
    with diskcache.Cache(folder):
        assert_right(open_cache())
        assert_right(open_cache())
    assert len(solved) == 1


def test_a_cache_that_is_deleted_while_open_is_made_again(open_cache, folder, solved):
    cache, other = open_cache(), SCENARIO.replace(ages=[80])
    cache.project(SCENARIO)
    shutil.rmtree(folder)
    for _ in range(2):
        assert_right(cache, other)
    solved.clear()
    assert_right(open_cache(), other)
    assert not solved


def test_flipped_bits_anywhere_in_the_database_give_no_wrong_answer(database):
    intact, expected = database.read_bytes(), engine.project(SCENARIO).by_age("cases")[1]
    random = np.random.default_rng(0)
    for _ in range(30):
        data = np.frombuffer(intact, np.uint8).copy()
        data[random.integers(len(data), size=20)] ^= 0x04
        database.write_bytes(data.tobytes())
        with closing(ResultCache(database.parent)) as cache:
            np.testing.assert_array_equal(cache.project(SCENARIO).by_age("cases")[1], expected)


@pytest.mark.parametrize("already_open", [False, True])
def test_a_locked_database_is_passed_by_and_used_again_later(open_cache, database, solved, already_open):
    cache, other = open_cache(), SCENARIO.replace(ages=[80])
    if already_open:
        cache.project(SCENARIO)
    with closing(sqlite3.connect(database)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        assert_right(cache, other)
    assert_right(cache)
    assert [scenario for scenario, *_ in solved] == [other]


def test_a_folder_that_cannot_be_made_costs_one_warning(open_cache, tmp_path, caplog):
    (tmp_path / "file").touch()  # not even root can make a folder under a file
    cache = open_cache(tmp_path / "file" / "cache")
    assert_right(cache)
    assert_right(cache)

    (record,) = caplog.records
    assert "results are unaffected" in record.getMessage()


def test_bad_input_is_refused_even_when_it_equals_a_cached_question(open_cache, database):
    with pytest.raises(engine.InputError, match="draws: Found False"):
        open_cache().project(SCENARIO, draws=False)
