import re
from pathlib import Path

import fsspec
import numcodecs
import numpy
import zarr

import huffpack


def test_the_codec_of_numcodecs():
    codec = numcodecs.get_codec({"id": "huff", "level": 7})
    values = numpy.arange(10**5).astype("M8[s]")
    packed, out = codec.encode(values), numpy.empty_like(values)
    codec.decode(packed, out)
    assert len(packed) < 2000 and (out == values).all() and codec.get_config() == {"id": "huff", "level": 7}


def test_fsspec_writes_and_reads_by_suffix():
    huffpack.register()
    huffpack.register()
    with fsspec.open("a.txt.huf", "wt", compression="infer") as file:
        file.write("abracadabra")
    assert huffpack.decompress(Path("a.txt.huf").read_bytes()) == b"abracadabra"
    with fsspec.open("a.txt.huf", "rt", compression="infer") as file:
        assert file.read() == "abracadabra"


def test_the_manual_runs():
    manual = (Path(__file__).resolve().parents[2] / "docs/python.md").read_text()
    exec("\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), {"__name__": "__main__"})
    assert Path("heights.zarr/c/0/0").read_bytes()[:4] == Path("older.zarr/0").read_bytes()[:4] == b"\x8fHUF"
    assert (zarr.open("older.zarr")[:] == 60).all()
