//! A chunk on its way out.

use std::mem;
use std::ops::Range;

use super::decoder::Decoder;
use crate::container::far::copies::{Copy, gaps};
use crate::container::format::chunk::Chunk;
use crate::error::{Error, Fault};
use crate::input::{Input, Piece};

#[derive(Default)]
pub struct Job<'a> {
    pub chunk: Option<Chunk>,
    pub coded: Piece<'a>,
    /// The parts of the chunk that are wanted or that later chunks copy, in order.
    pub needed: Vec<Range<usize>>,
    /// The part that is to be given out.
    pub wanted: Range<usize>,
    /// Whether later chunks may copy from it.
    pub is_source: bool,
    /// Once it is decoded: its bytes, and the copies that they still lack.
    pub out: Piece<'a>,
    pub copies: Vec<Copy>,
    /// What was wrong with a chunk of which nothing is wanted. It matters only if a copy leads there.
    pub fault: Option<Fault>,
    /// Once it is assembled: the parts that are there and verified, in order.
    pub known: Vec<Range<usize>>,
}

impl<'a> Job<'a> {
    /// Reads the payload, if that was left for later, and decodes it.
    pub fn load_and_decode(&mut self, input: &Input<'a>, decoder: &mut Decoder) -> Result<(), Error> {
        self.coded.load(input, Decoder::MARGIN)?;
        self.decode(decoder)
    }

    /// Does all that needs no other chunk's bytes.
    pub fn decode(&mut self, decoder: &mut Decoder) -> Result<(), Error> {
        let Some(chunk) = &self.chunk else { return Ok(()) };
        let (coded, len) = (self.coded.with_margin(), chunk.header.uncoded);
        self.copies.clear();
        self.fault = if chunk.has_copies() {
            let touches_gap = |copies: &[Copy]| {
                let mut gaps = gaps(copies, len).filter(|gap| !gap.is_empty()).peekable();
                self.needed.iter().any(|part| {
                    while gaps.next_if(|gap| gap.end <= part.start).is_some() {}
                    gaps.peek().is_some_and(|gap| gap.start < part.end)
                })
            };
            let is_whole = self.needed.first() == Some(&(0..len));
            let out = self.out.room(len);
            decoder.decode_with_copies(chunk, coded, &mut self.copies, |copies| {
                (is_whole || touches_gap(copies)).then_some(out)
            })
        } else if chunk.is_stored() {
            decoder.decode(chunk, coded, &mut []).map(|()| mem::swap(&mut self.coded, &mut self.out))
        } else {
            decoder.decode(chunk, coded, self.out.room(len))
        }
        .err();
        self.fault
            .filter(|_| !self.wanted.is_empty() || chunk.window == 0)
            .map_or(Ok(()), |fault| Err(fault.at(chunk.at)))
    }

    /// For a chunk without copies: puts the wanted bytes at the start of `out` and gives their number. If there is a
    /// margin after them, they are decoded right there. The length of `out` tells the decoder whether to prefetch.
    pub fn decode_to(&mut self, input: &Input<'a>, decoder: &mut Decoder, out: &mut [u8]) -> Result<usize, Error> {
        let len = self.wanted.len();
        self.coded.load(input, Decoder::MARGIN)?;
        match &self.chunk {
            Some(chunk) if !chunk.is_stored() && len == chunk.header.uncoded && out.len() >= len + Decoder::MARGIN => {
                decoder.decode(chunk, self.coded.with_margin(), out).map_err(|fault| fault.at(chunk.at))?;
            }
            _ => self.decode(decoder).map(|()| out[..len].copy_from_slice(self.bytes()))?,
        }
        Ok(len)
    }

    /// The wanted bytes.
    pub fn bytes(&self) -> &[u8] {
        if self.wanted.is_empty() { &[] } else { &self.out.bytes()[self.wanted.clone()] }
    }

    pub fn shares_model(&self) -> bool {
        self.chunk.as_ref().is_some_and(|chunk| chunk.shares_model)
    }

    /// Whether all of the chunk is there.
    pub fn is_whole(&self) -> bool {
        self.chunk.as_ref().is_some_and(|chunk| self.known.first() == Some(&(0..chunk.header.uncoded)))
    }
}
