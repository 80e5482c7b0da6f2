//! Which entry each value of a column is, or which template each row has. Entries are numbered as they first come.
//!
//! Each index has a *code*, which says that it is the predicted one, or the next new one, or else holds it. An index that
//! is too great for that has its lowest byte apart.
//!
//! The prediction is the index before. With a *key*, which is an earlier column, it is the index that came the last time
//! that the key had the entry that it has now. So a town predicts its country.

use std::hint::select_unpredictable as select;

use super::limits::require;
use super::pool::{Reader, Section, Writer};
use crate::error::Damage;
use crate::kernels::Kernel;

const PREDICTED: u32 = 0;
const NEW: u32 = 1;
const FIRST_INDEX: u32 = 2;
const INDEX_CODES: u32 = 256 - FIRST_INDEX;

/// No code holds a greater index than one below this.
pub const HELD: usize = INDEX_CODES as usize * 256;

/// So many indices are looked at together. Most such steps are simple enough for vectors.
const STEP: usize = 32;

/// The indices of a column, and how many entries it has.
#[derive(Clone, Copy)]
pub struct Indices<'a> {
    pub indices: &'a [u32],
    pub entries: usize,
}

/// Indices as they are written.
#[derive(Default)]
pub struct Codes {
    pub codes: Vec<u8>,
    pub low: Vec<u8>,
    predictions: Vec<u32>,
}

/// How many indices need no second byte, with so many `entries`.
fn short_indices(entries: usize) -> u32 {
    INDEX_CODES.saturating_sub((entries as u32).saturating_sub(INDEX_CODES).div_ceil(255))
}

/// Where a walk through the indices stands.
struct Walk<'a> {
    short: u32,
    /// The entries that have come.
    seen: u32,
    before: u32,
    /// The low bytes that have come.
    lows: usize,
    keys: &'a [u32],
    /// For each entry of the key.
    predictions: &'a mut [u32],
}

impl<'a> Walk<'a> {
    fn new(entries: usize, key: Option<Indices<'a>>, predictions: &'a mut Vec<u32>) -> Self {
        predictions.clear();
        predictions.resize(key.map_or(0, |key| key.entries), 0);
        Self {
            short: short_indices(entries),
            seen: 0,
            before: 0,
            lows: 0,
            keys: key.map_or(&[], |key| key.indices),
            predictions,
        }
    }

    #[inline(always)]
    fn prediction<const HAS_KEY: bool>(&mut self, place: usize) -> &mut u32 {
        if HAS_KEY { &mut self.predictions[self.keys[place] as usize] } else { &mut self.before }
    }

    /// Gives the number of low bytes.
    #[inline(always)]
    fn encode<const HAS_KEY: bool>(mut self, all: &[u32], predicts: bool, codes: &mut [u8], low: &mut [u8]) -> usize {
        for (first, (indices, codes)) in (0..).step_by(STEP).zip(all.chunks(STEP).zip(codes.chunks_mut(STEP))) {
            if !HAS_KEY
                && let Some((indices, codes)) = indices.first_chunk::<STEP>().zip(codes.first_chunk_mut::<STEP>())
                && indices.iter().copied().fold(0, u32::max) < self.seen.min(self.short)
            {
                for ((code, &index), &before) in codes.iter_mut().zip(indices).zip(&all[first - 1..][..STEP]) {
                    *code = if predicts & (index == before) { PREDICTED } else { FIRST_INDEX + index } as u8;
                }
                self.before = indices[STEP - 1];
                continue;
            }
            for (place, (&index, code)) in (first..).zip(indices.iter().zip(codes)) {
                let is_predicted = predicts & (std::mem::replace(self.prediction::<HAS_KEY>(place), index) == index);
                let (is_new, is_long, over) = (index == self.seen, index >= self.short, index.wrapping_sub(self.short));
                let holding = FIRST_INDEX + select(is_long, self.short + (over >> 8), index);
                *code = select(is_new, NEW, select(is_predicted, PREDICTED, holding)) as u8;
                low[self.lows] = over as u8;
                self.lows += usize::from(!is_new & !is_predicted & is_long);
                self.seen += u32::from(is_new);
            }
        }
        self.lows
    }

