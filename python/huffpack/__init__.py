"""Fast compression of tables, logs and arrays, in the .huf format of the huff command."""

from __future__ import annotations

import builtins
import codecs
import io
import os
from typing import IO, TYPE_CHECKING, Any, Literal, cast, overload

from . import _native
from ._buffers import flat
from ._native import HuffError
from ._reader import RawReader
from ._source import Source
from ._writer import BinaryWriter, TextWriter

if TYPE_CHECKING:
    from typing import TypeAlias

    from _typeshed import ReadableBuffer, StrOrBytesPath

    _File: TypeAlias = StrOrBytesPath | IO[bytes] | io.IOBase
    _Method: TypeAlias = Literal["block", "static", "fgk", "vitter"]

__all__ = ["HuffError", "compress", "decompress", "open", "register"]
__version__: str = _native.VERSION

_BUFFER_SIZE = 64 << 10


def compress(
    data: ReadableBuffer, level: int = 5, *, method: _Method = "block", threads: int = 0, window: int | None = None
) -> bytes:
    """Compresses any buffer to the bytes that the command would write.

    `level` goes from 1, the fastest, to 9, the smallest. `threads` is the most to use, or 0 for all cores. `window` is
    how many bytes back repeats are looked for: 0 for none beyond a chunk, and None for the level's own.
    """
    return _native.compress(flat(data), _native.Settings(level, method, threads, window))


def decompress(data: ReadableBuffer, limit: int | None = None, *, threads: int = 0, window: int | None = None) -> bytes:
    """Extracts an archive, or several in a row. Raises HuffError if it is damaged, cut, or longer than `limit` bytes.

    `window` limits how many bytes back its copies may reach.
    """
    if limit is not None and limit < 0:
        raise ValueError("limit must not be negative")
    return _native.decompress(flat(data), limit, _native.Settings(5, "block", threads, window))


@overload
def open(
    file: _File,
    mode: Literal["r", "rb"] = "rb",
    *,
    threads: int = 0,
    window: int | None = None,
) -> io.BufferedReader: ...
@overload
def open(
    file: _File,
    mode: Literal["w", "wb", "x", "xb", "a", "ab"],
    *,
    level: int = 5,
    method: _Method = "block",
    threads: int = 0,
    window: int | None = None,
) -> io.BufferedIOBase: ...
@overload
def open(
    file: _File,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    level: int = 5,
    method: _Method = "block",
    threads: int = 0,
    window: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...
@overload
def open(file: _File, mode: str, **options: Any) -> io.IOBase: ...
def open(  # type: ignore[misc]
    file: _File,
    mode: str = "rb",
    *,
    level: int = 5,
    method: _Method = "block",
    threads: int = 0,
    window: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.IOBase:
    """Opens an archive by its path, or in a binary file object, as gzip.open does. A file object is not closed with it.

    The modes are r, w, x and a, with b or t. The other arguments are those of `compress`, `decompress` and
    io.TextIOWrapper. When reading, `window` is 128 MiB unless it is given.
    """
    access, is_text = mode.replace("t" if "t" in mode else "b", "", 1), "t" in mode
    if access not in ("r", "w", "x", "a"):
        raise ValueError(f"invalid mode: {mode!r}")
    if not is_text and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode")
    # Every argument is checked before a file is truncated.
    settings = _native.Settings(level, method, threads, window)
    if is_text:
        encoding = io.text_encoding(encoding)
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
        codecs.lookup_error(errors or "strict")

    if isinstance(file, str | bytes | os.PathLike):
        inner, is_owned = builtins.open(file, access + "b"), True
    elif hasattr(file, "read" if access == "r" else "write"):
        inner, is_owned = cast("IO[bytes]", file), False
    else:
        raise TypeError("file must be a path or a binary file object")

    if access == "r":
        reader = io.BufferedReader(RawReader(Source(inner, is_owned), settings), _BUFFER_SIZE)
        return io.TextIOWrapper(reader, encoding, errors, newline) if is_text else reader
    writer = BinaryWriter(inner, is_owned, settings)
    return TextWriter(writer, encoding or "locale", errors, newline) if is_text else writer


def register() -> None:
    """Teaches fsspec the compression "huff" and the suffix .huf. Each process that opens such files has to call it."""
    from fsspec.compression import register_compression

    def wrap(file: IO[bytes], mode: str = "rb", **options: Any) -> io.IOBase:
        return open(file, mode, **options)

    register_compression("huff", wrap, "huf", force=True)
