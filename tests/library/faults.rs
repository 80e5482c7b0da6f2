//! The adapters over inputs and outputs that fail, at every position in turn.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use huffpack::{Error, Method, Reader, Writer, compress, decompress};

use crate::support::*;

const TRANSIENT: [ErrorKind; 3] = [ErrorKind::Interrupted, ErrorKind::WouldBlock, ErrorKind::TimedOut];

/// Fails once after `left` bytes, and again after each further `period`. A flush or a seek counts as a byte.
struct Faulty<T> {
    inner: T,
    kind: ErrorKind,
    left: usize,
    period: usize,
    failures: usize,
}

impl<T> Faulty<T> {
    fn once(inner: T, kind: ErrorKind, at: usize) -> Self {
        Self { inner, kind, left: at, period: usize::MAX, failures: 0 }
    }

    fn every(inner: T, kind: ErrorKind, period: usize) -> Self {
        Self { period, ..Self::once(inner, kind, 0) }
    }

    fn pass(&mut self, len: usize, call: impl FnOnce(&mut T, usize) -> io::Result<usize>) -> io::Result<usize> {
        if self.left == 0 {
            (self.left, self.failures) = (self.period, self.failures + 1);
            return Err(self.kind.into());
        }
        call(&mut self.inner, len.min(self.left)).inspect(|len| self.left -= len)
    }
}

impl<R: Read> Read for Faulty<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.pass(out.len(), |inner, len| inner.read(&mut out[..len]))
    }
}

impl<R: Seek> Seek for Faulty<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.pass(1, |_, len| Ok(len)).and_then(|_| self.inner.seek(to))
    }
}

impl<W: Write> Write for Faulty<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pass(bytes.len(), |inner, len| inner.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass(1, |_, len| Ok(len)).map(drop)
    }
}

/// Repeats calls that fail with `kind`, and counts them.
struct Patience {
    kind: ErrorKind,
    seen: usize,
}

impl Patience {
    fn with<T>(&mut self, mut call: impl FnMut() -> io::Result<T>) -> T {
        loop {
            match call() {
                Ok(value) => return value,
                Err(error) => assert_eq!(error.kind(), self.kind),
            }
            self.seen += 1;
        }
    }

    fn read_all(&mut self, reader: &mut impl Read) -> Vec<u8> {
        let (mut all, mut buffer) = (Vec::new(), [0; 1000]);
        while let len @ 1.. = self.with(|| reader.read(&mut buffer)) {
            all.extend(&buffer[..len]);
        }
        all
    }
}

/// Writes and flushes each piece, finishes, and gives the archive. Every failure must have come through.
fn write_through(out: Faulty<Vec<u8>>, method: Method, pieces: &[Vec<u8>]) -> Vec<u8> {
    let (mut patience, mut writer) = (Patience { kind: out.kind, seen: 0 }, Writer::new(out, options(method)));
    for mut piece in pieces.iter().map(Vec::as_slice) {
        while !piece.is_empty() {
            piece = &piece[patience.with(|| writer.write(piece))..];
        }
        patience.with(|| writer.flush());
    }
    patience.with(|| writer.try_finish());
    assert!(patience.seen > 0 && patience.seen == writer.get_ref().failures);
    writer.into_inner().inner
}

fn lines() -> [Vec<u8>; 3] {
    [text(1, 150), noise(1, 20), text(2, 60)]
}

fn archive_of(method: Method, pieces: &[Vec<u8>]) -> Vec<u8> {
    flushed(method, pieces.iter().map(Vec::as_slice))
}

#[test]
fn a_writer_loses_nothing_wherever_its_output_stalls() {
    for method in METHODS {
        let archive = archive_of(method, &lines());
        for (at, kind) in (0..archive.len() + 4).flat_map(|at| TRANSIENT.map(|kind| (at, kind))) {
            assert_eq!(write_through(Faulty::once(Vec::new(), kind, at), method, &lines()), archive, "{method} {at}");
        }
    }
}

