//! Finding the chunks that an extraction needs.

use std::ops::Range;

use super::assembler::add;
use super::extractor::Extractor;
use super::index::Index;
use super::job::Job;
use super::plan::{Plan, Planner};
use super::scanner::{Scanner, SeekPoint};
use crate::container::format::chunk::Chunk;
use crate::container::format::header::MAX_CHUNK;
use crate::error::Error;
use crate::input::Source;

pub struct Selector<S> {
    pub scanner: Scanner<S>,
    pub how: Extractor,
    /// Filled by seeks only, so that reading alone takes flat memory.
    pub index: Index,
    pub plan: Plan,
    planner: Option<Box<Planner>>,
    /// A chunk whose payload is still to be passed over.
    unskipped: Option<Chunk>,
    /// Whether the last chunk with a full header was passed over.
    skipping: bool,
    /// Whether the payload of the last job has only partly arrived.
    pub is_awaited: bool,
}

impl<S: Source> Selector<S> {
    /// Until it is [aimed](Self::aim), it takes every chunk before the range that may be copied from.
    pub fn new(scanner: Scanner<S>, how: Extractor) -> Self {
        let (index, plan) = (Index::default(), Plan::all_from(0));
        Self { scanner, how, index, plan, planner: None, unskipped: None, skipping: false, is_awaited: false }
    }

    /// Starts on the way to what `range` needs, in a source that can seek. The index must reach its start.
    pub fn aim(&mut self, range: Range<u64>) {
        (self.how, self.is_awaited, self.unskipped) = (self.how.range(range.clone()), false, None);
        self.planner = Some(Box::new(Planner::new(&mut self.scanner, &self.index, range)));
    }

    /// Goes back to a place that it had reached since it was last aimed, to go on to `start` with the window whole.
    pub fn return_to(&mut self, point: &SeekPoint, start: u64) {
        (self.how.start, self.plan.all_from) = (start, point.position);
        self.scanner.go_to(point);
        (self.is_awaited, self.unskipped) = (false, None);
    }

    /// Completes the plan, if it has been aimed. After an error from the source, it can be called again.
    pub fn prepare(&mut self) -> Result<(), Error> {
        if let Some(planner) = &mut self.planner {
            (self.plan, self.planner) = (planner.run(&mut self.scanner, &self.index)?, None);
            self.scanner.go_to(self.index.before(self.plan.all_from.min(self.how.start)));
        }
        Ok(())
    }

    /// Gives `job` the next chunk, and says how many bytes of work it is for another thread. After an error from the
    /// source, it can be called again with the same job.
    pub fn next(&mut self, job: &mut Job) -> Result<Option<usize>, Error> {
        if !self.is_awaited && !self.select(job)? {
            return Ok(None);
        }
        let Some(chunk) = &job.chunk else { return Ok(None) };
        match std::mem::replace(&mut self.is_awaited, true) {
            true => self.scanner.read_payload(chunk, &mut job.coded)?,
            false => self.scanner.claim_payload(chunk, &mut job.coded)?,
        }
        self.is_awaited = false;
        Ok(Some(chunk.header.uncoded))
    }

    /// Whether another chunk comes. It gives the last job's buffers no other use.
    pub fn has_more(&mut self) -> Result<bool, Error> {
        Ok(self.unskipped.is_some() || !self.plan.points.is_empty() || self.scanner.has_more()?)
    }

    /// Moves to the payload of the next chunk that is needed, and says whether there is one.
    fn select(&mut self, job: &mut Job) -> Result<bool, Error> {
        loop {
            if let Some(chunk) = &self.unskipped {
                self.scanner.skip_payload(chunk)?;
                self.unskipped = None;
            }
            if let Some(point) = self.plan.points.front() {
                self.scanner.go_to(point);
            }
            if !self.how.reaches(self.scanner.position) {
                return Ok(false);
            }
            let Some(chunk) = self.scanner.next_chunk()? else { return Ok(false) };
            self.plan.points.pop_front();
            let span = self.scanner.position - chunk.header.uncoded as u64..self.scanner.position;
            self.how.wanted_before(span.end)?;
            if self.skips(&chunk, &span) {
                self.unskipped = Some(chunk);
                continue;
            }
            let within = |part: Range<u64>| {
                let [start, end] =
                    [part.start, part.end].map(|at| (at.clamp(span.start, span.end) - span.start) as usize);
                start..end
            };
            job.wanted = within(self.how.start..self.how.end);
            job.needed.clear();
            let count = self.plan.spans.partition_point(|part| part.end <= span.end);
            self.plan.spans.drain(..count).for_each(|part| add(&mut job.needed, within(part)));
            let more = if span.end > self.plan.all_from { 0..chunk.header.uncoded } else { job.wanted.clone() };
            if !more.is_empty() {
                add(&mut job.needed, more);
            }
            (job.chunk, job.is_source) = (Some(chunk), true);
            return Ok(true);
        }
    }

    /// A chunk that is not wanted itself may set up the model for one that is, or hold what that copies.
    fn skips(&mut self, chunk: &Chunk, span: &Range<u64>) -> bool {
        let is_planned = self.plan.spans.front().is_some_and(|part| part.end <= span.end);
        let is_source = chunk.window > 0 && (span.end > self.plan.all_from || is_planned);
        self.skipping = match (chunk.shares_model, chunk.header.place) {
            (false, _) => span.end <= self.how.start && !is_source,
            (true, Some(_)) => span.start + MAX_CHUNK as u64 <= self.how.start,
            (true, None) => self.skipping,
        };
        self.skipping
    }
}
