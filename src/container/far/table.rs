//! Where each key was seen last. The table grows with the content up to a limit, and then its anchors thin out with their age.
//!
//! An anchor's *rank* is the number of zeros that some bits of its key end in, so each rank is half as common as the
//! one below. An entry gives way to a new one of a lower rank only at an age that doubles with its own rank.

use std::hint::{black_box, select_unpredictable};

use super::anchors::Anchor;

/// A key's top bits are its index. An entry has, from its top: the bits of the key that follow the shortest index, the
/// rank, and the low bits of the position.
const POSITION_BITS: u32 = 38;
const RANK_BITS: u32 = 4;
const KEY_BITS: u32 = u64::BITS - RANK_BITS - POSITION_BITS;
const POSITIONS: u64 = (1 << POSITION_BITS) - 1;
const RANKS: u64 = (1 << RANK_BITS) - 1;

/// In the end there is an entry for so many bytes of the window, within these limits.
const BYTES_PER_ENTRY: u64 = 128;
const FEWEST_ENTRIES: u64 = 1 << 14;
const MOST_ENTRIES: u64 = 1 << 21;

/// The age up to which rank 0 would be kept, in bytes for each entry. Each rank then fills a tenth of the table.
const AGE_PER_ENTRY: u64 = 32;

/// After so many anchors in a row without a hit, as in weights or compressed data, only those from a higher rank up count.
const PATIENCE: usize = 8192;
const SPARSE_RANK: u64 = 2;

const BATCH: usize = 256;

/// An anchor, and how far back its key was seen, if that is in reach.
#[derive(Clone, Copy)]
pub struct Hit {
    pub at: u32,
    pub distance: u64,
}

pub struct Table {
    entries: Vec<u64>,
    most_entries: usize,
    entered: usize,
    window: u64,
    /// Of the last hit in an earlier chunk.
    last_distance: u64,
    /// The anchors of the chunks since the last that had a hit.
    misses: usize,
}

impl Table {
    pub fn new(window: u64, base_len: u64) -> Self {
        let len = ((window + base_len) / BYTES_PER_ENTRY).next_power_of_two().clamp(FEWEST_ENTRIES, MOST_ENTRIES);
        Self {
            entries: vec![0; FEWEST_ENTRIES as usize],
            most_entries: len as usize,
            entered: 0,
            window,
            last_distance: 0,
            misses: 0,
        }
    }

    /// Has the next chunk start with a guess of this `distance`.
    pub fn expect(&mut self, distance: u64) {
        self.last_distance = distance;
    }

    /// Enters the anchors of the chunk at `offset`, and replaces `hits` with those that were there. The first is
    /// a guess: that the last copy goes on.
    pub fn enter(&mut self, offset: i64, anchors: &[Anchor], hits: &mut Vec<Hit>) {
        hits.clear();
        hits.extend((self.last_distance > 0).then_some(Hit { at: 0, distance: self.last_distance }));
        let (guesses, least_rank) = (hits.len(), if self.misses < PATIENCE { 0 } else { SPARSE_RANK });
        for anchors in anchors.chunks(BATCH) {
            let (mut batch, mut count) = ([Anchor { at: 0, key: 0 }; BATCH], 0);
            for &anchor in anchors {
                batch[count % BATCH] = anchor;
                count += usize::from(rank(anchor.key) >= least_rank);
            }
            self.entered = self.entered.saturating_add(count);
            if self.entered > self.entries.len() / 2 && self.entries.len() < self.most_entries {
                self.double();
            }
            self.enter_batch(offset, &batch[..count], hits);
        }
        self.misses = if hits.len() > guesses || offset < 0 { 0 } else { self.misses.saturating_add(anchors.len()) };
        self.last_distance =
            hits[guesses..].iter().rfind(|hit| hit.distance > hit.at.into()).map_or(0, |hit| hit.distance);
    }

