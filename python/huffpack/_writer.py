"""Writing an archive. One that an exception cuts short gets no end marker, so it never passes for whole."""

from __future__ import annotations

import atexit
import errno
import io
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType
from typing import IO, TYPE_CHECKING

from ._buffers import flat
from ._native import HuffError, Settings, Writer

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# A long write goes in steps of so many bytes, between which Python's signal handlers run.
STEP = 1 << 20


class BinaryWriter(io.BufferedIOBase):
    mode = "wb"
    # Whether the program is ending by an exception that nothing caught.
    is_crashing = False

    def __init__(self, file: IO[bytes], is_owned: bool, settings: Settings) -> None:
        self._file = file
        self._is_owned = is_owned
        self._writer = Writer(settings)
        self._lock = threading.RLock()
        self._position = 0
        # A write has failed, so it is unknown how much of it arrived.
        self._is_broken = False
        self._has_ended = False
        self.is_abandoned = False

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def write(self, data: ReadableBuffer, /) -> int:
        view = flat(data)
        with self._lock:
            self._begin()
            for start in range(0, len(view), STEP):
                self._send(self._writer.write(view[start : start + STEP]))
            self._position += len(view)
            self._is_broken = False
        return len(view)

    def flush(self) -> None:
        """Makes all that was written so far readable."""
        with self._lock:
            if self.closed or not (self._has_ended or self._is_broken):
                self._drain(self._writer.flush)

    def close(self) -> None:
        with self._lock:
            if self._has_ended:
                return
            self._has_ended = True
            try:
                if self.is_abandoned or (self.is_crashing and sys.is_finalizing()):
                    # The exception on its way out matters more than one from here.
                    with suppress(Exception):
                        self._drain(self._writer.flush)
                else:
                    self._drain(self._writer.finish)
            finally:
                super().close()
                if self._is_owned:
                    self._file.close()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.is_abandoned |= kind is not None
        self.close()

    def _begin(self) -> None:
        """Leaves it broken until the caller has succeeded."""
        if self.closed:
            raise ValueError("I/O operation on closed file")
        if self._is_broken:
            raise HuffError("an earlier write to this stream failed")
        self._is_broken = True

    def _drain(self, step: Callable[[], bytes]) -> None:
        self._begin()
        while data := step():
            self._send(data)
        getattr(self._file, "flush", bool)()
        self._is_broken = False

    def _send(self, data: bytes) -> None:
        while data:
            written: int | None = self._file.write(data)
            if not isinstance(self._file, io.RawIOBase):
                return
            if not written:
                raise BlockingIOError(errno.EAGAIN, "the file takes no bytes now")
            data = data[written:]


@atexit.register
def note_crash() -> None:
    """The interpreter forgets the exception before it closes the files that were left open."""
    BinaryWriter.is_crashing = hasattr(sys, "last_value") and not hasattr(sys, "ps1")


class TextWriter(io.TextIOWrapper):
    def __init__(self, binary: BinaryWriter, encoding: str, errors: str | None, newline: str | None) -> None:
        super().__init__(binary, encoding, errors, newline)  # type: ignore[arg-type]
        self._binary = binary

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if kind is None:
            return self.close()
        self._binary.is_abandoned = True
        with suppress(Exception):
            self.close()
