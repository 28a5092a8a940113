"""Every tool, by the name in its routes."""

from app.pages.data import page as data
from app.pages.evidence import page as evidence

TOOLS = data.TOOLS | evidence.TOOLS
