//! Following the copies of a range back to the bytes that they lead to.
//!
//! The bytes that are needed are kept as spans, and the last of them is traced first. Its source lies before it, so no
//! byte is traced twice and each chunk's copies are read once, however the chains run.

use std::collections::{BinaryHeap, VecDeque};
use std::mem;
use std::ops::Range;

use super::assembler::MOST_PARTS;
use super::decoder::Decoder;
use super::index::Index;
use super::scanner::{Scanner, SeekPoint};
use crate::container::far::copies::Copy;
use crate::container::format::chunk::Chunk;
use crate::error::Error;
use crate::input::{Piece, Source};

/// A plan that takes more steps is given up, and the stream decoded from its start.
const MOST_STEPS: usize = MOST_PARTS / 2;

/// A chunk to visit takes the memory of so many spans.
const STEPS_PER_CHUNK: usize = 8;

/// What has to be decoded besides a range. Positions count the original bytes through all streams.
#[derive(Default)]
pub struct Plan {
    /// All chunks with a window that end after this position.
    pub all_from: u64,
    /// Where the chunks are that have the `spans`, and the range's first.
    pub points: VecDeque<SeekPoint>,
    /// The bytes before the range that it copies, in order.
    pub spans: VecDeque<Range<u64>>,
    /// Whether all after the range may be read too.
    pub is_open_ended: bool,
}

impl Plan {
    pub fn all_from(position: u64) -> Self {
        Self { all_from: position, is_open_ended: true, ..Self::default() }
    }
}

/// A chunk, and the places before its header and at its payload.
struct Stop {
    point: SeekPoint,
    chunk: Chunk,
    payload: SeekPoint,
}

impl Stop {
    /// Passes the next chunk, unless the archive ends or is damaged.
    fn next(scanner: &mut Scanner<impl Source>) -> Result<Option<Self>, Error> {
        if unless_damaged(scanner.has_more())? != Some(true) {
            return Ok(None);
        }
        let point = scanner.point();
        Ok(scanner.next_chunk()?.map(|chunk| {
            let payload = scanner.point();
            scanner.cursor.jump(payload.at + chunk.header.coded as u64);
            Self { point, chunk, payload }
        }))
    }

    fn span(&self) -> Range<u64> {
        self.point.position..self.payload.position
    }

    fn stream_start(&self) -> u64 {
        self.point.position - self.chunk.offset
    }
}

/// The copies of the chunk that was read last.
#[derive(Default)]
struct CopyList {
    decoder: Decoder,
    payload: Piece<'static>,
    /// Where that chunk is in the input, and whether its payload has all arrived.
    at: Option<u64>,
    is_read: bool,
    copies: Vec<Copy>,
}

impl CopyList {
    /// Reads those of `stop`, which leaves the scanner after it. Says whether they were not there already.
    fn read(&mut self, scanner: &mut Scanner<impl Source>, Stop { chunk, payload, .. }: &Stop) -> Result<bool, Error> {
        if self.at.replace(chunk.at) != Some(chunk.at) {
            self.is_read = false;
            self.copies.clear();
            self.payload.clear();
            if chunk.has_copies() {
                scanner.go_to(payload);
            }
        }
        if !self.is_read
            && chunk.has_copies()
            && unless_damaged(scanner.read_payload(chunk, &mut self.payload))?.is_some()
        {
            let decoded =
                self.decoder.decode_with_copies(chunk, self.payload.with_margin(), &mut self.copies, |_| None);
            self.copies.retain(|_| decoded.is_ok());
        }
        Ok(!mem::replace(&mut self.is_read, true))
    }
}

/// The spans that are still to be traced. They may overlap.
#[derive(Default)]
struct Needed {
    /// The end and the start of each.
    spans: BinaryHeap<(u64, u64)>,
    steps: usize,
}

impl Needed {
    /// Adds the bytes `distance` before `span`, as far as they lie `within`.
    fn add(&mut self, span: Range<u64>, distance: u64, within: Range<u64>) {
        let [start, end] = [span.start, span.end].map(|at| at.saturating_sub(distance).clamp(within.start, within.end));
        if start < end {
            self.spans.push((end, start));
            self.steps += 1;
        }
    }

    /// Takes out all that lead up to `end` without a break, and gives their start.
    fn take(&mut self, end: u64) -> u64 {
        let mut start = end;
        while let Some(&(_, lower)) = self.spans.peek().filter(|&&(other_end, _)| other_end >= start) {
            (start, _) = (start.min(lower), self.spans.pop());
        }
        start
    }
}

