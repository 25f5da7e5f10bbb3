"""What the package raises. Each error carries the simulator's own message."""


class Error(Exception):
    """The base of all of them."""


class InputError(Error, ValueError):
    """A scenario, a key or a file was refused. The message names it, and the remedy."""


class RunError(Error, RuntimeError):
    """A run failed: its protocol raised an exception or broke a property, or it ran out of memory."""


class ScenarioWarning(UserWarning):
    """The simulator doubts a setting or a result."""


def error_for(status: int, message: str) -> Error:
    """Picks the error for one of the program's exit statuses."""
    return InputError(message) if status == 2 else RunError(message)
