"""A request that is well formed, but is not let in."""

from engine.messages import Message


class RefusalError(Exception):
    """A refusal with its HTTP status. Nothing was done, so it may be sent again after `retry_after` seconds."""

    def __init__(self, status: int, message: Message, retry_after: int | None = None) -> None:
        super().__init__(message)
        self.status, self.message, self.retry_after = status, message, retry_after
