"""The package's exceptions and warnings."""

from typing import Any


class EergmError(Exception):
    """Something could not be done, such as writing to a full disk. The base of eergm's exceptions."""


class InputError(EergmError, ValueError):
    """A network, setting or model that cannot be used as given."""


class Stopped(EergmError):
    """A fit ran out of its `max_time`. `fit.resume()` goes on with it."""

    fit: Any = None


class EergmWarning(UserWarning):
    """Something that bears on whether a result can be used."""


class VerdictWarning(EergmWarning):
    """A fit's verdict is not `converged`."""
