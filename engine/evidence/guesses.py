"""Warning a Python caller of a guessed reference level. The page asks instead, and a command prints it."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

from engine.evidence.finding import Finding
from engine.stats.reference_levels import warn_of_guesses

_Inputs = ParamSpec("_Inputs")


def warning_of_guesses(tool: Callable[_Inputs, Finding]) -> Callable[_Inputs, Finding]:
    """Make a tool raise a Python warning for each guess. `inspect.unwrap` gives back the tool that does not."""

    @wraps(tool)
    def warning(*args: _Inputs.args, **keywords: _Inputs.kwargs) -> Finding:
        finding = tool(*args, **keywords)
        warn_of_guesses(finding.references)
        return finding

    return warning
