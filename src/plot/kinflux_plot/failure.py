"""The one exception that a user sees, as a message and an exit status."""
BAD_INPUT, CANNOT_WRITE = 2, 4


class Failure(Exception):
    def __init__(self, message: str, status: int = BAD_INPUT) -> None:
        super().__init__(message)
        self.status = status
