//! The search for matches: a piece at a time is entered in one or more hash tables, and then parsed.

use std::ops::Range;

use super::greedy::{self, Rivals, Style};
use super::hash_table::{Candidates, PIECE, Table, insert_one};
use super::optimal::Graph;
use super::prices::Pricing;
use super::window::{LEAST_MATCH, Match, READ_AHEAD, Window};
use crate::kernels::Kernel;

/// A table of strings of `len` bytes, from 4 to 32, with at most 2^`bits` entries.
#[derive(Clone, Copy)]
pub struct Hash {
    pub len: usize,
    pub bits: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parser {
    Greedy,
    Lazy,
    Lazy2,
    Optimal,
}

impl Parser {
    fn rivals(self) -> Option<Rivals> {
        match self {
            Self::Greedy => Some(Rivals::None),
            Self::Lazy => Some(Rivals::One),
            Self::Lazy2 => Some(Rivals::Three),
            Self::Optimal => None,
        }
    }
}

/// What a format allows of a match.
#[derive(Clone, Copy)]
pub struct Limits {
    pub greatest_offset: u32,
    /// At least twice [`LEAST_MATCH`].
    pub greatest_len: u32,
    /// Whether the last offsets have codes of their own, and are therefore worth trying.
    pub has_repeats: bool,
}

impl Limits {
    pub const NONE: Self = Self { greatest_offset: u32::MAX, greatest_len: u32::MAX, has_repeats: true };
}

#[derive(Clone, Copy)]
pub struct Settings {
    /// Shortest first. `Lazy2` takes up to two, the optimal parser any number, and the others one.
    pub hashes: &'static [Hash],
    pub parser: Parser,
    pub limits: Limits,
    /// Of the history, which is the bytes before a block that were not searched, every so manyth position is entered.
    pub history_stride: usize,
}

impl Hash {
    /// A short window needs a smaller table, which is cleared sooner. Its offsets are cheap, so shorter matches pay.
    fn for_window(self, len: usize) -> Self {
        let bits = len.ilog2() + 2;
        Self {
            len: self.len.min(if self.len < 8 { (bits as usize / 3).max(4) } else { usize::MAX }),
            bits: bits.min(self.bits),
        }
    }
}

/// Searches the blocks of one window, in order and with the same settings.
pub struct MatchFinder {
    kernel: &'static Kernel,
    tables: Vec<Vec<u32>>,
    candidates: Vec<Candidates>,
    /// Where the last search of this window ended.
    searched: Option<usize>,
    greedy: greedy::Parser,
    optimal: Option<Graph>,
    expected: Vec<Match>,
    matches: Vec<Match>,
}

impl MatchFinder {
    pub fn new(kernel: &'static Kernel) -> Self {
        let (tables, candidates, greedy, matches) = Default::default();
        Self { kernel, tables, candidates, searched: None, greedy, optimal: None, expected: Vec::new(), matches }
    }

    /// Makes way for another window.
    pub fn restart(&mut self) {
        self.searched = None;
    }

    /// Tells the next search of matches that are known to be in its block, in order. A table forgets far positions while
    /// it takes in new ones, so their sources are entered again just before they are needed.
    pub fn expect(&mut self, matches: impl Iterator<Item = Match>) {
        self.expected.extend(matches);
    }

    /// The matches of `block` of `bytes`, in order. They may copy from all that is before them in `bytes`, which go on
    /// for [`READ_AHEAD`] after the block. Only the optimal parser asks the `pricing`.
    pub fn find(
        &mut self,
        settings: &Settings,
        bytes: &[u8],
        block: Range<usize>,
        pricing: &mut dyn Pricing,
    ) -> &[Match] {
        let (kernel, window) = (self.kernel, Window::new(bytes, block.end));
        if self.searched.is_none() {
            self.clear(settings, bytes.len());
        }
        let history = self.searched.replace(block.end).unwrap_or(0)..block.start;
        self.enter_history(settings, window, history.clone());
        if settings.parser == Parser::Optimal && (block.start == 0 || !history.is_empty()) {
            pricing.start(&bytes[block.clone()]);
        }

        let mut at = block.start;
        self.matches.clear();
        while at < block.end {
            let (piece, first) = (at..block.end.min(at + PIECE), self.matches.len());
            self.enter_expected(settings, window, piece.clone());
            self.enter(settings, window, piece.clone());
            let has_repeats = settings.limits.has_repeats;
            if let Some(rivals) = settings.parser.rivals() {
                self.greedy.parse(kernel, window, &self.candidates, Style { rivals, has_repeats }, &mut self.matches);
            } else {
                let graph = self.optimal.get_or_insert_default();
                graph.parse(kernel, window, &self.candidates, &pricing.prices(), has_repeats, &mut self.matches);
                pricing.learn(bytes, piece.clone(), &self.matches, first);
            }
            at = self.matches.last().map_or(0, |last| last.end as usize).max(piece.end);
            // The bytes within a long match are found again by its offset where that is a repeat, and else by the table.
            if !has_repeats {
                self.enter_history(settings, window, piece.end..at);
            }
        }
        self.expected.clear();
        if (settings.limits.greatest_len as usize) < block.len() {
            cut_long(&mut self.matches, settings.limits.greatest_len);
        }
        &self.matches
    }

