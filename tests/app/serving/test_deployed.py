"""Real servers, as an IT department would run them."""

import json
import os
import re
import shutil
import socket
import sqlite3
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import quote, urlsplit

import psutil
import pytest
from numba.core.caching import UserProvidedCacheLocator
from playwright.sync_api import expect
from prometheus_client.parser import text_string_to_metric_families

from app.runtime.settings import Settings
from app.server.startup import warm_up
from app.store.services import Services
from tests import running
from tests.app.serving.nginx import NAME, nginx
from tests.app.serving.people import ANALYST, ANALYSTS_TOKEN, JAPAN, SCENARIO, VIEWER
from tests.browser.dashboard import Dashboard
from tests.support import REPOSITORY, require

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It needs gunicorn and Linux's mounts.")
BEHIND_NGINX = ("--url-prefix", "/burdenscope/", "--allowed-host", NAME, "--trusted-proxy", "127.0.0.1")
READ_ONLY = ("unshare", "-rm", "sh", "-c", 'mount -o bind,ro "$0" "$0" && cd "$0" && exec "$@"', str(REPOSITORY))
BEN = {"Cookie": "session=bens"}  # whom the sign-on service knows
WAIT = 60_000


def ask(port, path, body=None, headers=(), *, is_direct=False, sender="127.0.0.1"):
    """Status and content, through nginx unless `is_direct`."""
    unchecked = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    unchecked.check_hostname, unchecked.verify_mode = False, ssl.CERT_NONE
    how = {"source_address": (sender, 0), "timeout": 120} | ({} if is_direct else {"context": unchecked})
    with closing((HTTPConnection if is_direct else HTTPSConnection)("127.0.0.1", port, **how)) as connection:
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        connection.request("POST" if data else "GET", f"/burdenscope/{path}", data, {"Host": NAME, **dict(headers)})
        response = connection.getresponse()
        return response.status, response.read()


def until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def metric(site, name, headers, **labels):
    families = text_string_to_metric_families(ask(site.port, "metrics", headers=headers)[1].decode())
    samples = [sample for family in families for sample in family.samples if sample.name == f"burdenscope_{name}"]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


@contextmanager
def deployed(folder, *options, before=(), signs_on=False, **variables):
    command = [*before, sys.executable, "-m", "tests.app.serving.watched", "serve"]
    environment = os.environ | {"BURDENSCOPE_ANALYST_TOKEN": ANALYSTS_TOKEN} | variables
    with (
        (folder / "server.log").open("w") as log,
        running.server(
            folder / "data", *BEHIND_NGINX, *options, command=command, env=environment, stderr=log, cwd=REPOSITORY
        ) as server,
        nginx(folder, urlsplit(server.url).port, signs_on=signs_on) as port,
    ):
        server.port, server.own_port, server.folder = port, urlsplit(server.url).port, folder
        server.logs = lambda: "".join(path.read_text() for path in folder.glob("*.log"))
        yield server


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Two workers, with tokens, from a read-only install. The viewers' token is left for the server to make."""
    can_mount = shutil.which("unshare") and not subprocess.run([*READ_ONLY, "true"], capture_output=True).returncode
    require(can_mount, "This user may not make a read-only mount with `unshare`.")
    folder = tmp_path_factory.mktemp("site")
    keep_compiled_kernels(folder / "data" / "kernels")
    with deployed(folder, "--workers", "2", before=READ_ONLY, HOME="/dev/null") as server:
        server.links = [server.stdout.readline() for _role in ("analysts", "viewers")]
        server.token = server.links[1].strip().rpartition("=")[2]
        server.viewer = {"Authorization": f"Bearer {server.token}"}
        yield server


def keep_compiled_kernels(folder):
    """As a first start would have left them, which would take a quarter of a minute."""
    warm_up()
    kernels = REPOSITORY / "engine" / "kernel"
    kept = folder / UserProvidedCacheLocator.get_suitable_cache_subpath(str(kernels / "solver.py"))
    shutil.copytree(kernels / "__pycache__", kept)


def test_it_starts_warm_and_prints_only_the_token_that_it_made(site):
    assert site.links[0] == f"  For analysts: {site.url}?token=<BURDENSCOPE_ANALYST_TOKEN>\n"
    assert re.fullmatch(rf"  For viewers:  {site.url}\?token=[0-9a-f]{{48}}\n", site.links[1])
    assert ask(site.port, "healthz")[0] == 200
    assert [ask(site.port, "metrics", headers=who)[0] for who in ({}, VIEWER, site.viewer)] == [401, 401, 200]
    assert "Compiling" not in site.logs()


