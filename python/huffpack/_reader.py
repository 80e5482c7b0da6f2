"""Reading an archive: a little at any place on the calling thread, and much in a row on all cores."""

from __future__ import annotations

import io
import operator
import os
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from ._native import HuffError, Seeker, Settings, Stream
from ._source import Source

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

# Threads start once so many bytes are read in a row, and then decode up to so many times as many.
LONG_READ = 2 << 20
GROWTH = 8

FEED_SIZE = 2 << 20

# Python's signal handlers run after at most so many seconds.
TICK = 0.05
# Output that may be on its way is waited for so long, before a read that blocks.
GRACE = 0.25


class RawReader(io.RawIOBase):
    """What `io.BufferedReader` reads from. It has no `fileno`, as that would lead others to the compressed bytes."""

    mode = "rb"

    def __init__(self, source: Source, settings: Settings) -> None:
        self._source = source
        self._settings = settings
        self._position = 0
        # Where the reading in a row began.
        self._start = 0
        self._seeker: Seeker | None = None
        self._stream: Stream | None = None
        self._stream_end: int | None = None
        self._fed = 0
        # A file that cannot seek cannot be tried again, so its error is raised for ever.
        self._error: HuffError | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._source.is_seekable

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence ({whence})")
        base = self._drive(Seeker.seek_to_end) if whence == io.SEEK_END else self._position * whence
        target = max(0, base + operator.index(offset))
        if self._stream is not None and 0 <= target - self._position <= LONG_READ:
            scratch = memoryview(bytearray(target - self._position))
            while self._position < target and self.readinto(scratch[: target - self._position]):
                pass
        if target != self._position:
            self._position, self._start, self._stream = target, target, None
        return target

    def readall(self) -> bytes:
        content, piece = io.BytesIO(), memoryview(bytearray(LONG_READ))
        while size := self.readinto(piece):
            content.write(piece[:size])
        return content.getvalue()

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        if self._error is not None:
            raise self._error
        out = memoryview(buffer).cast("B")
        if not out:
            return 0
        if self._stream is not None and self._stream.pid != os.getpid() and not self.seekable():
            raise HuffError("a file that cannot seek cannot be read on after a fork")
        if self._stream is None or self._stream.pid != os.getpid() or self._position == self._stream_end:
            self._start_stream(len(out))
        if self._stream is None:
            self._drive(lambda seeker: seeker.seek(self._position))
            size = self._drive(lambda seeker: seeker.readinto(out))
        else:
            size = self._read_stream(self._stream, out)
        self._position += size
        return size

    def close(self) -> None:
        self._stream = self._seeker = None
        try:
            self._source.close()
        finally:
            super().close()

    def _start_stream(self, size: int) -> None:
        """Starts threads for a read of `size` bytes, if they pay."""
        source, in_a_row = self._source, self._position - self._start
        self._stream, self._stream_end, self._fed = None, None, 0
        is_long = in_a_row + size >= LONG_READ
        if source.is_seekable and not (is_long and (self._start == 0 or source.descriptor is not None)):
            return
        if self._start > 0:
            self._stream_end = self._position + max(size, GROWTH * in_a_row)
        if source.descriptor is not None:
            os.lseek(source.descriptor, 0, io.SEEK_SET)
        self._stream = Stream(source.descriptor, self._position, self._stream_end, self._settings)

    def _read_stream(self, stream: Stream, out: memoryview) -> int:
        deadline = time.monotonic() + GRACE
        try:
            while (size := stream.readinto(out, 0.001 if stream.wants_input else TICK)) is None:
                if stream.wants_input and (not self._source.may_block() or time.monotonic() > deadline):
                    data = self._source.read(self._fed, FEED_SIZE)
                    stream.feed(data)
                    self._fed += len(data)
                    deadline = time.monotonic() + GRACE
        except HuffError as error:
            self._stream, self._error = None, None if self.seekable() else error
            raise
        return size

    def _drive(self, step: Callable[[Seeker], int | None]) -> int:
        """Repeats `step` until it has had all the input that it wants."""
        seeker = self._seeker = self._seeker or Seeker(self._source.length(), self._settings)
        while (result := step(seeker)) is None:
            seeker.feed(self._source.read(*seeker.wanted()))
        return result
