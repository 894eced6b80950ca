"""The exceptions that stand for the library's statuses, with its message as theirs."""

from __future__ import annotations

from ._library import lib, text


class Error(Exception):
    """A call into the library failed. Its objects are as they were, but for finished steps."""


class ArgumentError(Error, ValueError):
    """An argument is invalid."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed, or would exceed the machine's memory."""


class UnsupportedError(Error):
    """The request is past a limit of the method, this build or this processor."""


class InadmissibleError(Error, ValueError):
    """A density or pressure is not positive and finite."""


class DivergenceError(Error, ValueError):
    """A magnetic field is not divergence-free."""


class CallbackError(Error):
    """A callback gave an invalid value, or failed on another rank."""


class TimeStepError(Error):
    """The time step collapsed."""


class FileError(Error, OSError):
    """A file could not be opened, read or written."""


class FormatError(Error):
    """A file is damaged, or is not of the expected kind."""


class Stopped(Error):
    """Raise it in a hook to stop a run. Other ranks get it too, as they do after Ctrl-C on one."""


_BY_STATUS = {
    lib.POSDIV_ERROR_ARGUMENT: ArgumentError,
    lib.POSDIV_ERROR_MEMORY: OutOfMemoryError,
    lib.POSDIV_ERROR_UNSUPPORTED: UnsupportedError,
    lib.POSDIV_ERROR_INADMISSIBLE: InadmissibleError,
    lib.POSDIV_ERROR_DIVERGENCE: DivergenceError,
    lib.POSDIV_ERROR_CALLBACK: CallbackError,
    lib.POSDIV_ERROR_TIME_STEP: TimeStepError,
    lib.POSDIV_ERROR_IO: FileError,
    lib.POSDIV_ERROR_FORMAT: FormatError,
    lib.POSDIV_STOPPED: Stopped,
}


def _error_for(status: int) -> Error:
    message = text(lib.posdiv_error_message())
    if status in _BY_STATUS:
        return _BY_STATUS[status](message)
    return Error(f"{text(lib.posdiv_status_string(status))}: {message}")
