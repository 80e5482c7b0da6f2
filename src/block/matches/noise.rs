//! Copies of noise, such as a compressed file that a tar holds twice.
//!
//! The probe sees a copy only by luck if few of its runs fall in it, and in noise nothing else leads to a search. So such
//! blocks are looked at by their anchors, of which every copy of a few kilobytes has some.

use std::ops::Range;

use crate::kernels::Kernel;
use crate::kernels::anchors::CELL;
use crate::lz::{Match, READ_AHEAD};

/// One place in so many is an anchor, and the table has eight entries for each.
const RARITY: usize = 512;
const BYTES_PER_ENTRY: usize = RARITY / 8;

#[derive(Default)]
pub struct Noise {
    /// Empty after a restart.
    table: Vec<u32>,
    places: Vec<u32>,
    /// A short match at each anchor of the last block that was seen before.
    pub copies: Vec<Match>,
}

impl Noise {
    pub fn restart(&mut self) {
        self.table.clear();
    }

    /// Enters the anchors of `block`, after which `bytes` go on for [`READ_AHEAD`]. Gives about how many of its bytes
    /// are copies.
    pub fn enter(&mut self, kernel: &Kernel, bytes: &[u8], block: Range<usize>) -> usize {
        if self.table.is_empty() {
            self.table.resize((bytes.len() / BYTES_PER_ENTRY).max(2).next_power_of_two(), 0);
        }
        self.places.resize(block.len() / CELL + 1, 0);
        let count = kernel.anchors(&bytes[block.clone()], RARITY as u32, &mut self.places);
        let shift = u64::BITS - self.table.len().ilog2();
        for at in self.places[..count].iter().map(|&place| block.start + place as usize) {
            let key = u64::from_le_bytes(bytes[at..].as_chunks().0[1]).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let seen = std::mem::replace(&mut self.table[(key >> shift) as usize], at as u32) as usize;
            if seen < at && bytes[seen..][..READ_AHEAD] == bytes[at..][..READ_AHEAD] {
                self.copies.push(Match { start: at as u32, end: (at + READ_AHEAD) as u32, offset: (at - seen) as u32 });
            }
        }
        self.copies.len() * RARITY
    }
}
