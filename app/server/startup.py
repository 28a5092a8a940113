"""Loading the compiled model and the libraries before anybody waits on them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from numba.core import event


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, say: Callable[[str], None]) -> None:
        self._say: Callable[[str], None] | None = say

    def on_start(self, _event: Any) -> None:
        if self._say:
            self._say("Compiling the model. This takes about 15 seconds, on the first start only.")
            self._say = None

    def on_end(self, _event: Any) -> None:
        """Do nothing: only the start is announced."""


@contextmanager
def announcing_compilation(say: Callable[[str], None]) -> Iterator[None]:
    """Call `say` once if numba has to compile, and not at all if it finds its cache."""
    with event.install_listener("numba:compile", _Announcer(say)):
        yield


def warm_up() -> None:
    """Load or compile the kernels, and the default country's tables."""
    from app.state.reading import default_document
    from engine import Scenario, project

    project(Scenario(**default_document()), draws=1)


def warm_up_calculators() -> None:
    """Run each Evidence calculator once, since loading its libraries takes a second or so."""
    from app.pages.evidence.methods.catalogue import METHODS

    for method in METHODS.values():
        if not method.upload:
            method.answer(method.example_values(), {})


def warm_up_page() -> None:
    """Load what the first frame needs. It opens neither the store nor the cache: workers are forked after it."""
    from app.pages.frame import screen_of
    from app.pages.links import default_state
    from app.pages.solving import Solver
    from engine.cache import ResultCache

    screen_of(default_state(), Solver(ResultCache(Path()), intervals=False))
