"""The codec for Zarr's format 3, which takes none of numcodecs directly. It is found by its entry point."""

import asyncio
from dataclasses import dataclass
from typing import Any, Self

from zarr.abc.codec import BytesBytesCodec

from . import compress, decompress


@dataclass(frozen=True)
class Huff(BytesBytesCodec):
    level: int = 5

    is_fixed_size = False

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": "huff", "configuration": {"level": self.level}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: Any) -> int:
        raise NotImplementedError("the size depends on the data")

    async def _encode_single(self, input_data: Any, chunk_spec: Any) -> Any:
        archive = await asyncio.to_thread(compress, input_data.as_numpy_array(), self.level)
        return chunk_spec.prototype.buffer.from_bytes(archive)

    async def _decode_single(self, input_data: Any, chunk_spec: Any) -> Any:
        content = await asyncio.to_thread(decompress, input_data.as_numpy_array())
        return chunk_spec.prototype.buffer.from_bytes(content)
