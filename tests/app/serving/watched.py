"""The `burdenscope` command, which also logs each connection that it makes and each use of a file named as bait."""

import sys

_REACHING_OUT = ("socket.connect", "socket.sendto", "socket.getaddrinfo", "socket.gethostbyname")
_READING = ("open", "os.listdir", "os.scandir", "sqlite3.connect")


def _watch(event, details):
    if event in _REACHING_OUT or (event in _READING and "bait" in str(details[0]).rpartition("/")[2]):
        print("WATCHED", event, details, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.addaudithook(_watch)
    from app.cli import cli

    cli()
