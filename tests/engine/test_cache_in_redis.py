import pickle
import time
import zlib
from contextlib import ExitStack, closing

import pytest

import engine.cache.in_redis
from engine.cache import ResultCache
from engine.cache.in_redis import LIFE_SECONDS, RedisStorage
from tests.engine.test_cache import Tripwire, assert_right
from tests.servers import PASSWORD


@pytest.fixture
def open_cache(redis_url):
    with ExitStack() as stack:
        yield lambda url=redis_url: stack.enter_context(closing(ResultCache(url)))


@pytest.fixture
def redis(redis_server):
    with redis_server.client() as client:
        yield client


def test_one_machine_finds_what_another_solved_and_a_hit_renews_it(open_cache, redis, solved):
    assert_right(open_cache())
    (key,) = redis.keys()
    assert 0 < redis.ttl(key) <= LIFE_SECONDS
    redis.expire(key, 100)
    assert_right(open_cache())
    assert len(solved) == 1
    assert redis.ttl(key) > 100


def test_whatever_stands_under_a_key_is_replaced_and_never_run(open_cache, redis, tmp_path):
    assert_right(cache := open_cache())
    (key,) = redis.keys()
    intact, pickled = redis.get(key), pickle.dumps(Tripwire(tmp_path / "tripped"))
    for damaged in (intact[:-1], intact[:-1] + b"\x01", pickled, zlib.crc32(pickled).to_bytes(4) + pickled, None):
        redis.delete(key)
        redis.set(key, damaged) if damaged else redis.rpush(key, "of another type")
        assert_right(cache)
        assert redis.get(key) == intact
    assert not (tmp_path / "tripped").exists()


@pytest.mark.parametrize("policy", ["volatile-lru", "noeviction"])
def test_a_full_redis_keeps_its_queue_and_its_hits(redis_url, redis, policy):
    redis.rpush("queue", "a job")
    with closing(RedisStorage(redis_url)) as storage:
        storage.set("in use", b"result")
        try:
            redis.config_set("maxmemory", redis.info()["used_memory"] + 2_000_000, "maxmemory-policy", policy)
            for index in range(100):
                storage.set(str(index), bytes(100_000))
            assert redis.dbsize() < 30
            kept = {"volatile-lru": ("99", bytes(100_000)), "noeviction": ("in use", b"result")}[policy]
            assert storage.get(kept[0]) == kept[1]
        finally:
            redis.config_set("maxmemory", 0, "maxmemory-policy", "noeviction")
    assert redis.lrange("queue", 0, -1) == [b"a job"]


@pytest.mark.parametrize("outage", ["away", "frozen"])
def test_only_one_request_waits_for_a_dead_redis_and_it_is_used_again(
    redis_server, redis_url, outage, monkeypatch, caplog
):
    monkeypatch.setattr(engine.cache.in_redis, "_PROBE_SECONDS", 0.05)
    with closing(RedisStorage(redis_url)) as storage:
        storage.set("key", b"before")
        with getattr(redis_server, outage)(), monkeypatch.context() as patch:
            assert storage.get("key") is None
            for command in ("getex", "set"):
                patch.setattr(storage._client, command, lambda *_, **__: pytest.fail("It asked again."))
            storage.set("key", b"during")
            assert storage.get("key") is None

        deadline = time.monotonic() + 30
        while storage.get("key") != b"after":
            assert time.monotonic() < deadline
            time.sleep(0.05)
            storage.set("key", b"after")
    assert "results are unaffected" in caplog.messages[0]
    assert caplog.messages[-1] == "The result cache in Redis answers again."
    assert PASSWORD not in caplog.text


def test_a_wrong_password_costs_one_warning_that_does_not_show_it(open_cache, redis_url, caplog):
    cache = open_cache(redis_url.replace(PASSWORD, "mistyped"))
    assert_right(cache)
    assert_right(cache)
    (message,) = caplog.messages
    assert "invalid username-password pair" in message
    assert "mistyped" not in message
