//! The past bytes of a stream that copies come from: the newest in memory, the others in a temporary file, and before
//! them all the base of a patch.
//!
//! A position is an offset in the stream. Those of the base are negative.

use std::collections::VecDeque;
use std::fs::File;
use std::mem;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use crate::error::Error;
use crate::input::{Base, Piece, read_exact_at};
use crate::memory::Footprint;
use crate::platform;
use crate::turns::lock;

/// Shorter chunks are gathered in segments of this size.
const LEAST_SEGMENT: usize = 64 << 10;

/// So much stays in memory without a look at the budget.
const ALWAYS_HELD: u64 = 256 << 10;

/// So many buffers wait for their next chunk.
const MOST_SPARES: usize = 4;

/// A file is read in pages, of which a few are kept.
const PAGE: i64 = 16 << 10;
const KEPT_PAGES: usize = 4;

/// Bytes of the stream that follow one another.
pub struct Segment<'a> {
    start: i64,
    pub piece: Piece<'a>,
}

impl Segment<'_> {
    fn span(&self) -> Range<i64> {
        self.start..self.start + self.piece.bytes().len() as i64
    }
}

pub struct Window<'a> {
    /// How far back a copy may reach into the stream. The file is a ring of this size.
    pub len: u64,
    pub base: Option<&'a Base>,
    footprint: Footprint,
    memory: Mutex<Memory<'a>>,
    file: OnceLock<File>,
}

#[derive(Default)]
struct Memory<'a> {
    /// In order. Where nothing was put there are gaps, which nobody reads.
    segments: VecDeque<Arc<Segment<'a>>>,
    /// What their buffers take.
    held: u64,
    longest: usize,
    /// The buffers that left last, for the next chunks.
    spares: Vec<Piece<'a>>,
    /// Where the last bytes end that went to the file.
    filed: i64,
}

impl<'a> Window<'a> {
    /// `footprint` is that of the work around it, which has the first claim on memory.
    pub fn new(len: u64, base: Option<&'a Base>, footprint: Footprint) -> Self {
        let len = len.max(1).next_multiple_of(PAGE as u64);
        Self { len, base, footprint, memory: Mutex::default(), file: OnceLock::new() }
    }

