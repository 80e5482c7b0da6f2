import io
import os
import random
import subprocess
import sys
import threading
from pathlib import Path

import numpy
import pandas
import pytest

import huffpack


class Counted(io.BytesIO):
    count = 0

    def read(self, size=-1):
        data = super().read(size)
        self.count += len(data)
        return data


class Unseekable:
    def __init__(self, data):
        self.read = io.BytesIO(data).read


def by_path(archive):
    Path("a.huf").write_bytes(archive)
    return "a.huf"


def after_a_prefix(archive):
    file = io.BytesIO(b"prefix" + archive)
    file.seek(6)
    return file


@pytest.mark.parametrize("source", [by_path, after_a_prefix, Unseekable])
def test_each_way_of_reading_through(source, content, archive):
    with huffpack.open(source(archive)) as file:
        start = bytearray(1000)
        assert file.readinto(start) == 1000 and file.tell() == 1000
        assert start + file.readline() + file.read(5 << 20) + file.read() == content
        assert file.read() == b""
    assert list(huffpack.open(source(archive))) == io.BytesIO(content).readlines()


@pytest.mark.parametrize("source", [by_path, after_a_prefix])
def test_seeks_behave_as_in_a_plain_file(source, content, archive):
    rng, model = random.Random(2), io.BytesIO(content)
    with huffpack.open(source(archive)) as file:
        for _ in range(120):
            whence, distance = rng.randrange(3), rng.randrange(1 << rng.randrange(25))
            distance *= (1, rng.choice((1, -1)) if distance <= model.tell() else 1, -1)[whence]
            assert file.seek(distance, whence) == model.seek(distance, whence)
            for size in rng.choices([1, 5000, 100_000, 3 << 20], k=rng.randrange(3)):
                assert file.read(size) == model.read(size)


def test_a_seek_reads_little_of_the_archive():
    content = random.Random(3).randbytes(40 << 20)
    source = Counted(huffpack.compress(content))
    with huffpack.open(source) as file:
        file.seek(30 << 20)
        assert file.read(9000) == content[30 << 20 :][:9000]
    assert source.count < 6 << 20 and not source.closed


@pytest.mark.parametrize("source", [by_path, io.BytesIO, Unseekable])
@pytest.mark.parametrize("kept", [0, 0.01, 0.7, 0.9999999])
def test_a_cut_archive_never_ends_quietly(source, kept, archive):
    with huffpack.open(source(archive[: int(kept * len(archive))])) as file:
        for _ in range(3):
            with pytest.raises(huffpack.HuffError):
                file.read()


def test_pandas_and_numpy_get_content_or_an_error(content):
    table = huffpack.compress(content[: 4 << 20], 1)
    with pytest.raises(huffpack.HuffError, match="truncated"):
        pandas.read_csv(huffpack.open(by_path(table[: len(table) // 2])))
    with huffpack.open("a.npy.huf", "w") as file:
        numpy.save(file, numpy.arange(99))
    assert list(numpy.load(huffpack.open("a.npy.huf"))) == list(range(99))


def test_modes():
    for mode, text in (("xt", "één\n"), ("at", "two\r\n")):
        with huffpack.open(Path("a.huf"), mode, encoding="utf-8", newline="") as file:
            file.write(text)
    assert list(huffpack.open(b"a.huf", "rt", encoding="utf-8")) == ["één\n", "two\n"]
    with pytest.raises(FileExistsError):
        huffpack.open("a.huf", "x")
    for mode, options in (
        ("rw", {}),
        ("wbt", {}),
        ("w", {"newline": ""}),
        ("w", {"level": 99}),
        ("wt", {"newline": "?"}),
    ):
        with pytest.raises(ValueError):
            huffpack.open("a.huf", mode, **options)
    assert huffpack.open("a.huf").read() == "één\ntwo\r\n".encode()
    huffpack.open("a.huf", "w").close()
    assert huffpack.open("a.huf").read() == b""


@pytest.mark.parametrize("method", ["block", "static"])
def test_a_file_has_the_bytes_of_compress(method, content):
    with huffpack.open("a.huf", "wb", method=method) as file:
        assert file.write(content[:99]) + file.write(memoryview(content)[99:]) == file.tell() == len(content)
    assert Path("a.huf").read_bytes() == huffpack.compress(content, method=method)
    with pytest.raises(ValueError, match="closed"):
        file.write(b"more")


def test_a_flushed_line_is_read_at_once_from_a_pipe(content):
    reading, writing = os.pipe()
    answered = threading.Event()

    def write():
        with open(writing, "wb") as pipe, huffpack.open(pipe, "w") as file:
            file.write(content[: 4 << 20] + b"last\n")
            file.flush()
            file.write(b"in time" if answered.wait(30) else b"too late")

    threading.Thread(target=write).start()
    with open(reading, "rb") as pipe, huffpack.open(pipe) as file:
        assert file.read((4 << 20) + 5).endswith(b"last\n")
        answered.set()
        assert file.read() == b"in time"


@pytest.mark.parametrize(("mode", "data"), [("wb", b"part"), ("wt", "part"), ("ab", b"")])
def test_an_exception_leaves_no_archive_that_looks_whole(mode, data):
    by_path(huffpack.compress(b"old"))
    with pytest.raises(KeyError), huffpack.open("a.huf", mode) as file:
        file.write(data)
        raise KeyError
    with pytest.raises(huffpack.HuffError, match="truncated"):
        huffpack.open("a.huf").read()


def test_nor_does_one_that_ends_the_program():
    script = "import huffpack; file = huffpack.open('a.huf', 'w'); file.write(b'part'); 1 / 0"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 1
    with pytest.raises(huffpack.HuffError):
        huffpack.open("a.huf").read()


def test_a_file_objects_exception_comes_back_as_itself(content, archive):
    error = ConnectionResetError("gone")

    class Failing(io.BytesIO):
        def read(self, size=-1):
            if self.tell() > limit:
                raise error
            return super().read(size)

        def write(self, data):
            if self.tell() > limit:
                raise error
            return super().write(data)

    for limit in (-1, 3 << 20):  # noqa: B007
        with pytest.raises(ConnectionResetError) as caught:
            huffpack.open(Failing(archive)).read()
        assert caught.value is error
        with pytest.raises(ConnectionResetError) as caught, huffpack.open(out := Failing(), "w") as file:
            file.write(content)
        assert caught.value is error
        with pytest.raises(huffpack.HuffError):
            huffpack.decompress(out.getvalue())


def test_parent_and_child_read_on_after_a_fork(content, archive):
    with huffpack.open(by_path(archive)) as file:
        start = file.read(3 << 20)
        if (child := os.fork()) == 0:
            is_right = False
            try:
                is_right = start + file.read() == huffpack.decompress(archive) == content
            finally:
                os._exit(0 if is_right else 1)
        assert start + file.read() == content and os.waitpid(child, 0)[1] == 0