    /// Gives the number of low bytes, unless a code names an entry that has not come yet.
    #[inline(always)]
    fn decode<const HAS_KEY: bool, const HAS_LONG: bool>(
        mut self,
        codes: &[u8],
        low: &[u8],
        out: &mut [u32],
    ) -> Option<usize> {
        for (first, (codes, out)) in (0..).step_by(STEP).zip(codes.chunks(STEP).zip(out.chunks_mut(STEP))) {
            if !HAS_KEY && let Some((codes, out)) = codes.first_chunk::<STEP>().zip(out.first_chunk_mut::<STEP>()) {
                if self.seen > 0 && *codes == [PREDICTED as u8; STEP] {
                    out.fill(self.before);
                    continue;
                }
                let mut held = *codes;
                held.iter_mut().for_each(|code| *code = code.wrapping_sub(FIRST_INDEX as u8));
                if u32::from(held.iter().copied().fold(0, u8::max)) < self.seen.min(self.short) {
                    out.iter_mut().zip(&held).for_each(|(index, &held)| *index = held.into());
                    self.before = out[STEP - 1];
                    continue;
                }
            }
            for (place, (&code, out)) in (first..).zip(codes.iter().zip(out)) {
                let (code, seen) = (u32::from(code), self.seen);
                let mut held = code.wrapping_sub(FIRST_INDEX);
                if HAS_LONG {
                    let is_long = code >= FIRST_INDEX + self.short;
                    let over = held.wrapping_sub(self.short) << 8 | u32::from(*low.get(self.lows).unwrap_or(&0));
                    held = select(is_long, over.wrapping_add(self.short), held);
                    self.lows += usize::from(is_long);
                }
                let prediction = self.prediction::<HAS_KEY>(place);
                let index = select(code == PREDICTED, *prediction, select(code == NEW, seen, held));
                (*prediction, *out) = (index, index);
                self.seen += u32::from(code == NEW);
                (index < self.seen).then_some(())?;
            }
        }
        Some(self.lows)
    }
}

impl Codes {
    /// Makes the codes of `own`, in which only entries below [`HELD`] come again. Unless it `predicts`, no code says so.
    pub fn make(&mut self, kernel: &Kernel, own: Indices, predicts: bool, key: Option<Indices>) {
        self.codes.resize(own.indices.len(), 0);
        self.low.resize(own.indices.len(), 0);
        let (walk, codes, low) = (Walk::new(own.entries, key, &mut self.predictions), &mut self.codes, &mut self.low);
        let lows = kernel.compiled(
            #[inline(always)]
            || match key {
                None => walk.encode::<false>(own.indices, predicts, codes, low),
                Some(_) => walk.encode::<true>(own.indices, predicts, codes, low),
            },
        );
        self.low.truncate(lows);
    }

    pub(super) fn write(&self, pool: &mut Writer) {
        pool.part(Section::Codes, |bytes| bytes.extend(&self.codes));
        pool.part(Section::Low, |bytes| bytes.extend(&self.low));
    }
}

/// Fills `out` with indices, each below `entries`. The `key` has as many.
pub(super) fn read(
    pool: &mut Reader,
    entries: usize,
    key: Option<Indices>,
    predictions: &mut Vec<u32>,
    out: &mut [u32],
) -> Result<(), Damage> {
    let (codes, low) = (pool.section(Section::Codes).take(out.len())?, pool.section(Section::Low).rest());
    require(memchr::memchr_iter(NEW as u8, codes).count() == entries)?;
    let walk = Walk::new(entries, key, predictions);
    let lows = pool.kernel.compiled(
        #[inline(always)]
        || match (key, walk.short < INDEX_CODES) {
            (None, false) => walk.decode::<false, false>(codes, low, out),
            (None, true) => walk.decode::<false, true>(codes, low, out),
            (Some(_), false) => walk.decode::<true, false>(codes, low, out),
            (Some(_), true) => walk.decode::<true, true>(codes, low, out),
        },
    );
    pool.section(Section::Low).take(lows.ok_or(Damage::Text)?).map(drop)
}
