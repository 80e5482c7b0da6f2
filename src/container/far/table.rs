//! Where each key was seen last. The table has a fixed size, and its anchors thin out with their age.
//!
//! An anchor's *rank* is the number of zeros that some bits of its key end in, so each rank is half as common as the
//! one below. An entry gives way to a new one of a lower rank only at an age that doubles with its own rank.

use super::anchors::Anchor;

/// An entry has, from its top: some bits of the key, the rank, and the low bits of the position.
const POSITION_BITS: u32 = 38;
const RANK_BITS: u32 = 4;
const POSITIONS: u64 = (1 << POSITION_BITS) - 1;
const RANKS: u64 = (1 << RANK_BITS) - 1;

/// There is an entry for so many bytes of the window, within these limits.
const BYTES_PER_ENTRY: u64 = 128;
const FEWEST_ENTRIES: u64 = 1 << 14;
const MOST_ENTRIES: u64 = 1 << 21;

/// The age up to which rank 0 would be kept, in bytes for each entry. Each rank then fills a tenth of the table.
const AGE_PER_ENTRY: u64 = 32;

/// An anchor, and how far back its key was seen, if that is in reach.
#[derive(Clone, Copy)]
pub struct Hit {
    pub at: u32,
    pub distance: u64,
}

pub struct Table {
    /// Empty until the first anchor comes.
    entries: Vec<u64>,
    len: usize,
    window: u64,
    /// Of the last hit in an earlier chunk.
    last_distance: u64,
}

impl Table {
    pub fn new(window: u64, base_len: u64) -> Self {
        let len = ((window + base_len) / BYTES_PER_ENTRY).next_power_of_two().clamp(FEWEST_ENTRIES, MOST_ENTRIES);
        Self { entries: Vec::new(), len: len as usize, window, last_distance: 0 }
    }

    /// Has the next chunk start with a guess of this `distance`.
    pub fn expect(&mut self, distance: u64) {
        self.last_distance = distance;
    }

    /// Enters the anchors of the chunk at `offset`, and replaces `hits` with those that were there. The first is
    /// a guess: that the last copy goes on.
    pub fn enter(&mut self, offset: i64, anchors: &[Anchor], hits: &mut Vec<Hit>) {
        if self.entries.is_empty() && !anchors.is_empty() {
            self.entries = vec![0; self.len];
        }
        hits.clear();
        hits.resize(1 + anchors.len(), Hit { at: 0, distance: self.last_distance });
        let (mut count, shift) = (usize::from(self.last_distance > 0), u64::BITS - self.len.ilog2());
        let least_age = AGE_PER_ENTRY * self.len as u64;
        // No branch depends on an entry, so that the processor fetches many at once.
        for &Anchor { at, key } in anchors {
            let (position, slot) = (offset + i64::from(at), &mut self.entries[(key >> shift) as usize]);
            let rank = u64::from((key >> 24 | 1 << RANKS).trailing_zeros());
            let (old, new) = (*slot, (key << RANK_BITS | rank) << POSITION_BITS | position as u64 & POSITIONS);
            let (age, old_rank) = (new.wrapping_sub(old) & POSITIONS, old >> POSITION_BITS & RANKS);
            let is_in_reach = (age <= self.window) | (age as i64 > position);
            hits[count] = Hit { at, distance: age };
            count += usize::from(is_in_reach & ((old ^ new) >> POSITION_BITS == 0));
            let stays = is_in_reach & (old_rank > rank) & (age < least_age << old_rank);
            *slot = std::hint::select_unpredictable(stays, old, new);
        }
        hits.truncate(count);
        let last_far = hits.iter().rfind(|hit| hit.distance > u64::from(hit.at));
        self.last_distance = last_far.filter(|hit| hit.at > 0).map_or(0, |hit| hit.distance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn anchors_thin_out_and_do_not_vanish() {
        let (mut table, mut hits) = (Table { len: 1 << 12, ..Table::new(1 << 36, 0) }, Vec::new());
        let chunk = |seed: u64| {
            let mut random = fastrand::Rng::with_seed(seed);
            (0..2000).map(|index| Anchor { at: 160 * index, key: random.u64(..) }).collect::<Vec<_>>()
        };
        // By then, one entry in e^24 would be left of the first chunk if new ones always took the place of old ones.
        (0..50).for_each(|seed| table.enter(seed * 320_000, &chunk(seed as u64), &mut hits));
        table.enter(50 * 320_000, &chunk(0), &mut hits);
        assert!(hits.len() >= 5 && hits.iter().all(|hit| hit.distance == 50 * 320_000), "{}", hits.len());
    }
}