def test_a_colleague_signs_in_lands_on_the_scenario_and_explores(site):
    """`Dashboard` counts as a fault each breach of the content policy, and each request to another origin."""
    require(running.CHROMIUM, "Chromium is not on the PATH. Install it, or set CHROMIUM to its program.")
    address, link = f"https://localhost:{site.port}/burdenscope/", f"policy=halve-hypertension&{JAPAN}"
    with running.browser() as browser:
        page = browser.new_page(ignore_https_errors=True, viewport={"width": 1366, "height": 768})
        page.set_default_timeout(WAIT)
        assert page.goto(f"{address}?{link}").status == 401
        page.get_by_label("Access link or token").fill(site.links[1].split()[-1])
        page.keyboard.press("Enter")
        expect(page.get_by_role("combobox", name="Country")).to_have_value("Japan", timeout=WAIT)

        viewer = Dashboard(page, address, f"token={site.token}&{link}")
        assert site.token not in page.evaluate("location.href + document.cookie")
        assert viewer.download(page.get_by_role("button", name="PNG").first)[0].startswith(b"\x89PNG")
        assert "You are a viewer" in viewer.dialog("Library").inner_text()
        viewer.close()

        # The server may really have put this tab's intervals off while it drew those of the sign-in.
        viewer.faults[:] = [fault for fault in viewer.faults if "status of 503" not in fault]

        # A worker dies under one request, and the server is too busy for the next of each kind.
        busy = {"status": 503, "headers": {"Retry-After": "0.1"}, "json": {"error": "Busy."}}
        troubles = {False: [{"status": 502, "body": "<html>"}, busy], True: [busy]}

        def answer(route):
            left = troubles[route.request.post_data_json.get("intervals", False)]
            return route.fulfill(**left.pop(0)) if left else route.continue_()

        page.route("**/frame", answer)
        viewer.slider("interventions.0.remove").press("End")
        viewer.settle("remove=1")
        assert viewer.slot("figure-0-interval").inner_text()
        assert page.locator(".alerts").inner_text() == ""
        assert [re.search(r"status of (\d+)", fault)[1] for fault in viewer.faults] == ["502", "503", "503"]

        page.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'ran = 1'}))")
        assert page.evaluate("window.ran") is None
    assert not re.search(f"{site.token}|Japan|127.0.0.1", site.logs())
    assert re.search(r"POST /_page/frame 200 \d+ ms viewer", site.logs())


def test_a_long_link_and_a_large_file_pass_through_nginx_and_touch_no_disk(site):
    assert ask(site.port, f"?token={site.token}&name={'x' * 50_000}")[0] == 303
    body = b'--cut\r\nContent-Disposition: form-data; name="table"; filename="ada.txt"\r\n\r\n%s\r\n--cut--\r\n'
    body, kind = body % (b"x" * 5_000_000), {"Content-Type": "multipart/form-data; boundary=cut"}
    status, content = ask(site.port, "_tools/trend/preview", body, ANALYST | kind)
    assert (status, json.loads(content)["texts"]["headline"]) == (200, "This cannot be used yet")
    status, content = ask(site.port, "_tools/trend/preview", body * 8, site.viewer | kind)
    assert (status, b"You are a viewer" in content) == (403, True)
    assert ask(site.port, "_library/upload", body * 8, ANALYST | kind)[0] == 413
    assert "ada.txt" not in site.logs()


def test_no_request_makes_it_read_a_path_or_fetch_an_address(site):
    (bait := site.folder / "bait.csv").write_text("sex,age,year,value\nsecret")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        places = [str(bait), bait.as_uri(), f"{'../' * 12}{bait}", f"http://127.0.0.1:{listener.getsockname()[1]}/"]
        for place in places:
            for status, content in requests_naming(site, place):
                assert status < 500, content
                assert b"secret" not in content
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert "WATCHED" not in site.logs()


