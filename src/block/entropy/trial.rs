//! Writing the same bytes in several ways, and keeping the smallest.
//!
//! The encoder remembers codes for later planes, but the decoder never sees those of a candidate that is dropped. So
//! whatever may be dropped is written through a [`Trial`], which alone makes the encoder forget.

use crate::buffer::Buffer;

/// Whatever holds the entropy encoder.
pub trait Writer {
    /// Lets no plane from here on use the code of an earlier one.
    fn forget_codes(&mut self, _: Dropping);
    /// A stack of buffers for recycling.
    fn spares(&mut self) -> &mut Vec<Buffer>;
}

/// Proof that the caller is a trial.
pub struct Dropping(());

/// The best candidate so far.
pub struct Trial<'a> {
    out: &'a mut [u8],
    room: usize,
    written: Option<usize>,
}

impl<'a> Trial<'a> {
    /// Each candidate needs at most `room`, which `out` has.
    pub fn new(out: &'a mut [u8], room: usize) -> Self {
        Self { out, room, written: None }
    }

    /// Lets `write` make a candidate and give its size, or give up. Says whether it is the smallest so far.
    pub fn add<W: Writer>(&mut self, writer: &mut W, write: impl FnOnce(&mut W, &mut [u8]) -> Option<usize>) -> bool {
        let Some(best) = self.written else {
            self.written = write(writer, self.out);
            if self.written.is_none() {
                writer.forget_codes(Dropping(()));
            }
            return self.written.is_some();
        };
        // Neither candidate may use the other's codes.
        let mut spare = writer.spares().pop().unwrap_or_default();
        writer.forget_codes(Dropping(()));
        let smaller = write(writer, spare.room(self.room)).filter(|&written| written < best);
        writer.forget_codes(Dropping(()));
        if let Some(written) = smaller {
            self.out[..written].copy_from_slice(&spare[..written]);
            self.written = smaller;
        }
        writer.spares().push(spare);
        smaller.is_some()
    }

    /// The size of the smallest candidate, unless all gave up.
    pub fn written(&self) -> Option<usize> {
        self.written
    }
}
