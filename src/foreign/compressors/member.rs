//! What the decoder of one member, frame or stream works with.

use std::io::{self, Read, Write};

use super::error::Stop;
use crate::error::Error;
use crate::foreign::output::RangeWriter;
use crate::input::{Cursor, Input};

/// Both fit a second-level cache, and the output is long beside the 32 KiB that an inflater keeps of it.
const INPUT_LEN: usize = 128 << 10;
pub const OUTPUT_LEN: usize = 512 << 10;

/// The input. The decoders disguise its errors and its end, so it remembers them.
pub struct Coded<'a> {
    cursor: Cursor<&'a Input<'a>>,
    buffer: Vec<u8>,
    /// The part of `buffer` that is still to be decoded.
    unread: std::ops::Range<usize>,
    /// Why a read gave less than it was asked for.
    pub shortfall: Option<Error>,
}

impl<'a> Coded<'a> {
    pub fn new(input: &'a Input<'a>) -> Self {
        Self { cursor: Cursor::new(input), buffer: vec![0; INPUT_LEN], unread: 0..0, shortfall: None }
    }

    pub fn position(&self) -> u64 {
        self.cursor.position() - self.unread.len() as u64
    }

    /// Shows at least `len` bytes, a small number, unless the input ends sooner. It waits for no more than those.
    pub fn peek(&mut self, len: usize) -> Result<&[u8], Error> {
        while self.unread.len() < len {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
            match self.cursor.read_some(&mut self.buffer[self.unread.end..])? {
                0 => break,
                more => self.unread.end += more,
            }
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    /// Shows at least one byte, where the member cannot end yet.
    pub fn more(&mut self) -> Result<&[u8], Error> {
        let at = self.position();
        Some(self.peek(1)?).filter(|bytes| !bytes.is_empty()).ok_or(Error::Truncated { at })
    }

    pub fn consume(&mut self, len: usize) {
        assert!(len <= self.unread.len());
        self.unread.start += len;
    }
}

impl Read for Coded<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        match self.more() {
            Ok(mut bytes) => bytes.read(out).inspect(|&len| self.consume(len)),
            Err(error) => {
                self.shortfall = Some(error);
                Err(io::ErrorKind::UnexpectedEof.into())
            }
        }
    }
}

/// The output.
pub struct Decoded<'a> {
    /// Decoders fill this.
    pub buffer: Vec<u8>,
    pub out: RangeWriter<&'a mut dyn Write>,
}

impl Decoded<'_> {
    /// Sends on the first `len` bytes of the buffer.
    pub fn put(&mut self, len: usize) -> Result<(), Stop> {
        self.out.put(&self.buffer[..len])?;
        if self.out.is_done() { Err(Stop::RangeIsDone) } else { Ok(()) }
    }
}

/// What one call of a decoder that works from slice to slice has done.
pub struct Progress {
    pub read: usize,
    pub written: usize,
    pub is_at_end: bool,
}

/// Calls `decode` with input and with room for output until the member ends.
pub fn drive(
    coded: &mut Coded,
    decoded: &mut Decoded,
    mut decode: impl FnMut(&[u8], &mut [u8]) -> Result<Progress, Stop>,
) -> Result<(), Stop> {
    let mut was_full = false;
    loop {
        // A decoder that filled its output may have more without another byte, which a live stream would wait for.
        let input = if was_full { coded.peek(0)? } else { coded.more()? };
        let Progress { read, written, is_at_end } = decode(input, &mut decoded.buffer)?;
        coded.consume(read);
        decoded.put(written)?;
        was_full = written == decoded.buffer.len();
        if is_at_end {
            return Ok(());
        }
    }
}
