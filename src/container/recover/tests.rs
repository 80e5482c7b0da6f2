//! Recovery from a medium that fails. `tests/library` has the damage to the bytes themselves.

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::Range;

use super::*;
use crate::Options;

const CHUNK: usize = 512 << 10;

/// A file with a bad stretch.
struct Disk<'a> {
    bytes: &'a [u8],
    bad: Range<usize>,
    /// Whether a read that runs into the stretch fails as a whole, and is not cut short.
    all_or_nothing: bool,
    /// The stretch heals after so many failed reads.
    failures_left: &'a Cell<usize>,
    is_stream: bool,
}

impl Source for Disk<'_> {
    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, mut end) = (position as usize, self.bytes.len().min(position as usize + buffer.len()));
        if start < self.bad.end && end > self.bad.start && self.failures_left.get() > 0 {
            if self.all_or_nothing || start >= self.bad.start {
                self.failures_left.update(|left| left - 1);
                return Err(io::Error::other("bad sector"));
            }
            end = self.bad.start;
        }
        (&self.bytes[start..end]).read(buffer)
    }

    fn known_len(&self) -> u64 {
        if self.is_stream { 0 } else { self.bytes.len() as u64 }
    }
}

/// Eight stored chunks, so that each lies a little after its offset.
fn sample() -> (Vec<u8>, Vec<u8>) {
    let mut original = vec![0; 8 * CHUNK];
    fastrand::Rng::with_seed(1).fill(&mut original);
    let archive = crate::compress(&original, Options::default().level(1));
    (original, archive)
}

fn rescue(disk: Disk) -> (Vec<u8>, Vec<Loss>) {
    let (mut out, mut losses) = (Vec::new(), Vec::new());
    recover_from(Salvage::new(disk, &|_| Ok(())), None, &mut out, Detail::Sizes, &mut |loss| losses.push(loss))
        .unwrap();
    (out, losses)
}

fn unreadable(start: usize, end: Option<usize>) -> Loss {
    Loss::Unreadable { start: start as u64, end: end.map(|end| end as u64), cause: "bad sector".into() }
}

#[test]
fn a_bad_stretch_loses_the_chunks_that_it_touches_in_few_failed_reads() {
    let (original, archive) = sample();
    for (bad, chunks) in [(0..4096, 0..1), (CHUNK + 8192..CHUNK + 12_288, 1..2), (2 * CHUNK + 4096..5 * CHUNK, 2..5)] {
        for all_or_nothing in [false, true] {
            let failures_left = &Cell::new(1000);
            let (out, losses) =
                rescue(Disk { bytes: &archive, bad: bad.clone(), all_or_nothing, failures_left, is_stream: false });
            let (lost, mut expected) = (chunks.start * CHUNK..chunks.end * CHUNK, original.clone());
            expected[lost.clone()].fill(0);
            assert!(out == expected && failures_left.get() > 980, "{bad:?}: {losses:?}");
            let zeroed = Loss::Zeroed { start: lost.start as u64, end: lost.end as u64 };
            assert!(
                losses.len() <= 3 && losses.ends_with(&[unreadable(bad.start, Some(bad.end)), zeroed]),
                "{losses:?}"
            );
        }
    }
}

#[test]
fn a_read_that_succeeds_at_the_second_try_loses_nothing() {
    let ((original, archive), failures_left) = (sample(), &Cell::new(1));
    let (out, losses) =
        rescue(Disk { bytes: &archive, bad: 8192..12_288, all_or_nothing: false, failures_left, is_stream: false });
    assert!(out == original);
    assert_eq!(losses, [unreadable(8192, Some(8192))]);
}

#[test]
fn what_came_before_a_medium_died_is_kept() {
    let ((original, archive), failures_left) = (sample(), &Cell::new(1000));
    for is_stream in [false, true] {
        let bad = 3 * CHUNK + 4096..usize::MAX;
        let first = unreadable(bad.start, (!is_stream).then_some(archive.len()));
        let (out, losses) = rescue(Disk { bytes: &archive, bad, all_or_nothing: false, failures_left, is_stream });
        assert!(out == original[..3 * CHUNK]);
        assert_eq!(losses[..2], [first, Loss::End { at: 3 * CHUNK as u64 }]);
    }
}

#[test]
fn a_watcher_that_objects_ends_the_recovery() {
    let ((_, archive), failures_left) = (sample(), &Cell::new(1000));
    let disk = Disk { bytes: &archive, bad: 8192..CHUNK, all_or_nothing: false, failures_left, is_stream: false };
    let source = Salvage::new(disk, &|_| Err(io::Error::other("a signal")));
    let outcome = recover_from(source, None, io::sink(), Detail::Sizes, &mut |_| {});
    assert!(matches!(outcome, Err(Error::Read(error)) if error.to_string() == "a signal"));
}
