//! The output of a recovery, and the account of what it lacks.

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use crate::container::format::header::MOST_EXPANSION;
use crate::input::Unreadable;

/// Zeros that may be written for lost bytes: as many for each byte of input as any archive can hold, and an
/// allowance for stretches that are missing. A header cannot fill a disk by claiming an offset.
const ZEROS_PER_BYTE: u64 = MOST_EXPANSION;
const ZEROS_ALLOWANCE: u64 = 1 << 30;

/// Zeros are written so many at a time.
const ZEROS_AT_ONCE: u64 = 256 << 10;

/// Lost copies that are no further apart are reported together.
const ONE_REPORT: u64 = 1 << 20;

/// Something that could not be recovered. Positions count the bytes of the output.
#[derive(Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Loss {
    /// Zeros stand for these bytes.
    Zeroed { start: u64, end: u64 },
    /// Zeros stand for `len` of these bytes, which were copies of lost ones.
    Copies { start: u64, end: u64, len: u64 },
    /// So many bytes are missing at a position, too many to be filled with zeros.
    Omitted { at: u64, len: u64 },
    /// A stream's end is lost, and with it whatever bytes belonged at this position.
    End { at: u64 },
    /// The stream at this position is made of chunks of different archives.
    Mixture { end: u64 },
    /// These bytes of the *input* were no part of any stream that could be read.
    Skipped { start: u64, end: u64 },
    /// This byte of the *input* was wrong, and its right value was found. Nothing is lost.
    Corrected { at: u64 },
    /// The system failed to read the *input* at `start`, and could again at `end`. If they are equal, a second try got
    /// the bytes. Without an `end`, the input is a stream that cannot go on.
    Unreadable { start: u64, end: Option<u64>, cause: String },
}

impl From<Unreadable> for Loss {
    fn from(Unreadable { start, end, cause }: Unreadable) -> Self {
        Self::Unreadable { start, end, cause: cause.to_string() }
    }
}

/// What lies between the last thing that was taken and the next.
pub struct Gap {
    pub input: Range<u64>,
    /// Whether a stream was left unfinished.
    pub lost_end: bool,
    /// The original bytes that are known to be missing.
    pub len: u64,
}

pub struct Output<'a, W: Write> {
    pub out: BufWriter<W>,
    report: &'a mut dyn FnMut(Loss),
    /// The zeros that have been written for lost bytes.
    zeros: u64,
    /// Where the lost copies lie that have not been reported yet, and their bytes.
    copies: Option<(Range<u64>, u64)>,
}

impl<'a, W: Write> Output<'a, W> {
    pub fn new(out: W, report: &'a mut dyn FnMut(Loss)) -> Self {
        Self { out: BufWriter::new(out), report, zeros: 0, copies: None }
    }

    pub fn report(&mut self, loss: Loss) {
        self.report_copies();
        (self.report)(loss);
    }

    pub fn report_copies(&mut self) {
        if let Some((Range { start, end }, len)) = self.copies.take() {
            (self.report)(if len == end - start {
                Loss::Zeroed { start, end }
            } else {
                Loss::Copies { start, end, len }
            });
        }
    }

    /// Puts zeros in a `chunk` at position `at` of the output, except in its `known` parts.
    pub fn blank(&mut self, chunk: &mut [u8], known: &[Range<usize>], at: u64) {
        let starts = [0].into_iter().chain(known.iter().map(|part| part.end));
        for (start, end) in starts.zip(known.iter().map(|part| part.start).chain([chunk.len()])) {
            chunk[start..end].fill(0);
            let (start, end) = (at + start as u64, at + end as u64);
            if self.copies.as_ref().is_some_and(|(earlier, _)| start > earlier.end + ONE_REPORT) {
                self.report_copies();
            }
            if start < end {
                let (span, len) = self.copies.get_or_insert((start..start, 0));
                (span.end, *len) = (end, *len + end - start);
            }
        }
    }

    /// Reports the `gap` at position `at` of the output, and gives the number of zeros that it was filled with.
    pub fn account_for(&mut self, gap: Gap, at: u64) -> io::Result<u64> {
        if gap.lost_end {
            self.report(Loss::End { at });
        }
        // Input that stood for zeroed bytes needs no report of its own.
        let is_skipped = if gap.lost_end { !gap.input.is_empty() } else { gap.len == 0 };
        if is_skipped {
            self.report(Loss::Skipped { start: gap.input.start, end: gap.input.end });
        }
        let allowed = ZEROS_PER_BYTE.saturating_mul(gap.input.end).saturating_add(ZEROS_ALLOWANCE) - self.zeros;
        if gap.len > allowed {
            self.report(Loss::Omitted { at, len: gap.len });
            return Ok(0);
        }
        if gap.len > 0 {
            self.report(Loss::Zeroed { start: at, end: at + gap.len });
        }
        let zeros = vec![0; gap.len.min(ZEROS_AT_ONCE) as usize];
        for done in (0..gap.len).step_by(ZEROS_AT_ONCE as usize) {
            self.out.write_all(&zeros[..(gap.len - done).min(ZEROS_AT_ONCE) as usize])?;
        }
        self.zeros += gap.len;
        Ok(gap.len)
    }
}
