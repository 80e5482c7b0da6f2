//! One plane: a mode byte, and the plane's bytes in that mode.

use super::code::Code;
use super::coded::Coded;
use super::cost::{self, BIT};
use super::kernels::{Kernel, MAX_WIDTH};
use super::layout::{self, SLICE, Walk};
use super::{lengths, table};
use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::error::{Fault, Feature};
use crate::static_huffman::Histogram;

const STORED: u8 = 0;
const CONSTANT: u8 = 1;
const NEW_CODE: u8 = 2;
/// The code that this plane of an earlier block of the chunk had.
const SAME_CODE: u8 = 3;

/// A sample is made of runs of this many bytes.
const RUN: usize = 32;

/// The first look at a plane takes this many runs, which tells noise from anything that shrinks by half a percent.
const PROBE_RUNS: usize = 64;

/// A plane that would shrink by less than one part in so many is stored, which is much faster both ways.
const LEAST_GAIN: u64 = 400;

/// A code is reused if it does worse than it did on its own plane by at most one part in so many, and a table.
const REUSE_SLACK: u64 = 1000;

/// How much of a plane is counted.
#[derive(Clone, Copy)]
pub enum Counting {
    All,
    /// About this many bytes.
    Sample(usize),
}

/// The room in which a plane of `len` bytes can be written: it is given up within a slice of outgrowing `len`.
pub const fn coded_room(len: usize) -> usize {
    const LONGEST_TABLE: usize = 512;
    LONGEST_TABLE + len + layout::coded_room(if len < SLICE { len } else { SLICE })
}

struct Sent {
    code: Code,
    ranks: [u8; 256],
    /// By how much it exceeded [`cost::of_codes`] on the counts that it was made for, per byte.
    excess: i64,
}

/// Writes planes, and remembers the last code of each plane number.
pub struct Encoder {
    kernel: &'static Kernel,
    sent: [Option<Sent>; MAX_WIDTH],
    table: BitWriter,
    stack: Buffer,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, sent: Default::default(), table: BitWriter::default(), stack: Buffer::default() }
    }

    pub fn start_chunk(&mut self) {
        self.sent.fill_with(|| None);
    }

    /// Writes plane number `index` to `out`, which has [`coded_room`], and gives the number of bytes.
    pub fn encode(&mut self, index: usize, plane: &[u8], counting: Counting, out: &mut [u8]) -> usize {
        if let [first, ref rest @ ..] = *plane
            && *rest == plane[..rest.len()]
        {
            out[..2].copy_from_slice(&[CONSTANT, first]);
            return 2;
        }
        self.encode_with_code(index, plane, counting, out).unwrap_or_else(|| {
            out[0] = STORED;
            out[1..=plane.len()].copy_from_slice(plane);
            1 + plane.len()
        })
    }

    fn encode_with_code(&mut self, index: usize, plane: &[u8], counting: Counting, out: &mut [u8]) -> Option<usize> {
        let histogram = count(plane, counting)?;
        let (len, counted) = (plane.len() as u64, histogram.total());
        let sampled = counted < len;
        let ideal = cost::of_codes(&histogram);
        let excess = |bits: u64| ((bits * BIT) as i64 - ideal as i64) / counted as i64;

        let allowance = (cost::of_table(&histogram) / len + ideal / counted / REUSE_SLACK) as i64;
        let reusable =
            self.sent[index].as_ref().filter(|sent| !sampled || sent.code.lengths.is_total()).and_then(|sent| {
                sent.code.lengths.cost(&histogram).filter(|&bits| excess(bits) <= sent.excess + allowance)
            });
        let (mut written, mut new) = (1, None);
        let bits = match reusable {
            Some(bits) => bits,
            None => {
                let code = Code::new(lengths::for_histogram(&histogram, sampled)).ok()?;
                let bits = code.lengths.cost(&histogram)?;
                self.table.clear();
                table::write(&code.lengths, &mut self.table);
                let table = self.table.finish();
                out[1..=table.len()].copy_from_slice(table);
                written += table.len();
                new = Some(Sent { ranks: code.ranks(), code, excess: excess(bits) });
                bits
            }
        };
        let expected = written as u64 + bits * len / counted / 8;
        if expected + if sampled { len / LEAST_GAIN } else { 0 } >= len {
            return None;
        }

        out[0] = if new.is_some() { NEW_CODE } else { SAME_CODE };
        let sent = new.as_ref().or(self.sent[index].as_ref())?;
        let walk = Walk { kernel: self.kernel, code: &sent.code };
        for slice in plane.chunks(SLICE) {
            if written <= plane.len() {
                written += walk.encode(&sent.ranks, slice, &mut out[written..], &mut self.stack);
            }
        }
        if sampled && written as u64 > expected + expected / 4 {
            // The sample was unlike the whole.
            return self.encode_with_code(index, plane, Counting::All, out);
        }
        if written > plane.len() {
            return None;
        }
        if new.is_some() {
            self.sent[index] = new;
        }
        Some(written)
    }
}

