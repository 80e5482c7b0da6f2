//! Which byte values occur, found much faster than a histogram would.

use crate::kernels::{Kernel, MARGIN};

/// A set of byte values.
#[derive(Clone)]
pub struct ByteSet {
    /// 1 for each value that has not occurred.
    unseen: [u8; 256],
}

impl Default for ByteSet {
    fn default() -> Self {
        Self { unseen: [1; 256] }
    }
}

impl ByteSet {
    /// Adds the values in `bytes`.
    pub fn insert(&mut self, bytes: &[u8]) {
        const PIECE: usize = 4096;
        let mut flags = [0; PIECE + MARGIN];
        for piece in bytes.chunks(PIECE) {
            if self.unseen == [0; 256] {
                return;
            }
            Kernel::selected().map(&self.unseen, piece, &mut flags);
            if memchr::memchr(1, &flags[..piece.len()]).is_some() {
                piece.iter().for_each(|&byte| self.unseen[usize::from(byte)] = 0);
            }
        }
    }

    /// The number of values.
    pub fn count(&self) -> usize {
        self.unseen.iter().filter(|&&unseen| unseen == 0).count()
    }
}
