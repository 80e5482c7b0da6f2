//! Cutting an input into chunks: of one size, or where its content says.

use crate::container::far::anchors;
use crate::error::Error;
use crate::input::{Cursor, Input, Piece};

/// An edit changes a chunk or two, so those that are cut for rsync are no longer than this.
const LONGEST_BY_CONTENT: usize = 1 << 20;

pub struct Chunker<'i, 'a> {
    cursor: Cursor<&'i Input<'a>>,
    longest: usize,
    is_by_content: bool,
}

impl<'i, 'a> Chunker<'i, 'a> {
    pub fn new(input: &'i Input<'a>, longest: usize, is_by_content: bool) -> Self {
        let longest = if is_by_content { longest.min(LONGEST_BY_CONTENT) } else { longest };
        Self { cursor: Cursor::new(input), longest, is_by_content }
    }

    /// Where the next chunk starts.
    pub fn position(&self) -> u64 {
        self.cursor.position()
    }

    /// Has `piece` [claim](Piece::claim) the next chunk, and gives its length: 0 at the end.
    pub fn claim(&mut self, piece: &mut Piece) -> Result<usize, Error> {
        let mut len = self.cursor.source().at_most(self.position(), self.longest);
        if self.is_by_content {
            len = self.cursor.peek(self.longest)?.get(..self.longest).map_or(len, anchors::border);
        }
        piece.claim(&mut self.cursor, len)
    }
}
