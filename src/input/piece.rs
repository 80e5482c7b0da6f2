//! A job's share of the input, which its own thread reads if the input allows it.

use super::cursor::Cursor;
use super::{Input, Source};
use crate::block::Decoder;
use crate::buffer::Buffer;
use crate::error::Error;

/// A source of unknown length has to fill so much room before it gets more.
const FIRST_ROOM: usize = 64 << 10;

/// Some bytes of the input, and a margin after them.
#[derive(Default)]
pub struct Piece<'a> {
    buffer: Buffer,
    len: usize,
    /// Where the bytes are, if they have not been read yet.
    unread: Option<u64>,
    /// The bytes, if they lie in the caller's memory and not in the buffer.
    lent: Option<&'a [u8]>,
}

impl<'a> Piece<'a> {
    /// Takes the next `len` bytes, or all that are left, and gives their number.
    pub fn claim(&mut self, cursor: &mut Cursor<impl Source>, len: usize) -> Result<usize, Error> {
        (self.unread, self.lent) = (cursor.leap(len), None);
        self.len = if self.unread.is_some() { len } else { 0 };
        self.top_up(cursor, len)
    }

    /// Reads until it has `len` bytes or the source ends, and gives their number. After an error it keeps what has
    /// come, for another call with the same `len`.
    pub fn top_up(&mut self, cursor: &mut Cursor<impl Source>, len: usize) -> Result<usize, Error> {
        while self.len < len {
            // The byte beyond what is expected finds the end. So a small input does not get a whole chunk's room.
            let expected = cursor.known_rest().map_or(FIRST_ROOM, |rest| rest.min(len as u64) as usize + 1);
            let room = if self.len == 0 { expected.min(len) } else { self.len + 1 };
            if self.buffer.len() < room + Decoder::MARGIN {
                self.buffer.enlarge(if self.len == 0 { room } else { len } + Decoder::MARGIN, self.len);
            }
            let end = len.min(self.buffer.len() - Decoder::MARGIN);
            match cursor.read_some(&mut self.buffer[self.len..end])? {
                0 => break,
                more => self.len += more,
            }
        }
        Ok(self.len)
    }

    pub fn clear(&mut self) {
        (self.len, self.unread, self.lent) = (0, None, None);
    }

    /// Makes it `len` bytes that are still to be written, and gives them with their margin.
    pub fn room(&mut self, len: usize) -> &mut [u8] {
        (self.len, self.unread, self.lent) = (len, None, None);
        self.buffer.room(len + Decoder::MARGIN)
    }

    pub fn set(&mut self, bytes: &[u8]) {
        self.room(bytes.len())[..bytes.len()].copy_from_slice(bytes);
    }

    /// A piece with `bytes`, and room for `least` in all.
    pub fn copy_of(bytes: &[u8], least: usize) -> Self {
        let mut piece = Self::default();
        piece.room(least.max(bytes.len()));
        piece.set(bytes);
        piece
    }

    /// Appends `bytes` if its buffer has room, and says whether it had.
    pub fn append(&mut self, bytes: &[u8]) -> bool {
        let fits = self.lent.is_none() && self.len + bytes.len() + Decoder::MARGIN <= self.buffer.len();
        if fits {
            self.buffer[self.len..][..bytes.len()].copy_from_slice(bytes);
            self.len += bytes.len();
        }
        fits
    }

    /// The memory that it takes.
    pub fn taken(&self) -> usize {
        self.buffer.len()
    }

    /// Reads the bytes, if `claim` left that for later. Where they are in memory with a `margin`, they stay there.
    pub fn load(&mut self, input: &Input<'a>, margin: usize) -> Result<(), Error> {
        let Some(position) = self.unread.take() else { return Ok(()) };
        self.lent = input.lend(position, self.len, margin)?;
        match self.lent {
            Some(_) => Ok(()),
            None => input.read_exact_at(position, &mut self.buffer.room(self.len + Decoder::MARGIN)[..self.len]),
        }
    }

    /// Puts the bytes at the start of `buffer`, by an exchange if they are its own. It must then be claimed anew.
    pub fn move_to(&mut self, buffer: &mut Buffer) {
        match self.lent {
            Some(lent) => buffer.room(self.len)[..self.len].copy_from_slice(&lent[..self.len]),
            None => std::mem::swap(&mut self.buffer, buffer),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.with_margin()[..self.len]
    }

    pub fn with_margin(&self) -> &[u8] {
        self.lent.unwrap_or(&self.buffer)
    }
}
