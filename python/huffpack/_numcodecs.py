"""The numcodecs codec, which Zarr uses in its format 2. It is found by its entry point."""

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray, ndarray_copy

from . import compress, decompress


class Huff(Codec):  # type: ignore[misc]
    codec_id = "huff"

    def __init__(self, level: int = 5) -> None:
        self.level = level

    def encode(self, buf: Any) -> bytes:
        return compress(ensure_contiguous_ndarray(buf), self.level)

    def decode(self, buf: Any, out: Any = None) -> Any:
        limit = None if out is None else ensure_contiguous_ndarray(out).nbytes
        return ndarray_copy(decompress(ensure_contiguous_ndarray(buf), limit), out)
