//! A cheap look at whether a search could pay.
//!
//! One position in every [`STRIDE`] of the window is entered, and a few *runs* of as many positions are searched in
//! full. A long repeat is found wherever a run falls in it, and short ones are found among the runs.

use std::ops::Range;

use crate::block::entropy::cost::{self, BIT, Estimate};
use crate::block::entropy::sample;
use crate::kernels::Kernel;
use crate::lz::hash_table::{Candidates, Table, insert_one};
use crate::lz::{Match, READ_AHEAD, Window, greedy};

const HASH_LEN: usize = 6;

/// A prime, so that it falls into step with few records.
const STRIDE: usize = 127;
const RUN: usize = STRIDE + 1;

/// A block has a run for every so many bytes, within these limits.
const BYTES_FOR_RUN: usize = 8 << 10;
const LEAST_RUNS: usize = 8;

/// A shorter block is not probed, as its search takes no longer.
pub const LEAST_PROBED: usize = 4 * LEAST_RUNS * RUN;

/// A match is followed so far past its run.
const REACH: usize = 4 * RUN;

/// What a sequence costs beside the bits of its offset.
const SEQUENCE: u64 = 8 * BIT;

pub struct Probe {
    kernel: &'static Kernel,
    /// Empty after a restart.
    table: Vec<u32>,
    /// The next position to enter.
    next: usize,
    candidates: Box<Candidates>,
    parser: greedy::Parser,
    matches: Vec<Match>,
    /// Each match, with how many of its bytes are in its run.
    seen: Vec<(Match, usize)>,
}

/// The matches that were seen among so many bytes.
pub struct Findings<'a> {
    seen: &'a [(Match, usize)],
    searched: usize,
}

impl Findings<'_> {
    /// Whether most bytes are in long matches, as in a screenshot. The bytes between them may then be too few to judge.
    pub fn are_long(&self) -> bool {
        let long = self.seen.iter().filter(|(one, _)| one.len() >= RUN / 2);
        2 * long.map(|(_, within)| within).sum::<usize>() > self.searched
    }

    /// The matches that went on as far as they were followed.
    pub fn unfinished(&self) -> impl Iterator<Item = Match> {
        self.seen.iter().map(|&(one, _)| one).filter(|one| one.len() >= REACH - RUN)
    }

    /// What `len` bytes of `text` may take with matches, if all goes well and they take `plain` without.
    pub fn estimated_cost(&self, text: &[u8], len: usize, plain: &Estimate) -> u64 {
        if self.searched == 0 {
            return 0;
        }
        let prices = plain.prices();
        let saving = |&(one, within): &(Match, usize)| {
            let bytes = &text[one.start as usize..][..within];
            let sequence = (SEQUENCE + cost::log2(one.offset.into())) * within as u64 / one.len() as u64;
            bytes.iter().map(|&byte| u64::from(prices[usize::from(byte)])).sum::<u64>().saturating_sub(sequence)
        };
        let saved = (self.seen.iter().map(saving).sum::<u64>() / self.searched as u64 * len as u64).min(plain.cost);
        // The runs see only a part of the earlier bytes. A search saves about half as large a share again of the rest.
        let rest = plain.cost - saved;
        rest - (u128::from(rest) * u128::from(saved) / u128::from(2 * plain.cost)) as u64
    }
}

impl Probe {
    pub fn new(kernel: &'static Kernel) -> Self {
        let (table, matches, seen) = (Vec::new(), Vec::new(), Vec::new());
        Self { kernel, table, next: 0, candidates: Box::default(), parser: greedy::Parser::default(), matches, seen }
    }

    pub fn restart(&mut self) {
        self.table.clear();
        self.next = 0;
    }

    /// The share of their cost, in percent, that matches among `bytes` alone may save.
    pub fn saving(&mut self, bytes: &[u8]) -> u64 {
        self.restart();
        let len = bytes.len().saturating_sub(READ_AHEAD);
        let Some(findings) = self.run(bytes, 0..len).filter(|findings| findings.searched > 0) else { return 0 };
        let plain = Estimate::of(&bytes[..len], &mut Vec::new());
        100 - 100 * findings.estimated_cost(bytes, len, &plain) / plain.cost
    }

    /// Probes `block`, which comes after those since the restart. Gives `None` if there is no match at all.
    pub fn run(&mut self, bytes: &[u8], block: Range<usize>) -> Option<Findings<'_>> {
        self.seen.clear();
        if block.len() < LEAST_PROBED {
            return Some(Findings { seen: &[], searched: 0 });
        }
        if self.table.is_empty() {
            self.table.resize((bytes.len() / 64).max(LEAST_RUNS * RUN).next_power_of_two(), 0);
        }
        let runs = (block.len() / BYTES_FOR_RUN).max(LEAST_RUNS);
        for start in sample::starts(block.len(), runs, RUN).map(|place| block.start + place) {
            let mut table = Table { hash_len: HASH_LEN, entries: &mut self.table, greatest_offset: u32::MAX };
            while self.next < start {
                insert_one(bytes, self.next, &mut table);
                self.next += STRIDE;
            }
            let (window, end) = (Window::new(bytes, block.end.min(start + REACH)), start + RUN);
            table.insert(self.kernel, window, start..end, &mut self.candidates);
            self.parser.restart();
            self.matches.clear();
            let style = greedy::Style { rivals: greedy::Rivals::None, has_repeats: true };
            self.parser.parse(self.kernel, window, std::slice::from_ref(&self.candidates), style, &mut self.matches);
            let within = |one: Match| end.min(one.end as usize).saturating_sub(one.start as usize);
            self.seen.extend(self.matches.iter().map(|&one| (one, within(one))));
        }
        (!self.seen.is_empty()).then_some(Findings { seen: &self.seen, searched: runs * RUN })
    }
}
