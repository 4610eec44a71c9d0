"""One exception for each mcptt_result. A SIP refusal is a decision, and raises nothing."""
from typing import Any, ClassVar

from ._native import ffi
from .enums import Result


class Error(Exception):
    code: ClassVar[Result]


class ArgumentError(Error, ValueError):
    """An argument has the right type and a wrong value."""
    code = Result.ERROR_ARGUMENT


class OutOfMemoryError(Error, MemoryError):
    """Nothing has changed; the call may be repeated."""
    code = Result.ERROR_MEMORY


class UnreadableError(Error):
    """A message is unreadable."""
    code = Result.ERROR_SYNTAX


class LimitError(Error):
    """An input is past one of the limits."""
    code = Result.ERROR_LIMIT


class StaleError(Error):
    """The decision was made from another state of the session."""
    code = Result.ERROR_STALE


class DamagedError(Error):
    """Saved state is cut short or altered."""
    code = Result.ERROR_DAMAGED


class VersionError(Error):
    """Saved state comes from a newer release."""
    code = Result.ERROR_VERSION


class StoreError(Error):
    """A host's store is out of reach."""
    code = Result.ERROR_STORE


_BY_CODE = {kind.code.value: kind for kind in Error.__subclasses__()}


def error_from(error: Any) -> Error:
    return _BY_CODE[error.code](ffi.string(error.message).decode(errors="replace"))
