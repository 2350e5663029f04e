"""The errors that reach users."""

import warnings
from collections.abc import Callable
from os import PathLike
from typing import TypeAlias


class NoodleError(Exception):
    """Something that Noodle can explain to its user in one message."""


class InputError(NoodleError):
    """A fault in a spec, model, operator or data file."""

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = None if file is None else str(file)
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{place}: {self.cause}" if place else self.cause

    def warn(self) -> None:
        """Give this as a warning, and go on."""
        warnings.warn(InputWarning(str(self)), stacklevel=2)


class MissingDataError(InputError):
    """The tables given leave a parameter without a value."""


class InfeasibleError(NoodleError):
    """An instance has no configuration of the kind that the work needs, or none was found."""


class InputWarning(UserWarning):
    """Input that reads correctly but is probably not what its author meant."""


Location: TypeAlias = tuple[str | int, ...]
"""The keys and list positions, from 0, that lead to a value."""

Blame: TypeAlias = Callable[[str, Location], InputError]
"""Gives a cause the file and line of the value at fault."""


def unplaced(cause: str, _: Location) -> InputError:
    """The blame for values that come from no file."""
    return InputError(cause)
