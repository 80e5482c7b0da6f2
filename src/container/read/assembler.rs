//! Making the copies of each chunk, in order, and keeping the window that they come from.
//!
//! It knows which bytes of the window it has. A copy of others leaves a hole, which a range never wants and which a
//! recovery reports.

use std::collections::VecDeque;
use std::ops::Range;

use super::job::Job;
use crate::container::far::copies::{Copy, gaps};
use crate::container::far::window::{Lookback, Window};
use crate::container::format::chunk::Chunk;
use crate::container::format::header;
use crate::error::{Damage, Error, Fault};
use crate::input::Base;
use crate::memory::Footprint;

/// While the window is in so many parts, a chunk with holes is not kept. Only damage or craft leads there.
pub const MOST_PARTS: usize = 1 << 20;

pub struct Assembler<'a> {
    /// The widest window that the caller accepts.
    pub limit: u64,
    base: Option<&'a Base>,
    /// The stream that the window belongs to.
    stream: Option<u64>,
    window: Window<'a>,
    /// The offsets that the window has, in order.
    known: VecDeque<Range<u64>>,
    /// The last chunk that left a hole in it.
    fault: Option<(u64, Fault)>,
}

impl<'a> Assembler<'a> {
    pub fn new(limit: u64, base: Option<&'a Base>) -> Self {
        let window = Window::new(0, base, Footprint::EXTRACTING);
        Self { limit, base, stream: None, window, known: VecDeque::new(), fault: None }
    }

    /// Drops the window.
    pub fn forget(&mut self) {
        *self = Self::new(self.limit, self.base);
    }

    /// Completes the wanted bytes of a `job` that has been decoded.
    pub fn complete(&mut self, job: &mut Job) -> Result<(), Error> {
        self.assemble(job)?;
        let has_wanted = |part: &Range<usize>| part.start <= job.wanted.start && job.wanted.end <= part.end;
        match self.fault {
            _ if job.wanted.is_empty() || job.known.iter().any(has_wanted) => Ok(()),
            Some((at, fault)) => Err(fault.at(at)),
            None => Err(Error::Changed),
        }
    }

    /// Makes those needed copies of a decoded `job` whose sources are known.
    pub fn assemble(&mut self, job: &mut Job) -> Result<(), Error> {
        let Job { chunk: Some(chunk), needed, out, copies, known, fault, .. } = job else { return Ok(()) };
        self.enter(chunk)?;
        let len = chunk.header.uncoded;
        known.clear();
        if let Some(fault) = *fault {
            self.fault = Some((chunk.at, fault));
            return Ok(());
        }
        if copies.is_empty() {
            known.push(0..len);
            return Ok(());
        }
        let (out, mut past, mut needed) = (out.room(len), Lookback::new(&self.window), &needed[..]);
        for (gap, copy) in gaps(copies, len).zip(copies.iter().map(Some).chain([None])) {
            take_overlaps(&mut needed, gap).for_each(|part| add(known, part));
            let Some(&copy) = copy else { break };
            for part in take_overlaps(&mut needed, copy.span()) {
                self.copy(
                    chunk,
                    Copy { at: part.start as u32, len: part.len() as u32, ..copy },
                    &mut past,
                    out,
                    known,
                )?;
            }
        }
        if known.first() == Some(&(0..len)) && header::checksum(chunk.offset, &out[..len]) != chunk.header.crc {
            return Err(Fault::from(Damage::Checksum).at(chunk.at));
        }
        Ok(())
    }

    /// Gives the bytes of an assembled `job` to the window. The job then has them no more.
    pub fn keep(&mut self, job: &mut Job<'a>) -> Result<(), Error> {
        let is_crowded = self.known.len() + job.known.len() > MOST_PARTS && !job.is_whole();
        let Some(chunk) = job.chunk.take().filter(|chunk| chunk.window > 0) else { return Ok(()) };
        if job.is_source && !job.known.is_empty() && !is_crowded {
            self.window.keep(chunk.offset, &mut job.out);
            for part in &job.known {
                let part = chunk.offset + part.start as u64..chunk.offset + part.end as u64;
                match self.known.back_mut().filter(|last| last.end == part.start) {
                    Some(last) => last.end = part.end,
                    None => self.known.push_back(part),
                }
            }
        }
        let end = chunk.offset + chunk.header.uncoded as u64;
        self.known.drain(..self.known.partition_point(|part| part.end + self.window.len <= end));
        self.window.advance(end).map(|()| self.window.recycle(&mut job.out))
    }

    fn enter(&mut self, chunk: &Chunk) -> Result<(), Error> {
        match (chunk.base, self.base.map(|base| base.id)) {
            (Some(needed), None) => return Err(Error::NoBase { len: needed.len }),
            (Some(needed), Some(given)) if needed != given => return Err(Error::WrongBase { len: needed.len }),
            _ => {}
        }
        if self.stream != Some(chunk.stream) {
            self.forget();
            self.stream = Some(chunk.stream);
            self.window = Window::new(chunk.window.min(self.limit), self.base, Footprint::EXTRACTING);
        }
        Ok(())
    }

    #[inline]
    fn copy(
        &self,
        chunk: &Chunk,
        copy: Copy,
        past: &mut Lookback,
        out: &mut [u8],
        known: &mut Vec<Range<usize>>,
    ) -> Result<(), Error> {
        let (span, source) = (copy.span(), chunk.reach().source(copy.span().start, copy.distance));
        let Ok(start) = u64::try_from(source) else {
            return past.read(source, &mut out[span.clone()]).map(|()| add(known, span));
        };
        if copy.distance > self.limit {
            return Err(Error::WindowTooLarge { window: chunk.window, limit: self.limit });
        }
        let end = start + span.len() as u64;
        let target = |part: Range<u64>| {
            let [from, to] = [part.start.max(start), part.end.min(end)].map(|at| span.start + (at - start) as usize);
            from..to
        };
        let first = self.known.partition_point(|part| part.end <= start);
        for part in self.known.range(first..).take_while(|part| part.start < end).cloned().map(target) {
            past.read(source + (part.start - span.start) as i64, &mut out[part.clone()])?;
            add(known, part);
        }
        // The source may go on in this chunk, and ends before the copy.
        let in_stream = |part: &Range<usize>| chunk.offset + part.start as u64..chunk.offset + part.end as u64;
        if end > chunk.offset {
            let first = known.partition_point(|part| in_stream(part).end <= start);
            for index in first..known.partition_point(|part| in_stream(part).start < end) {
                let (part, distance) = (target(in_stream(&known[index])), copy.distance as usize);
                out.copy_within(part.start - distance..part.end - distance, part.start);
                add(known, part);
            }
        }
        Ok(())
    }
}

/// What the `parts` have in common with `span`. Those that end before it are dropped.
#[inline]
fn take_overlaps<'p>(
    parts: &mut &'p [Range<usize>],
    span: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + use<'p> {
    while parts.first().is_some_and(|part| part.end <= span.start) {
        *parts = &parts[1..];
    }
    let common = move |part: &Range<usize>| part.start.max(span.start)..part.end.min(span.end);
    parts.iter().map(common).take_while(|common| !common.is_empty())
}

/// Appends a `part` that starts after all others, or where the last ends.
#[inline]
pub fn add(parts: &mut Vec<Range<usize>>, part: Range<usize>) {
    match parts.last_mut().filter(|last| last.end == part.start) {
        Some(last) => last.end = part.end,
        None => parts.push(part),
    }
}