    /// Each entry goes to the half of its place that the next bit of its key names.
    fn double(&mut self) {
        let (len, next_bit) = (self.entries.len(), self.entries.len().ilog2() - FEWEST_ENTRIES.ilog2());
        self.entries.reserve_exact(len);
        self.entries.resize(2 * len, 0);
        for index in (0..len).rev() {
            let entry = std::mem::take(&mut self.entries[index]);
            self.entries[2 * index + (entry << next_bit >> 63) as usize] = entry;
        }
    }

    fn enter_batch(&mut self, offset: i64, anchors: &[Anchor], hits: &mut Vec<Hit>) {
        let (shift, least_age) = (u64::BITS - self.entries.len().ilog2(), AGE_PER_ENTRY * self.most_entries as u64);
        // Nothing waits for these loads, so the processor brings all their entries into its cache at once.
        black_box(anchors.iter().fold(0, |all, anchor| all | self.entries[(anchor.key >> shift) as usize]));
        for &Anchor { at, key } in anchors {
            let (position, slot) = (offset + i64::from(at), &mut self.entries[(key >> shift) as usize]);
            let kept_bits = key << FEWEST_ENTRIES.ilog2() >> (u64::BITS - KEY_BITS);
            let (old, new) =
                (*slot, (kept_bits << RANK_BITS | rank(key)) << POSITION_BITS | position as u64 & POSITIONS);
            let (age, old_rank) = (new.wrapping_sub(old) & POSITIONS, old >> POSITION_BITS & RANKS);
            let is_in_reach = (age <= self.window) | (age as i64 > position);
            if is_in_reach & ((old ^ new) >> POSITION_BITS == 0) {
                hits.push(Hit { at, distance: age });
            }
            let stays = is_in_reach & (old_rank > rank(key)) & (age < least_age << old_rank);
            *slot = select_unpredictable(stays, old, new);
        }
    }
}

/// Leaves only the `anchors` that count where copies are rare or have to be long.
pub fn thin(anchors: &mut Vec<Anchor>) {
    let mut kept = 0;
    for index in 0..anchors.len() {
        anchors[kept] = anchors[index];
        kept += usize::from(rank(anchors[kept].key) >= SPARSE_RANK);
    }
    anchors.truncate(kept);
}

/// It comes from bits of the key that are neither in an entry nor in its index.
fn rank(key: u64) -> u64 {
    (key >> 12 | 1 << RANKS).trailing_zeros().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_loses_no_entry() {
        let (mut table, mut hits, mut random) = (Table::new(1 << 30, 0), Vec::new(), fastrand::Rng::with_seed(1));
        let anchors: Vec<_> = (0..2000).map(|index| Anchor { at: 160 * index, key: random.u64(..) }).collect();
        table.enter(0, &anchors, &mut hits);
        (0..6).for_each(|_| table.double());
        table.enter(1 << 20, &anchors, &mut hits);
        assert!(hits.len() > 1850 && hits.iter().all(|hit| hit.distance == 1 << 20), "{}", hits.len());
    }

    #[test]
    fn anchors_thin_out_and_do_not_vanish() {
        let (mut table, mut hits) = (Table { most_entries: 1 << 14, ..Table::new(1 << 36, 0) }, Vec::new());
        let chunk = |seed: u64| {
            let mut random = fastrand::Rng::with_seed(seed);
            (0..8000).map(|index| Anchor { at: 160 * index, key: random.u64(..) }).collect::<Vec<_>>()
        };
        // By then, one entry in e^24 would be left of the first chunk if new ones always took the place of old ones.
        (0..50).for_each(|seed| table.enter(seed * 1_280_000, &chunk(seed as u64), &mut hits));
        table.enter(50 * 1_280_000, &chunk(0), &mut hits);
        assert!(hits.len() >= 5 && hits.iter().all(|hit| hit.distance == 50 * 1_280_000), "{}", hits.len());
    }
}
