//! Writing one block in whichever of its three forms is the smallest (RFC 1951, 3.2.3).

use super::alphabet::{Counts, END_OF_BLOCK, EXTRA_BITS, FIXED_LENGTHS, MAIN, OFFSETS, SYMBOLS, Token};
use super::code::{MAX_CODE_LEN, cost, set_lengths};
use super::header::Header;
use super::pack::Table;
use crate::bits::low_first::Writer;
use crate::kernels::Kernel;

/// A block starts with a bit that says whether it is the last, and two for its form.
const START_BITS: usize = 3;

#[derive(Clone, Copy)]
enum Form {
    Stored,
    Fixed,
    Dynamic,
}

/// A stored block has its length and the complement of that, in 16 bits each.
const MAX_STORED: usize = u16::MAX as usize;
const STORED_LEN_BITS: usize = 32;

/// A writer overwrites so many bytes from its position on.
const MARGIN: usize = 8;

/// The blocks that have been written.
#[derive(Default)]
pub struct Blocks {
    /// Longer than what is written.
    room: Vec<u8>,
    bits: usize,
}

impl Blocks {
    pub fn clear(&mut self) {
        self.bits = 0;
    }

    /// Zeros fill the last byte.
    pub fn bytes(&self) -> &[u8] {
        &self.room[..self.bits.div_ceil(8)]
    }

    /// Adds a block for `bytes`, which have these `tokens` with these `counts`.
    pub fn add(&mut self, kernel: &Kernel, bytes: &[u8], tokens: &[Token], mut counts: Counts, is_last: bool) {
        counts[END_OF_BLOCK] = 1;
        let mut lengths = [0; SYMBOLS];
        [MAIN, OFFSETS]
            .into_iter()
            .for_each(|part| set_lengths(&counts[part.clone()], MAX_CODE_LEN, &mut lengths[part]));
        let header = Header::new(&lengths);
        let (dynamic, fixed) = (header.bits + cost(&counts, &lengths), cost(&counts, &FIXED_LENGTHS));
        let bits = START_BITS + dynamic.min(fixed) + cost(&counts, &EXTRA_BITS);
        if self.stored_bits(bytes.len()) <= bits {
            return self.add_stored(bytes, is_last);
        }
        let (form, lengths) = if fixed <= dynamic { (Form::Fixed, &FIXED_LENGTHS) } else { (Form::Dynamic, &lengths) };
        let (table, expected) = (Table::new(lengths), self.bits + bits);
        let mut out = self.start(form, is_last, bits);
        if let Form::Dynamic = form {
            header.write(&mut out);
        }
        self.bits = kernel.compiled(
            #[inline(always)]
            move || {
                // As a local value, the writer stays in registers.
                let mut out = out;
                table.pack(tokens, &mut out);
                table.pack(&[END_OF_BLOCK as Token], &mut out);
                out.position()
            },
        );
        debug_assert_eq!(self.bits, expected);
    }

    /// Adds an empty stored block, which ends on a byte and makes every inflater give out all that it has.
    pub fn flush(&mut self) {
        self.add_stored(&[], false);
    }

    fn stored_bits(&self, len: usize) -> usize {
        let (blocks, first_start) = (len.div_ceil(MAX_STORED).max(1), (self.bits + START_BITS).next_multiple_of(8));
        first_start - self.bits + (blocks - 1) * 8 + blocks * STORED_LEN_BITS + 8 * len
    }

    fn add_stored(&mut self, mut bytes: &[u8], is_last: bool) {
        loop {
            let part = bytes.split_off(..bytes.len().min(MAX_STORED)).unwrap_or_default();
            let bits = self.stored_bits(part.len());
            let start = self.start(Form::Stored, is_last && bytes.is_empty(), bits).position().div_ceil(8);
            let len = part.len() as u16;
            let (head, body) = self.room[start..].split_at_mut(STORED_LEN_BITS / 8);
            head.copy_from_slice([len, !len].map(u16::to_le_bytes).as_flattened());
            body[..part.len()].copy_from_slice(part);
            self.bits += bits;
            if bytes.is_empty() {
                return;
            }
        }
    }

    /// Makes room for a block of so many `bits`, and writes its first three.
    fn start(&mut self, form: Form, is_last: bool, bits: usize) -> Writer<'_> {
        self.room.resize(self.room.len().max((self.bits + bits) / 8 + MARGIN), 0);
        let mut out = Writer::at(&mut self.room, self.bits);
        out.put(u64::from(is_last) | (form as u64) << 1, START_BITS as u32);
        out
    }
}
