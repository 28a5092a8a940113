"""The server's log. It names routes and kinds of failure, never a person, an address, a scenario or a value."""

import logging
import traceback

REQUESTS = logging.getLogger("burdenscope.requests")
_FORMAT = "%(asctime)s [%(process)d] %(levelname)s %(message)s"


def start(*, with_requests: bool) -> None:
    logging.basicConfig(format=_FORMAT, datefmt="%Y-%m-%dT%H:%M:%S%z")
    REQUESTS.setLevel(logging.INFO if with_requests else logging.WARNING)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load always queues a few files
    for source in (*logging.root.handlers, logging.getLogger("gunicorn.error")):
        source.addFilter(discreet)


def discreet(record: logging.LogRecord) -> bool:
    """Strip a log record of any exception's text or quoted request, since these may hold a person's values."""
    if record.exc_info and (error := record.exc_info[1]):
        places = "".join(traceback.format_tb(error.__traceback__)).rstrip()
        record.msg, record.args = "%s at:\n%s", (type(error).__name__, places)
        record.exc_info = record.exc_text = None
    elif str(record.msg).startswith("Invalid request"):
        record.msg, record.args = "A request was not valid HTTP.", ()
    return True