/// Counts `plane` or a sample of it, with at least two distinct bytes. Gives `None` for noise and for an empty plane.
fn count(plane: &[u8], counting: Counting) -> Option<Histogram> {
    let runs = match counting {
        Counting::Sample(size) if plane.len() >= 2 * size => size / RUN,
        _ => return (!plane.is_empty()).then(|| Histogram::of(plane)),
    };
    let mut histogram = Histogram::default();
    // Run n starts at n times the golden ratio, modulo the plane. Any first few runs are then spread evenly, and they
    // fall into step with no record or row length.
    let run = |number: usize| {
        let fraction = u64::from((number as u32).wrapping_mul(0x9e37_79b9));
        plane[((fraction * (plane.len() - RUN) as u64) >> 32) as usize..].first_chunk::<RUN>()
    };
    histogram.add_runs((0..PROBE_RUNS).filter_map(run));
    let stored = histogram.total() * 8 * BIT;
    if cost::of_sample(&histogram) >= stored - stored / LEAST_GAIN {
        return None;
    }
    histogram.add_runs((PROBE_RUNS..runs).filter_map(run));
    Some(if histogram.symbols() > 1 { histogram } else { Histogram::of(plane) })
}

/// Reads planes, and remembers the last code of each plane number.
pub struct Decoder {
    kernel: &'static Kernel,
    codes: [Option<Code>; MAX_WIDTH],
    stack: Buffer,
}

impl Decoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, codes: Default::default(), stack: Buffer::default() }
    }

    pub fn start_chunk(&mut self) {
        self.codes.fill_with(|| None);
    }

    /// Reads plane number `index`, of `len` bytes. A stored plane is given back where it lies. Any other goes to
    /// `out`, which has [`layout::DECODED_MARGIN`] after it.
    pub fn decode<'a>(
        &mut self,
        index: usize,
        coded: &mut Coded<'a>,
        len: usize,
        out: &mut [u8],
    ) -> Result<Option<&'a [u8]>, Fault> {
        let code = match coded.take_byte()? {
            STORED => return Ok(Some(coded.take(len)?)),
            CONSTANT => {
                out[..len].fill(coded.take_byte()?);
                return Ok(None);
            }
            NEW_CODE => self.codes[index].insert(Code::new(table::read(coded)?)?),
            SAME_CODE => self.codes[index].as_ref().ok_or(crate::error::Damage::MissingTree)?,
            mode => return Err(Fault::Newer(Feature::PlaneMode(mode))),
        };
        let walk = Walk { kernel: self.kernel, code };
        for at in (0..len).step_by(SLICE) {
            walk.decode(coded, SLICE.min(len - at), &mut out[at..], &mut self.stack)?;
        }
        Ok(None)
    }
}