    /// Keeps the chunk at `offset`, which lies after all others. If it takes the buffer of `piece` and does not copy
    /// it, `piece` is left without one and the result has the bytes.
    pub fn keep(&self, offset: u64, piece: &mut Piece<'a>) -> Option<Arc<Segment<'a>>> {
        let (memory, start, len) = (&mut *lock(&self.memory), offset as i64, piece.bytes().len());
        memory.longest = memory.longest.max(len);
        let is_taken = len >= LEAST_SEGMENT && piece.taken() <= len + len / 2;
        let last = memory.segments.back_mut().and_then(Arc::get_mut).filter(|last| last.span().end == start);
        if !is_taken && last.is_some_and(|last| last.piece.append(piece.bytes())) {
            return None;
        }
        let piece = match is_taken {
            true => mem::take(piece),
            false => Piece::copy_of(piece.bytes(), LEAST_SEGMENT),
        };
        memory.held += piece.taken() as u64;
        memory.segments.push_back(Arc::new(Segment { start, piece }));
        memory.segments.back().filter(|_| is_taken).cloned()
    }

    /// Gives a `piece` that has no buffer one that has left the window.
    pub fn recycle(&self, piece: &mut Piece<'a>) {
        if piece.taken() == 0 {
            *piece = lock(&self.memory).spares.pop().unwrap_or_default();
        }
    }

    /// Says that the chunks before `offset` are done. What no later one can reach is dropped, and what the budget has no
    /// room for goes to the file.
    pub fn advance(&self, offset: u64) -> Result<(), Error> {
        let (memory, offset) = (&mut *lock(&self.memory), offset as i64);
        let oldest = offset - self.len as i64;
        // Chunks that are still being worked on count as their threads' memory.
        let in_work = memory.segments.iter().rev().take_while(|segment| segment.span().end > offset);
        let in_work: u64 = in_work.map(|segment| segment.piece.taken() as u64).sum();
        while let Some(first) = memory.segments.front().filter(|first| first.span().end <= offset) {
            let is_spilled = first.span().end > oldest;
            if is_spilled {
                let allowed = || self.footprint.window(memory.longest).min(2 * (self.len + memory.longest as u64));
                if memory.held - in_work <= ALWAYS_HELD || memory.held - in_work <= allowed() {
                    break;
                }
                let from = first.start.max(oldest);
                self.write_file(from, &first.piece.bytes()[(from - first.start) as usize..])?;
                memory.filed = first.span().end;
            }
            memory.held -= first.piece.taken() as u64;
            // Where memory is short, it is better given back.
            if let Some(gone) = memory.segments.pop_front().and_then(Arc::into_inner).filter(|_| !is_spilled) {
                memory.spares.truncate(MOST_SPARES - 1);
                memory.spares.push(gone.piece);
            }
        }
        Ok(())
    }

    fn write_file(&self, position: i64, bytes: &[u8]) -> Result<(), Error> {
        if self.file.get().is_none() {
            _ = self.file.set(platform::temporary_file().map_err(Error::Window)?);
        }
        let at = position as u64 % self.len;
        let (before_end, wrapped) = bytes.split_at((self.len - at).min(bytes.len() as u64) as usize);
        let write = |file: &File| {
            platform::write_all_at(file, at, before_end).and_then(|()| platform::write_all_at(file, 0, wrapped))
        };
        self.file.get().map_or(Ok(()), write).map_err(Error::Window)
    }

    /// The first position of the base, or 0.
    pub fn start(&self) -> i64 {
        self.base.map_or(0, |base| -(base.id.len as i64))
    }

    /// Reads the page around `position`, as far as the base or the bytes in the file go. Gives where it starts.
    fn read_page(&self, position: i64, filed: i64, page: &mut Vec<u8>) -> Result<i64, Error> {
        let aligned = position - position.rem_euclid(PAGE);
        let start = aligned.max(self.start());
        page.resize(((aligned + PAGE).min(filed) - start).max(0) as usize, 0);
        match (self.base, self.file.get()) {
            (Some(base), _) if position < 0 => base.read((start - self.start()) as u64, page)?,
            (_, Some(file)) if position < filed => match read_exact_at(file, start as u64 % self.len, page) {
                // The page ends in a gap, after the last bytes that were ever written.
                Err(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {}
                outcome => outcome.map_err(Error::Window)?,
            },
            _ => return Err(Error::WorkerFailed),
        }
        Ok(start)
    }
}

/// One chunk's way into a window. It remembers where it read last.
pub struct Lookback<'w, 'a> {
    pub window: &'w Window<'a>,
    segment: Option<Arc<Segment<'a>>>,
    /// Each with its start, the one that was used last first.
    pages: Vec<(i64, Vec<u8>)>,
}

impl<'w, 'a> Lookback<'w, 'a> {
    pub fn new(window: &'w Window<'a>) -> Self {
        Self { window, segment: None, pages: Vec::new() }
    }

    /// Some bytes that follow one another, and which of them is the one at `position`. That one must have been kept,
    /// and be in reach. The others are right only if they are too.
    #[inline]
    pub fn around(&mut self, position: i64) -> Result<(&[u8], usize), Error> {
        let has = |(start, page): &(i64, Vec<u8>)| (*start..start + page.len() as i64).contains(&position);
        if !self.segment.as_ref().is_some_and(|segment| segment.span().contains(&position)) {
            match self.pages.iter().position(has) {
                Some(index) => (self.segment, ()) = (None, self.pages[..=index].rotate_right(1)),
                None => self.fetch(position)?,
            }
        }
        let (start, bytes) = match &self.segment {
            Some(segment) => (segment.start, segment.piece.bytes()),
            None => (self.pages[0].0, &self.pages[0].1[..]),
        };
        Ok((bytes, (position - start) as usize))
    }

    /// Fills `out` with the bytes from `position` on.
    pub fn read(&mut self, mut position: i64, mut out: &mut [u8]) -> Result<(), Error> {
        while !out.is_empty() {
            let (bytes, at) = self.around(position)?;
            let len = out.len().min(bytes.len() - at);
            out[..len].copy_from_slice(&bytes[at..at + len]);
            (position, out) = (position + len as i64, &mut out[len..]);
        }
        Ok(())
    }

    fn fetch(&mut self, position: i64) -> Result<(), Error> {
        let memory = lock(&self.window.memory);
        let index = memory.segments.partition_point(|segment| segment.span().end <= position);
        self.segment = memory.segments.get(index).filter(|segment| segment.start <= position).cloned();
        let filed = memory.filed;
        drop(memory);
        if self.segment.is_none() {
            let mut page = if self.pages.len() < KEPT_PAGES { None } else { self.pages.pop() }.unwrap_or_default().1;
            self.pages.insert(0, (self.window.read_page(position, filed, &mut page)?, page));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_in_work_push_nothing_out_to_the_file() {
        let window = Window::new(1 << 20, None, Footprint::NONE);
        for index in 0..40 {
            window.keep(index << 18, &mut Piece::copy_of(&[index as u8; 1 << 18], 0));
        }
        let mut byte = [0];
        window.advance(6 << 18).and_then(|()| Lookback::new(&window).read(2 << 18, &mut byte)).unwrap();
        assert!(byte == [2] && window.file.get().is_none() && lock(&window.memory).segments.len() == 38);
    }
}
