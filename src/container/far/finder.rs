//! Finding the copies of each chunk of a stream, from any number of threads.
//!
//! Only the table is used in order. Each thread takes its own chunk's anchors before that, and compares bytes after it.

use std::sync::Arc;

use super::anchors::{self, Anchor};
use super::choice;
use super::copies::Copy;
use super::search::Search;
use super::table::{self, Hit, Table};
use super::trim::trim;
use super::window::{Lookback, Segment, Window};
use crate::block;
use crate::container::format::reach::Reach;
use crate::error::Error;
use crate::input::{Base, Piece};
use crate::memory::Footprint;
use crate::turns::{self, Turns};

/// The base of a patch is entered in the table so many bytes at a time.
const BASE_STEP: usize = 512 << 10;

/// A stream of fewer bytes, which are one chunk, gets no window. The block method finds its repeats.
pub fn least_content(chunk_len: usize) -> usize {
    chunk_len.min(1 << 20)
}

pub type Ticket<'f> = turns::Ticket<'f, Table>;

pub struct Finder<'a> {
    pub window: Window<'a>,
    table: Turns<Table>,
}

/// One thread's working memory, and what it found last.
#[derive(Default)]
pub struct Workspace {
    anchors: Vec<Anchor>,
    hits: Vec<Hit>,
    pub copies: Vec<Copy>,
}

impl<'a> Finder<'a> {
    pub fn new(window: u64) -> Self {
        Self { window: Window::new(window, None, Footprint::COMPRESSING), table: Turns::new(Table::new(window, 0)) }
    }

    /// For a patch.
    pub fn with_base(window: u64, base: &'a Base) -> Result<Self, Error> {
        let (mut table, mut workspace, mut bytes) = (Table::new(window, base.id.len), Workspace::default(), Vec::new());
        for start in (0..base.id.len).step_by(BASE_STEP) {
            bytes.resize((base.id.len - start).min(BASE_STEP as u64) as usize, 0);
            base.read(start, &mut bytes)?;
            anchors::find(&bytes, &mut workspace.anchors);
            table.enter(start as i64 - base.id.len as i64, &workspace.anchors, &mut workspace.hits);
        }
        table.expect(base.id.len);
        Ok(Self { window: Window::new(window, Some(base), Footprint::COMPRESSING), table: Turns::new(table) })
    }

    /// One is taken for each chunk, in the order of the stream.
    pub fn ticket(&self) -> Ticket<'_> {
        self.table.ticket()
    }

    /// Finds the copies of the chunk at `offset`, and gives the chunk to the window as [`Window::keep`] does.
    pub fn find(
        &self,
        ticket: Ticket,
        offset: u64,
        piece: &mut Piece<'a>,
        Workspace { anchors, hits, copies }: &mut Workspace,
    ) -> Result<Option<Arc<Segment<'a>>>, Error> {
        anchors::find(piece.bytes(), anchors);
        if self.window.base.is_none() && choice::is_mostly(piece.bytes(), block::has_rows) {
            table::thin(anchors);
        }
        let segment = ticket.take(|table| {
            table.enter(offset as i64, anchors, hits);
            self.window.keep(offset, piece)
        })?;
        let chunk = segment.as_ref().map_or(&*piece, |segment| &segment.piece).bytes();
        let reach = Reach { offset, window: self.window.len, base_len: self.window.start().unsigned_abs() };
        copies.clear();
        Search { chunk, reach, past: Lookback::new(&self.window), copies }.run(hits)?;
        if reach.base_len == 0 {
            choice::drop_few(chunk, copies);
        }
        trim(chunk, copies);
        Ok(segment)
    }
}
