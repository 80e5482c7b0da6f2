//! A sample of records that the real stages can run on.
//!
//! It is made of short runs of records. If there are rows, the runs above them come first, so that the sample is an
//! image of two rows. Only the residuals inside the runs of the last row count.

use std::ops::Range;

use super::rules::past_header;
use crate::block::entropy::cost;
use crate::block::entropy::sample;
use crate::block::numeric::records::columns::Columns;
use crate::block::numeric::records::{Field, width, words};
use crate::buffer::Buffer;
use crate::kernels::{Kernel, Word, with_word};

/// The records in a run.
pub const RUN: usize = 32;

/// The records of a run that have all the neighbours that a trial needs.
pub const INSIDE: Range<usize> = 5..RUN - 1;

pub struct Patches {
    pub kernel: &'static Kernel,
    pub records: Vec<u8>,
    pub columns: Columns,
    /// The records in a row of the sample, and those before its last row.
    pub len: usize,
    pub above: usize,
    room: Buffer,
}

impl Patches {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, records: Vec::new(), columns: Columns::default(), len: 0, above: 0, room: Buffer::default() }
    }

    /// Takes `len` of the `records`, or fewer if they are wide, and makes the numbers of their `fields`.
    pub fn take(&mut self, records: &[u8], fields: &[Field], row: Option<usize>, len: usize) {
        let (width, skipped) = (width(fields), row.unwrap_or(0));
        let records = past_header(records, width);
        let count = records.len() / width - skipped;
        let runs = (8 * len / width).clamp(len / 4, len).min(count) / RUN;
        self.records.clear();
        for first in row.map(|_| 0).into_iter().chain([skipped]) {
            for start in sample::starts(count, runs, RUN) {
                self.records.extend(&records[(first + start) * width..][..RUN * width]);
            }
        }
        (self.len, self.above) = (runs * RUN, if row.is_some() { runs * RUN } else { 0 });
        self.split(fields);
    }

    /// Makes the numbers again, for other `fields`.
    pub fn split(&mut self, fields: &[Field]) {
        words::split(self.kernel, fields, &self.records, &mut self.columns, &mut self.room);
    }

    /// The mean bits of a column of `residuals` of `len` bytes.
    pub fn cost(&self, residuals: &[u8], len: usize, zigzag: bool) -> u64 {
        fn sum<W: Word>(residuals: &[u8], zigzag: bool) -> u64 {
            let runs = W::all(residuals).as_chunks::<RUN>().0;
            let form = |residual: W| if zigzag { residual.zigzag() } else { residual }.unsigned();
            let first = form(runs[0][INSIDE.start]);
            let varied =
                runs.iter().flat_map(|run| &run[INSIDE]).fold(0, |varied, &residual| varied | form(residual) ^ first);
            let plane = |shift: usize| {
                let mut counts = [0; 256];
                for run in runs {
                    run[INSIDE].iter().for_each(|&residual| counts[(form(residual) >> shift) as usize % 256] += 1);
                }
                cost::of_small_sample(&counts, runs.len() * INSIDE.len())
            };
            (0..8 * W::LEN).step_by(8).filter(|shift| (varied >> shift) % 256 != 0).map(plane).sum()
        }
        with_word!(len, sum(&residuals[self.above * len..][..self.len * len], zigzag))
            / (self.len / RUN * INSIDE.len()) as u64
    }
}
