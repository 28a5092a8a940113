"""A request that is well formed, but is not let in."""

from engine.messages import Message


class RefusalError(Exception):
    """Nothing was done, so with `retry_after` (seconds) the same request may be sent again."""

    def __init__(self, status: int, message: Message, retry_after: int | None = None) -> None:
        super().__init__(message)
        self.status, self.message, self.retry_after = status, message, retry_after
