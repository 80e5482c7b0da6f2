"""huffpack beside gzip, zstandard and Blosc2: python benchmark.py FILE[:ITEM_SIZE]...

Contestants take turns, and the best time of each counts. Blosc2 is told the size of an array's items.
"""

import gzip
import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import blosc2
import zstandard

import huffpack

Coder = Callable[[bytes], bytes]


def race(jobs: list[Callable[[], object]], rounds: int = 9) -> list[float]:
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            if best[index] > 1 and best[index] != float("inf"):
                continue
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def in_memory(data: bytes, item_size: int) -> None:
    coders: dict[str, tuple[Coder, Coder]] = {
        "huffpack": (huffpack.compress, huffpack.decompress),
        "gzip -6": (partial(gzip.compress, compresslevel=6), gzip.decompress),
        "zstandard -3": (zstandard.ZstdCompressor(threads=-1).compress, zstandard.decompress),
        "Blosc2": (partial(blosc2.compress2, typesize=item_size, nthreads=os.cpu_count()), blosc2.decompress2),
    }
    archives = [compress(data) for compress, _ in coders.values()]
    assert all(extract(archive) == data for (_, extract), archive in zip(coders.values(), archives, strict=True))
    compressing = race([partial(compress, data) for compress, _ in coders.values()])
    extracting = race([partial(pair[1], archive) for pair, archive in zip(coders.values(), archives, strict=True)])
    for name, archive, *seconds in zip(coders, archives, compressing, extracting, strict=True):
        speeds = " / ".join(f"{len(data) / 1e6 / one:.0f}" for one in seconds)
        print(f"  {name}: {100 * len(archive) / len(data):.1f}%, {speeds} MB/s")


def by_line(data: bytes) -> None:
    def count(module: Any, path: Path, mode: str) -> int:
        with module.open(path, mode) as file:
            return sum(1 for _ in file)

    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "a.huf"), Path(folder, "a.gz")
        ours.write_bytes(huffpack.compress(data))
        theirs.write_bytes(gzip.compress(data, 6))
        for mode in ("rb", "rt"):
            seconds = race([partial(count, huffpack, ours, mode), partial(count, gzip, theirs, mode)])
            speed, ratio = len(data) / 1e6 / seconds[0], seconds[1] / seconds[0]
            print(f"  lines, {mode}: {speed:.0f} MB/s, {ratio:.1f} times gzip.open")


def main() -> None:
    for argument in sys.argv[1:]:
        name, _, item_size = argument.partition(":")
        data = Path(name).read_bytes()
        print(Path(name).name)
        in_memory(data, int(item_size or 1))
        if not item_size:
            by_line(data)


if __name__ == "__main__":
    main()
