"""What made a file, and when."""

from datetime import UTC, datetime
from importlib.metadata import version

from app.text.locales import date


def stamp() -> str:
    return f"Burdenscope {version('burdenscope')}, {date(datetime.now(UTC))}"