    fn clear(&mut self, settings: &Settings, len: usize) {
        self.tables.resize_with(settings.hashes.len(), Vec::new);
        self.candidates.resize_with(settings.hashes.len(), Candidates::default);
        for (table, hash) in self.tables.iter_mut().zip(settings.hashes) {
            table.clear();
            table.resize(1 << hash.for_window(len).bits, 0);
        }
        self.greedy.restart();
        self.optimal.iter_mut().for_each(Graph::restart);
    }

    fn enter(&mut self, settings: &Settings, window: Window, piece: Range<usize>) {
        for (table, candidates) in tables(&mut self.tables, settings, window).zip(&mut self.candidates) {
            table.insert(self.kernel, window, piece.clone(), candidates);
        }
    }

    /// Enters some of what `piece` would copy at the offset of the next expected match, which may start long before
    /// the place where it was seen.
    fn enter_expected(&mut self, settings: &Settings, window: Window, piece: Range<usize>) {
        const STRIDE: usize = 256;
        let next = self.expected.get(self.expected.partition_point(|one| one.end as usize <= piece.start));
        let Some(offset) =
            next.or(self.expected.last()).map(|one| one.offset as usize).filter(|&offset| offset >= PIECE)
        else {
            return;
        };
        for mut table in tables(&mut self.tables, settings, window) {
            let is_copy = |&at: &usize| window.bytes[at..][..READ_AHEAD] == window.bytes[at - offset..][..READ_AHEAD];
            let copies = (piece.start.max(offset)..piece.end).step_by(STRIDE).filter(is_copy);
            copies.for_each(|at| insert_one(window.bytes, at - offset, &mut table));
        }
    }

    fn enter_history(&mut self, settings: &Settings, window: Window, history: Range<usize>) {
        let history =
            history.start.max(history.end.saturating_sub(settings.limits.greatest_offset as usize))..history.end;
        if settings.history_stride == 1 {
            history.clone().step_by(PIECE).for_each(|at| self.enter(settings, window, at..history.end.min(at + PIECE)));
        } else {
            for mut table in tables(&mut self.tables, settings, window) {
                history
                    .clone()
                    .step_by(settings.history_stride)
                    .for_each(|at| insert_one(window.bytes, at, &mut table));
            }
        }
    }
}

fn tables<'a>(entries: &'a mut [Vec<u32>], settings: &Settings, window: Window) -> impl Iterator<Item = Table<'a>> {
    let (len, greatest_offset) = (window.bytes.len(), settings.limits.greatest_offset);
    let table = move |(entries, hash): (&'a mut Vec<u32>, &Hash)| Table {
        hash_len: hash.for_window(len).len,
        entries,
        greatest_offset,
    };
    entries.iter_mut().zip(settings.hashes).map(table)
}

/// Makes several matches of each that is longer than `greatest`.
pub fn cut_long(matches: &mut Vec<Match>, greatest: u32) {
    let Some(first) = matches.iter().position(|one| one.end - one.start > greatest) else { return };
    for mut rest in matches.split_off(first) {
        while rest.end - rest.start > greatest {
            let end = (rest.start + greatest).min(rest.end - LEAST_MATCH as u32);
            matches.push(Match { end, ..rest });
            rest.start = end;
        }
        matches.push(rest);
    }
}
