"""What a user sees of a fault: a message, and the exit status that kinflux gives it."""
INTERNAL_ERROR, BAD_INPUT, SOLUTION_FAILED, WRITE_FAILED, STOPPED_EARLY = 1, 2, 3, 4, 75


class Failure(Exception):
    def __init__(self, message: str, status: int = BAD_INPUT) -> None:
        super().__init__(message)
        self.status = status


class BadInput(Failure, ValueError):
    """Nothing was changed."""


class SolutionFailed(Failure, ArithmeticError):
    """The solver keeps its last good state."""


class Notice(UserWarning):
    """What a user should know of a result that is given all the same."""
