"""The roles that a visitor can have, and the role of the request at hand."""

from contextvars import ContextVar
from enum import IntEnum

from app.runtime.refusal import RefusalError
from engine.messages import Message


class Role(IntEnum):
    STRANGER = 0
    VIEWER = 1
    ANALYST = 2


NEEDS_ANALYST = Message(
    "You are a viewer: you can explore and export. Only analysts upload files, fit, save and delete. "
    "Ask the administrator if you need to."
)
_role = ContextVar("role", default=Role.ANALYST)  # outside a request, it is the operator at the command line


def use_role(role: Role) -> None:
    _role.set(role)


def current_role() -> Role:
    return _role.get()


def is_analyst() -> bool:
    return current_role() is Role.ANALYST


def require_analyst() -> None:
    if not is_analyst():
        raise RefusalError(403, NEEDS_ANALYST)