#[test]
fn a_reader_loses_nothing_wherever_its_input_stalls() {
    for method in METHODS {
        let archive = [archive_of(method, &lines()), vec![0; 3], compress(b"end", options(method))].concat();
        for (at, kind) in (0..=archive.len()).flat_map(|at| TRANSIENT.map(|kind| (at, kind))) {
            let (mut patience, input) = (Patience { kind, seen: 0 }, Faulty::once(&archive[..], kind, at));
            assert_eq!(patience.read_all(&mut Reader::new(input)), [&lines().concat()[..], b"end"].concat());
            assert_eq!(patience.seen, 1, "{method} {at}");
        }
    }
}

#[test]
fn large_chunks_pass_through_streams_that_stall_again_and_again() {
    let (pieces, kind) = ([text(3, 2 * MIB + 9), noise(3, 100_000)], ErrorKind::WouldBlock);
    for method in [Method::Block, Method::Static] {
        let archive = write_through(Faulty::every(Vec::new(), kind, 9973), method, &pieces);
        assert!(archive == archive_of(method, &pieces));
        let mut reader = Reader::new(Faulty::every(&archive[..], kind, 9973));
        assert!(Patience { kind, seen: 0 }.read_all(&mut reader) == pieces.concat());
    }
}

#[test]
fn a_seek_gets_there_though_every_other_call_stalls() {
    let (original, kind) = (text(4, 300_000), ErrorKind::TimedOut);
    let archive: Vec<u8> = original.chunks(1000).flat_map(|piece| compress(piece, options(Method::Static))).collect();
    let (mut patience, mut reader) =
        (Patience { kind, seen: 0 }, Reader::new(Faulty::every(Cursor::new(archive), kind, 1)));
    for (to, position) in [(SeekFrom::End(-2500), 297_500), (SeekFrom::Current(-100_000), 200_000)] {
        assert_eq!(patience.with(|| reader.seek(to)), position as u64);
        assert!(patience.read_all(&mut reader) == original[position..]);
    }
}

#[test]
fn copies_are_followed_though_every_other_call_stalls() {
    let (original, kind) = (noise(6, 30_000).repeat(10), ErrorKind::WouldBlock);
    let archive = write_flushed(options(Method::Block).window(1 << 20), original.chunks(4000));
    let (mut patience, mut reader) =
        (Patience { kind, seen: 0 }, Reader::new(Faulty::every(Cursor::new(archive), kind, 1)));
    for position in [297_500, 100_001] {
        assert_eq!(patience.with(|| reader.seek(SeekFrom::Start(position))), position);
        assert!(patience.read_all(&mut reader) == original[position as usize..]);
    }
}

#[test]
fn finish_goes_on_after_an_interruption() {
    let mut writer = Writer::new(Faulty::every(Vec::new(), ErrorKind::Interrupted, 1), options(Method::Block));
    writer.write_all(b"abc").unwrap();
    assert_eq!(decompress(&writer.finish().unwrap().inner).unwrap(), b"abc");
}

#[test]
fn after_a_real_failure_every_call_fails() {
    let (archive, kind) = (compress(&text(5, 200), options(Method::Block)), ErrorKind::ConnectionReset);
    for at in 0..archive.len() {
        let mut reader = Reader::new(Faulty::once(&archive[..], kind, at));
        assert_eq!(reader.read_to_end(&mut Vec::new()).unwrap_err().kind(), kind);
        assert!(reader.read(&mut [0]).is_err());

        let mut writer = Writer::new(Faulty::once(Vec::new(), kind, at), options(Method::Block));
        let outcome = writer.write_all(&text(5, 200)).and_then(|()| writer.flush()).and_then(|()| writer.try_finish());
        assert_eq!(outcome.unwrap_err().kind(), kind);
        assert!(writer.write(b"a").is_err() && writer.flush().is_err() && writer.try_finish().is_err());
        assert!(archive.starts_with(&writer.get_ref().inner) && matches!(writer.finish(), Err(Error::Write(_))));
    }
}
