"""The other end of `app/jobs.py`: one job, from standard input to standard output."""

import json
import os
import sys
import traceback
import warnings
from typing import Any


def _send(**keys: Any) -> None:
    print(json.dumps(keys), flush=True)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(15)
    from app import locales
    from app.locales import _, explained
    from app.pages.tool import Form
    from app.pages.tools import TOOLS
    from app.startup import announcing_compilation
    from engine import InputError
    from engine.tables import Source

    order = json.loads(sys.stdin.buffer.readline())
    locales.choose([order["language"]])
    files = {
        field: [Source(name, sys.stdin.buffer.read(size)) for name, size in sizes]
        for field, sizes in order["files"].items()
    }
    job = TOOLS[order["tool"]].job
    assert job is not None
    compiling = _("Compiling the model. This takes up to a minute, the first time only.")
    try:
        with announcing_compilation(lambda _text: _send(progress=compiling, share=0)):
            result = job.run(Form(order["fields"], files), lambda text, share: _send(progress=_(text), share=share))
        _send(result=result)
    except InputError as error:
        _send(error=explained(error))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        main()
    except BrokenPipeError:
        os._exit(1)  # the server has gone
    except Exception as error:  # an exception's own text may quote a person's values, so the log gets only its place
        print(f"A job failed with {type(error).__name__}:", *traceback.format_tb(error.__traceback__), file=sys.stderr)
        sys.exit(1)
