//! The search for matches: a stretch at a time is indexed in one or more tables, and then parsed.

use std::ops::Range;

use super::statistics::Statistics;
use crate::kernels::Kernel;
use crate::kernels::matches::{Candidates, Graph, Habits, Hopper, Match, STRETCH, Table, Text, index_one};

/// Of bytes that were not searched, every so manyth is indexed, so that a later copy of them is still found.
const SKIPPED_STRIDE: usize = 61;

/// A table of grams of `len` bytes, with at most 2^`bits` entries.
#[derive(Clone, Copy)]
pub struct Gram {
    pub len: usize,
    pub bits: u32,
}

#[derive(Clone, Copy)]
pub enum Parser {
    Greedy(Habits),
    Priced,
}

/// How a level searches.
pub struct Search {
    /// Shortest first. The greedy parser takes one.
    pub grams: &'static [Gram],
    pub parser: Parser,
    /// There is no search unless the probe gives hope of saving one part in so many.
    pub least_hope: u64,
}

impl Gram {
    /// A short text needs a smaller table, which is cleared sooner. Its offsets are cheap, so shorter matches pay.
    fn for_text(self, len: usize) -> Self {
        let bits = len.ilog2() + 2;
        Self {
            len: self.len.min(if self.len < 8 { (bits as usize / 3).max(4) } else { usize::MAX }),
            bits: bits.min(self.bits),
        }
    }
}

pub struct Finder {
    kernel: &'static Kernel,
    tables: Vec<Vec<u32>>,
    found: Vec<Candidates>,
    /// Where the last search of this window ended.
    searched: Option<usize>,
    hopper: Hopper,
    priced: Option<Box<(Graph, Statistics)>>,
    matches: Vec<Match>,
}

impl Finder {
    pub fn new(kernel: &'static Kernel) -> Self {
        let (tables, found, matches) = (Vec::new(), Vec::new(), Vec::new());
        Self { kernel, tables, found, searched: None, hopper: Hopper::default(), priced: None, matches }
    }

    pub fn restart(&mut self) {
        self.searched = None;
    }

    /// The matches of `block`, which comes after those that were searched since the restart.
    pub fn find(&mut self, search: &Search, bytes: &[u8], block: Range<usize>) -> &[Match] {
        let grams = || search.grams.iter().map(|gram| gram.for_text(bytes.len()));
        if self.searched.is_none() {
            self.tables.resize_with(search.grams.len(), Vec::new);
            self.found.resize_with(search.grams.len(), Candidates::default);
            for (table, gram) in self.tables.iter_mut().zip(grams()) {
                table.clear();
                table.resize(1 << gram.bits, 0);
            }
            self.hopper.restart();
            self.priced.iter_mut().for_each(|priced| priced.0.restart());
        }
        let skipped = self.searched.replace(block.end).unwrap_or(0)..block.start;
        if let Some((entries, gram)) = self.tables.iter_mut().zip(grams()).next_back() {
            let mut table = Table { gram: gram.len, entries };
            skipped.clone().step_by(SKIPPED_STRIDE).for_each(|at| index_one(bytes, at, &mut table));
        }
        if let Parser::Priced = search.parser
            && (block.start == 0 || !skipped.is_empty())
        {
            self.priced.get_or_insert_default().1 = Statistics::guess(&bytes[block.clone()]);
        }

        let (text, mut at) = (Text::new(bytes, block.end), block.start);
        self.matches.clear();
        while at < block.end {
            let (stretch, kept) = (at..block.end.min(at + STRETCH), self.matches.len());
            for ((entries, gram), found) in self.tables.iter_mut().zip(grams()).zip(&mut self.found) {
                self.kernel.index(text, stretch.clone(), Table { gram: gram.len, entries }, found);
            }
            match search.parser {
                Parser::Greedy(habits) => {
                    self.kernel.hop(text, &self.found[0], habits, &mut self.hopper, &mut self.matches)
                }
                Parser::Priced => {
                    let (graph, statistics) = &mut **self.priced.get_or_insert_default();
                    self.kernel.weigh(text, &self.found, &statistics.prices(), graph, &mut self.matches);
                    statistics.learn(bytes, stretch.clone(), &self.matches, kept);
                }
            }
            at = self.matches.last().map_or(0, |last| last.end as usize).max(stretch.end);
        }
        &self.matches
    }
}
