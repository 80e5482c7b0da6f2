"""The file that holds an archive which is being read."""

import errno
import io
import os
import select
import stat
from typing import IO


class Source:
    """Positions count from where the file stood at first."""

    def __init__(self, file: IO[bytes], is_owned: bool) -> None:
        self.file = file
        self.is_owned = is_owned
        self.is_seekable: bool = getattr(file, "seekable", bool)()
        self._origin = file.tell() if self.is_seekable else 0
        # A file of our own is read by position, so threads, and processes after a fork, do not disturb one another.
        is_regular = is_owned and os.name == "posix" and stat.S_ISREG(os.fstat(file.fileno()).st_mode)
        self.descriptor = file.fileno() if is_regular and self.length() > 0 else None

    def length(self) -> int:
        self.file.seek(0, io.SEEK_END)
        end = self.file.tell()
        self.file.seek(self._origin)
        return end - self._origin

    def read(self, position: int, size: int) -> bytes:
        """Up to `size` bytes, and none only at the end. A file that cannot seek has to stand at `position`."""
        if self.descriptor is not None:
            return os.pread(self.descriptor, size, position)
        if self.is_seekable:
            self.file.seek(self._origin + position)
        data: bytes | None = (self.file.read if self.is_seekable else getattr(self.file, "read1", self.file.read))(size)
        if data is None:
            raise BlockingIOError(errno.EAGAIN, "the file has no bytes ready")
        if isinstance(data, str):
            raise TypeError("the file must be opened in binary mode")
        return data

    def may_block(self) -> bool:
        """Whether this is a pipe or a socket that has nothing for us yet."""
        try:
            return not self.is_seekable and not select.select([self.file], [], [], 0)[0]
        except (OSError, TypeError, ValueError):  # It has no descriptor that can be waited for.
            return False

    def close(self) -> None:
        if self.is_owned:
            self.file.close()
