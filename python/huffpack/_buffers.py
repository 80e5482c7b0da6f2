"""Any buffer as plain bytes."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


def flat(data: ReadableBuffer) -> memoryview:
    """The bytes of `data` in C order. They are copied only if they do not lie so."""
    view = memoryview(data)
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
