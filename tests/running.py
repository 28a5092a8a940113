"""A real server and a real browser, for the tests and the benchmarks."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

COMMAND = [sys.executable, "-m", "app"]
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
# Chromium's own interface costs over a second for each window. This list replaces Playwright's, hence its last line.
_QUIET.append(
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,"
    "InitialWebUI,WebUIReloadButton,"
    "HttpsUpgrades,MediaRouter,DialMediaRouteProvider,OptimizationHints,PaintHolding,Translate"
)
_AS_IN_A_WINDOW = "--font-render-hinting=none"  # the headless shell would otherwise round the width of each letter


@contextmanager
def server(data_dir, *options, command=(*COMMAND, "serve"), **popen):
    """The process, on a free port of loopback, with its address as `.url`."""
    arguments = [*command, "--no-browser", "--port", "0", "--data-dir", str(data_dir), *options]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **popen) as process:
        try:
            ready = re.search(r"http://\S+", process.stdout.readline())
            assert ready, "The server did not start."
            process.url = ready[0]
            yield process
        finally:
            process.terminate()


@contextmanager
def browser(*flags):
    options = {"executable_path": CHROMIUM, "args": [*_QUIET, _AS_IN_A_WINDOW, *flags]}
    with sync_playwright() as playwright, playwright.chromium.launch(**options) as chromium:
        yield chromium
