//! Writing planes.

use crate::block::entropy::{self, Slot};
use crate::block::matches::{self, LEAST_PROBED, Search};
use crate::buffer::Buffer;
use crate::kernels::Kernel;

/// How much work goes into a plane.
#[derive(Clone, Copy)]
pub struct Care {
    pub coding: entropy::Care,
    /// How it is searched for matches within itself, if it is.
    pub search: Option<&'static Search>,
}

pub struct Encoder {
    entropy: entropy::Encoder,
    /// For the matches within a plane. It is lent out while they are written.
    matches: Option<Box<matches::Encoder>>,
    spare: Buffer,
    kernel: &'static Kernel,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { entropy: entropy::Encoder::new(kernel), matches: None, spare: Buffer::default(), kernel }
    }

    /// Lets no plane from here on use the code of an earlier one.
    pub fn forget_codes(&mut self) {
        self.entropy.forget_codes();
    }

    /// Writes a plane to `out`, which has [`coded_room`](entropy::coded_room), and gives the number of bytes. They
    /// are at most one more than the plane has.
    pub fn encode(&mut self, slot: Slot, plane: &[u8], care: Care, out: &mut [u8]) -> usize {
        let Some(search) = care.search.filter(|_| plane.len() >= LEAST_PROBED && !entropy::is_constant(plane)) else {
            return self.entropy.encode(slot, plane, care.coding, out);
        };
        let mut matches = self.matches.take().unwrap_or_else(|| Box::new(matches::Encoder::new(self.kernel)));
        matches.start_window(plane);
        let written = match matches.pays(search, plane, 0..plane.len(), || u64::MAX) {
            true => self.encode_found(&matches, slot, plane, care, out),
            false => self.entropy.encode(slot, plane, care.coding, out),
        };
        self.matches = Some(matches);
        written
    }

    /// As [`encode`](Self::encode), for a plane in which `matches` have just been found to pay.
    pub fn encode_found(
        &mut self,
        matches: &matches::Encoder,
        slot: Slot,
        plane: &[u8],
        care: Care,
        out: &mut [u8],
    ) -> usize {
        let Some(written) = matches.write(&mut self.entropy, slot, care.coding, out) else {
            return self.entropy.encode(slot, plane, care.coding, out);
        };
        if care.coding.sorting.is_none() || !matches.is_close() {
            return written;
        }
        // Neither way may use the other's codes.
        let spare = self.spare.room(entropy::coded_room(plane.len()));
        self.entropy.forget_codes();
        let without = self.entropy.encode(slot, plane, care.coding, spare);
        self.entropy.forget_codes();
        if without <= written {
            out[..without].copy_from_slice(&spare[..without]);
        }
        without.min(written)
    }
}