def requests_naming(site, place):
    def send(path, body=None, **headers):
        return ask(site.own_port, path, body, ANALYST | headers, is_direct=True)

    changes = [
        {"population": {"mortality": place, "size": place}},
        {"population": {"saved": place}},
        {"population": {"country": place}},
        {"disease": {"preset": place}},
        {"factors": [{"preset": place}]},
        {"economics": {"preset": place}},
        {"policy": place},
    ]
    form = b'--cut\r\nContent-Disposition: form-data; name="file"; filename="%s"\r\n\r\n%s\r\n--cut--\r\n'
    for change in changes:
        ((key, value),), document = change.items(), SCENARIO | change
        link = "&".join(f"{name}={quote(json.dumps(part))}" for name, part in document.items())
        yield send("api/v1/project", document)
        yield send("_page/frame", {"link": link})
        yield send("_library/save", {"link": link, "text": "Plan"})
        for path, new in ((key, value), ("open_saved", document), ("pin_saved", document)):
            yield send("_page/frame", {"link": JAPAN, "edits": [{"path": path, "value": new, "scale": "text"}]})
        upload = form % (place.encode(), json.dumps(document).encode())
        yield send("_library/upload", upload, **{"Content-Type": "multipart/form-data; boundary=cut"})
    yield send("_page/export/svg", {"link": JAPAN, "address": place})
    for tool, field in (("population", "mortality"), ("cohort", "cohort"), ("trend", "table")):
        typed = f"{field}={quote(place)}".encode()
        yield send(f"_tools/{tool}/preview", typed, **{"Content-Type": "application/x-www-form-urlencoded"})
    for path in ("{}", "assets/{}", "_data/templates/{}", "_data/{}/file", "_dash-component-suites/dash/{}"):
        yield send(path.format(quote(place, safe="")))


def test_killing_the_workers_loses_no_saved_scenario_and_ends_in_an_answer(site):
    saved, supervisor = [], psutil.Process(site.pid)
    before = metric(site, "requests_total", site.viewer, route="/_library/save", status="200")

    def save_some(person):
        for number in range(12):
            with suppress(OSError, HTTPException):
                name = f"Plan {person}-{number}"
                if ask(site.port, "_library/save", {"link": JAPAN, "text": name}, ANALYST)[0] == 200:
                    saved.append(name)

    with ThreadPoolExecutor(3) as pool:
        people = [pool.submit(save_some, person) for person in range(3)]
        until(lambda: len(saved) >= 6)
        drawers = [process for worker in supervisor.children() for process in worker.children()]
        for worker in (killed := supervisor.children()):
            worker.kill()
        for person in people:
            person.result()
    assert (len(killed), len(drawers)) == (2, 2)
    until(lambda: all(map(has_ended, drawers)))
    assert "Plan 0-11" in saved
    assert ask(site.port, "_page/frame", {"link": JAPAN}, site.viewer)[0] == 200

    assert set(saved) <= {entry.name for entry in Services(Settings(data_dir=site.folder / "data")).library.entries()}
    counted = metric(site, "requests_total", site.viewer, route="/_library/save", status="200") - before
    assert len(saved) - 4 <= counted <= len(saved)  # of all four workers, but for answers that had just left
    assert metric(site, "requests_under_way", site.viewer, route="/_library/save") == 0


def stop_during_a_request(site, analyst, port, **how):
    """A save is kept waiting for the store's lock until the server has had time to stop."""
    with ThreadPoolExecutor(1) as pool, closing(sqlite3.connect(site.folder / "data" / "store.sqlite")) as store:
        store.execute("BEGIN IMMEDIATE")
        answer = pool.submit(ask, port, "_library/save", {"link": JAPAN, "text": "Last"}, analyst, **how)
        until(lambda: metric(site, "requests_under_way", BEN | ANALYST, route="/_library/save"))
        site.terminate()
        time.sleep(1)
        store.rollback()
        status, content = answer.result()
    assert (status, json.loads(content), site.wait(60)) == (200, {"notice": "Saved as “Last”."}, 0)


def test_gunicorn_ends_its_requests_before_it_stops(site):
    stop_during_a_request(site, ANALYST, site.port)


def test_single_sign_on_through_nginx_and_a_graceful_stop_of_waitress(tmp_path):
    forged = {"X-Forwarded-User": "ada", "X-Forwarded-Groups": "analysts", "X_Forwarded_Groups": "analysts"}
    naming = {"link": "", "text": "Plan"}
    with deployed(tmp_path, "--access", "proxy", "--analyst-group", "analysts", signs_on=True) as site:
        assert ask(site.port, "_page/frame", {"link": JAPAN}, BEN)[0] == 200
        assert ask(site.port, "_library/save", naming, forged)[0] == 401
        assert ask(site.port, "_library/save", naming, forged | BEN)[0] == 403
        status, content = ask(site.own_port, "_library/save", naming, forged, is_direct=True, sender="127.0.0.2")
        assert (status, b"your organisation's sign-in" in content) == (403, True)
        assert ask(site.own_port, "_library/save", naming, forged, is_direct=True)[0] == 200  # as from nginx
        stop_during_a_request(site, forged, site.own_port, is_direct=True)
    assert not re.search(r"\b(ben|ada)\b", site.logs())
