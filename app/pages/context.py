"""What a panel or a dialog is built from."""

from typing import Any, NamedTuple

from app.pages.components.fields import Fields
from app.state.model import State
from app.store.services import Services


class Context(NamedTuple):
    state: State
    fields: Fields
    services: Services
    details: dict[str, Any]  # from the button that asked for it
