"""Tabs that remember nothing of earlier tests, but find the page's scripts already compiled."""

from collections import defaultdict
from contextlib import contextmanager

# A profile's tabs share one process, which keeps what it has compiled and seldom stops to collect garbage.
FLAGS = ["--process-per-site", "--js-flags=--no-flush-bytecode --min-semi-space-size=64 --initial-old-space-size=1024"]


class Profiles:
    """Each is lent to one visitor at a time. Its first tab stays open, to keep the process alive."""

    def __init__(self, chromium, address):
        self._chromium, self._address, self._free = chromium, address, defaultdict(list)

    @contextmanager
    def tab(self, **device):
        free = self._free[repr(sorted(device.items()))]
        profile = free.pop() if free else self._create(device)
        yield profile.new_page()
        if profile.pages:  # unless the test has closed it
            self._wipe(profile)
            free.append(profile)

    def _create(self, device):
        profile = self._chromium.new_context(**device)
        profile.new_page().goto(f"{self._address}assets/favicon.svg")
        return profile

    @staticmethod
    def _wipe(profile):
        """History, session storage, and the page's own routes and listeners go with the tab."""
        first, *others = profile.pages
        for page in others:
            page.close()
        first.evaluate("localStorage.clear()")
        profile.clear_cookies()
        profile.clear_permissions()
        profile.unroute_all()
        profile.set_offline(False)
