import gzip
import io
import json
import logging
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from ipaddress import ip_network

import pytest

from app.runtime import lanes
from app.runtime.refusal import RefusalError
from app.runtime.settings import Settings
from app.server.middleware import limits, logs
from tests.app.serving.people import JAPAN, SCENARIO

GZIP = {"Accept-Encoding": "gzip, br"}


@contextmanager
def full(*chosen):
    """These lanes, with every place taken."""
    leave, taken = threading.Event(), threading.Semaphore(0)
    with ThreadPoolExecutor(lanes.PLACES) as pool:
        holders = [pool.submit(x.run, leave.wait, first=taken.release) for x in chosen for _ in range(x.places)]
        try:
            assert all(taken.acquire(timeout=30) for _holder in holders)
            yield
        finally:
            leave.set()


def test_heavy_work_is_turned_away_while_sliders_are_answered(client, frame):
    seen = JAPAN.replace("2030", "2031")
    frame(link=seen, intervals=True)
    unseen = JAPAN.replace("2030", "2032")
    heavy = [
        ("/_page/frame", {"json": {"link": unseen, "intervals": True}}),
        ("/_page/frame", {"json": {"link": f"view.page=compare&view.compare.show=countries&{JAPAN}"}}),
        ("/_page/frame", {"json": {"link": f"view.show=sensitivity&{JAPAN}"}}),
        ("/_page/export/csv", {"json": {"link": JAPAN, "address": "http://localhost/"}}),
        ("/api/v1/project?draws=10", {"json": SCENARIO}),
        ("/_tools/trend/preview", {"data": {"table": (io.BytesIO(b"age"), "a.csv")}}),
    ]
    with full(lanes.INTERVALS, lanes.ANALYSES, lanes.EXPORTS, lanes.DRAWS, lanes.UPLOADS):
        for address, body in heavy:
            response = client.post(address, **body)
            assert (response.status_code, response.headers["Retry-After"]) == (503, "2"), address
            assert "busy" in response.json["error"]
        assert "remove=0.37" in frame(("interventions.0.remove", 37, "percent"))["link"]
        assert frame(("view.year", 2027), link=seen, intervals=True)["intervals"]  # they are cached
        assert not frame(("view.year", 2027), link=unseen, intervals=True)["intervals"]
    assert frame(link=unseen, intervals=True)["intervals"]


def test_work_that_waits_too_long_is_never_started_and_frees_its_place():
    lane, started, leave, done = lanes.Lane(at_work=1, waiting=1), threading.Event(), threading.Event(), []
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(lane.run, lambda: started.set() or leave.wait())
        started.wait()
        with pytest.raises(lanes.BusyError):
            lane.run(lambda: done.append("late"), waits=False)
        leave.set()
        assert first.result()
    for _ in range(3):
        with pytest.raises(ZeroDivisionError):
            lane.run(lambda: 1 / 0)
    assert done == []


def test_a_room_is_within_the_rate_and_a_flood_is_not():
    now = [0.0]
    rate = limits.Rate(Settings.rate_limit, lambda: now[0])

    def refused(per_second):
        count = 0
        for _ in range(60 * per_second):
            now[0] += 1 / per_second
            try:
                rate.count("the proxy")
            except RefusalError:
                count += 1
        return count

    assert refused(30 * 2 + 5 * 40) == 0
    assert refused(1000) == pytest.approx(60 * 1000 - (60 + 3) * 300, abs=2)


def test_each_sender_behind_a_proxy_has_a_rate(serve):
    client = serve(access="open", rate_limit=1, trusted_proxies=(ip_network("127.0.0.1"),))

    def flood(sender):
        return [client.get("/metrics", headers={"X-Forwarded-For": f"claim-{n}, {sender}"}) for n in range(30)]

    response = next(x for x in flood("192.0.2.1") if x.status_code == 429)
    assert response.headers["Retry-After"] == "1"
    assert "More than 1 requests a second" in response.json["error"]
    assert flood("192.0.2.2")[0].status_code == 200
    assert {client.get("/healthz").status_code for _ in range(10)} == {200}


@pytest.mark.parametrize("address", ["/api/v1/project", "/_page/frame", "/_dash-update-component", "/_library/save"])
def test_bodies_are_limited(client, address):
    def refusal(body, **headers):
        response = client.post(address, data=body, content_type="application/json", headers=headers)
        return response.status_code, response.json["error"]

    assert refusal(b" " * 1_000_001)[0] == 413
    assert refusal(gzip.compress(b"{}"), **{"Content-Encoding": "gzip"})[0] == 415
    assert "more than 32 levels" in refusal('{"a":' * 33 + "1" + "}" * 33)[1]
    assert "levels" not in refusal('{"a":' * 32 + json.dumps('\\"' + "[" * 40) + "}" * 32)[1]


@pytest.mark.parametrize("depth", [200, 600, 900, 5000])
def test_a_deep_link_or_file_is_no_failure(client, depth):
    deep = "[" * depth + "]" * depth
    assert client.post("/_page/frame", json={"link": f"factors={deep}&{JAPAN}"}).status_code in (200, 400)
    file = io.BytesIO(f"format = 1\nfactors = {deep}".encode())
    assert client.post("/_library/upload", data={"file": (file, "a.toml")}).status_code == 400


def test_answers_are_compressed_and_files_are_kept(client):
    page = client.get("/")
    assert page.headers["Cache-Control"] == "no-store"
    assert "polyfill" not in page.text
    for address in re.findall(r'(?:href|src)="(/[^"]+(?:live\.js|base\.css|dash_renderer)[^"]*)"', page.text)[:3]:
        plain, packed = client.get(address, buffered=True), client.get(address, headers=GZIP, buffered=True)
        assert gzip.decompress(packed.data) == plain.data
        assert len(packed.data) < len(plain.data) / 2
        assert "max-age=31536000" in packed.headers["Cache-Control"]
        assert packed.headers["Vary"] == "Accept-Encoding"
    tag = client.get("/assets/base.css", headers=GZIP, buffered=True).headers["ETag"]
    assert client.get("/assets/base.css", headers=GZIP | {"If-None-Match": tag}, buffered=True).status_code == 304
    for address, body in (("/api/v1/project", SCENARIO), ("/_page/frame", {"link": JAPAN})):
        assert (
            gzip.decompress(client.post(address, json=body, headers=GZIP).data) == client.post(address, json=body).data
        )


def test_a_job_is_counted_until_its_request_is_closed(client):
    def counted():
        return sum(map(float, re.findall(r"^burdenscope_jobs\S+ (\S+)$", client.get("/metrics").text, re.MULTILINE)))

    with client.post("/_tools/cohort/job", data={"cohort": (io.BytesIO(b"age"), "a.csv")}, headers=GZIP) as response:
        assert "Content-Encoding" not in response.headers
        assert counted() == 1
    assert counted() == 0


def test_a_failure_is_logged_by_its_place_and_not_its_text(client, monkeypatch, caplog):
    born = "-".join(["1931", "05", "17"])

    def fail(*_arguments):
        raise KeyError(born)

    monkeypatch.setattr("app.server.routes.page.frame_of", fail)
    with caplog.at_level(logging.INFO, logs.REQUESTS.name):
        response = client.post(f"/_page/frame?{JAPAN}", json={"link": ""}, buffered=True)
    assert response.status_code == 500
    assert response.json["error"].startswith("The server failed at this.")
    assert re.search(r"KeyError at:.*in fail.*POST /_page/frame 500 \d+ ms analyst", caplog.text, re.DOTALL)
    assert not re.search(f"{born}|Japan", caplog.text)
