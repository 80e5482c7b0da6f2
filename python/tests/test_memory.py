import array
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy
import pytest

import huffpack


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"level": 1}, ["-1"]),
        ({"method": "static"}, ["-mstatic"]),
        ({"window": 0, "threads": 1}, ["--long=0"]),
    ],
)
def test_the_bytes_are_the_commands(command, content, options, flags):
    archive = huffpack.compress(content, **options)
    assert archive == subprocess.run([command, *flags], input=content, capture_output=True, check=True).stdout
    assert huffpack.decompress(archive) == content


def test_any_buffer_is_taken_in_c_order():
    grid = numpy.arange(600, dtype=">f8").reshape(20, 30)
    records = numpy.zeros(9, dtype=[("a", "i2"), ("b", "f4")])
    for data in (b"", b"x", bytearray(99), array.array("i", range(99)), grid, grid.T, grid[::2], grid[:0], records):
        assert huffpack.decompress(bytearray(huffpack.compress(data))) == memoryview(data).tobytes()
    with pytest.raises(TypeError):
        huffpack.compress("text")


def test_content_far_larger_than_its_archive():
    assert huffpack.decompress(huffpack.compress(bytes(80 << 20), 1)) == bytes(80 << 20)


def test_damage_cuts_and_limits_have_the_commands_message(command, content, archive):
    for bad in (b"", b"\x1f\x8b" * 3 + b"?", archive[:-1], archive[:9999] + b"??" + archive[10001:], archive + b"?"):
        with pytest.raises(huffpack.HuffError) as caught:
            huffpack.decompress(bad)
        said = subprocess.run([command, "-t"], input=bad, capture_output=True).stderr.decode()
        assert str(caught.value) in said or bad.startswith(b"\x1f")
        assert pickle.loads(pickle.dumps(caught.value)).args == caught.value.args
    with pytest.raises(huffpack.HuffError, match="larger than the limit"):
        huffpack.decompress(archive, len(content) - 1)
    with pytest.raises(huffpack.HuffError, match="window"):
        huffpack.decompress(archive, window=1 << 20)
    assert huffpack.decompress(archive, len(content)) == content


@pytest.mark.parametrize("options", [{"level": 0}, {"level": 10}, {"method": "zip"}, {"threads": -1}, {"window": 27}])
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        huffpack.compress(b"", **options)


def test_threads_share_nothing(content):
    parts = [content[start : start + (2 << 20)] for start in range(0, 8 << 20, 1 << 20)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(huffpack.decompress, pool.map(huffpack.compress, parts))) == parts


def test_ctrl_c_ends_a_call_that_would_take_minutes(content):
    endless = huffpack.compress(content[: 1 << 20], method="vitter") * 2
    # The timer's thread runs only if the GIL is released.
    for call in (
        lambda: huffpack.compress(numpy.zeros(8 << 30, "u1"), method="vitter"),
        lambda: huffpack.decompress(endless * 500),
    ):
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            call()


def test_the_import_needs_no_other_package():
    script = "import sys, huffpack; assert not {'numpy', 'numcodecs', 'fsspec', 'zarr'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
