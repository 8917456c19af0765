"""What a call can raise, and warn of."""


class SurrogateError(Exception):
    """A call could not be answered.

    `position` counts from 0 to the system at fault in a list, a frame or a file of several. Otherwise it is None.
    """

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


class InputError(SurrogateError, ValueError):
    """The input or a keyword is wrong, or is beyond a stated limit.

    `field` is the path of the value at fault, such as `classes.0.rate`. It is empty if no one value is.
    """

    def __init__(self, message: str, position: int | None = None, field: str = "") -> None:
        super().__init__(message, position)
        self.field = field


class InputWarning(UserWarning):
    """A guess was needed to read the input, or a fit is in doubt."""