/// Makes the plan for a range. What is damaged is planned as if it had no copies, and fails when it is decoded.
#[derive(Default)]
pub struct Planner {
    range: Range<u64>,
    /// Where the range's stream starts, once its first chunk is found.
    stream_start: Option<u64>,
    /// First the chunk of the range that is being read. Then those from a point of the index up to the last span.
    stops: Vec<Stop>,
    stage: Stage,
    list: CopyList,
    needed: Needed,
    plan: Plan,
}

#[derive(Default, PartialEq, Eq)]
enum Stage {
    /// It reads the copies of the range itself.
    #[default]
    Seeding,
    Tracing,
    /// It hops from a point of the index to the next span.
    Hopping,
}

impl Planner {
    /// `index` must reach the start of `range`.
    pub fn new(scanner: &mut Scanner<impl Source>, index: &Index, range: Range<u64>) -> Self {
        scanner.go_to(index.before(range.start));
        Self { plan: Plan::all_from(range.start), range, ..Self::default() }
    }

    /// Leaves the scanner anywhere. After an error from the source, it can be called again if nothing has moved that.
    pub fn run(&mut self, scanner: &mut Scanner<impl Source>, index: &Index) -> Result<Plan, Error> {
        while self.needed.steps <= MOST_STEPS {
            match self.needed.spans.peek() {
                _ if self.stage == Stage::Seeding => self.seed(scanner)?,
                Some(&(end, _)) => self.trace(scanner, index, end)?,
                None => return Ok(mem::take(&mut self.plan)),
            }
        }
        Ok(Plan::all_from(self.stream_start.unwrap_or(0)))
    }

    /// Notes what the next chunk of the range copies from before the range.
    fn seed(&mut self, scanner: &mut Scanner<impl Source>) -> Result<(), Error> {
        if self.stops.is_empty() {
            self.stops.extend(Stop::next(scanner)?);
        }
        let mut is_last = true;
        if let Some(stop) = self.stops.last().filter(|stop| stop.stream_start() < self.range.start) {
            if stop.span().end > self.range.start && stop.chunk.window > 0 {
                if self.stream_start.replace(stop.stream_start()).is_none() {
                    // Beyond one window, a range copies only from itself.
                    let horizon = self.range.start.saturating_add(stop.chunk.window);
                    let (points, is_open_ended) = ([stop.point.clone()].into(), self.range.end >= horizon);
                    self.plan = Plan { all_from: u64::MAX, points, spans: VecDeque::new(), is_open_ended };
                    self.range.end = self.range.end.min(horizon);
                }
                self.list.read(scanner, stop)?;
                for copy in &self.list.copies {
                    let [start, end] = [copy.at, copy.at + copy.len].map(|at| stop.span().start + u64::from(at));
                    let span = start.max(self.range.start)..end.min(self.range.end);
                    self.needed.add(span, copy.distance, stop.stream_start()..self.range.start);
                }
            }
            is_last =
                stop.span().end > self.range.start && (stop.span().end >= self.range.end || stop.chunk.window == 0);
        }
        self.stops.clear();
        if is_last {
            self.stage = Stage::Tracing;
        }
        Ok(())
    }

    /// Moves the needed bytes before `end` to the plan, as far back as their copy or gap goes, and notes their source.
    fn trace(&mut self, scanner: &mut Scanner<impl Source>, index: &Index, end: u64) -> Result<(), Error> {
        self.stops.truncate(self.stops.partition_point(|stop| stop.span().start < end));
        if self.stops.is_empty() && self.stage == Stage::Tracing {
            scanner.go_to(index.before(end - 1));
            self.stage = Stage::Hopping;
        }
        while self.stage == Stage::Hopping && scanner.position < end {
            self.stops.push(Stop::next(scanner)?.ok_or(Error::Changed)?);
        }
        self.stage = Stage::Tracing;
        let stop = self.stops.last().ok_or(Error::Changed)?;
        let is_before = |point: &SeekPoint| stop.point.position < point.position;
        if self.list.read(scanner, stop)? && self.plan.points.front().is_some_and(is_before) {
            self.plan.points.push_front(stop.point.clone());
            self.needed.steps += STEPS_PER_CHUNK;
        }
        let (start, at, copies) = (self.needed.take(end), (end - 1 - stop.span().start) as usize, &self.list.copies);
        let before = copies[..copies.partition_point(|copy| copy.span().start <= at)].last();
        let copy = before.filter(|copy| at < copy.span().end);
        let border = copy.map(|copy| copy.span().start).or(before.map(|copy| copy.span().end)).unwrap_or(0);
        let span = start.max(stop.span().start + border as u64)..end;
        self.needed.add(start..span.start, 0, 0..end);
        if let Some(copy) = copy {
            self.needed.add(span.clone(), copy.distance, stop.stream_start()..span.start);
        }
        self.plan.spans.push_front(span);
        Ok(())
    }
}

fn unless_damaged<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(error @ Error::Read(_)) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}
