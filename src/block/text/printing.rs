//! From a field's numbers to their text, in the decoder's memory.

use super::digits::{self, BATCH, PRINTED_ROOM, Printed, Spelling};
use super::limits::require;
use super::value::Placed;
use crate::block::numeric::records::Field;
use crate::block::numeric::records::values::Values;
use crate::error::Damage;
use crate::kernels::{Kernel, MAX_WIDTH, Word, with_word};

/// The most bytes that printing writes past the size of its block.
pub const PRINTED_MARGIN: usize = BATCH * PRINTED_ROOM;

/// Where a column has so many numbers for each in their range, all in that range are printed once and then looked up.
const NUMBERS_PER_TABLED: u64 = 3;

/// Such tables may take so many bytes in a block.
pub const TABLE_BYTES: usize = 256 << 10;

/// The room for printed numbers.
pub struct Printing<'a> {
    /// The size of the block, [`TABLE_BYTES`] and [`PRINTED_MARGIN`].
    pub bytes: &'a mut [u8],
    /// Where it starts in the decoder's memory.
    pub base: usize,
    pub len: usize,
    /// At least as many bytes as the tables so far have.
    pub tabled: usize,
}

/// Room for a batch of numbers on their way to digits.
pub struct Scratch {
    words: [u8; BATCH * MAX_WIDTH],
    numbers: [i64; BATCH],
    digits: digits::Scratch,
    table: Vec<Placed>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self { words: [0; _], numbers: [0; _], digits: digits::Scratch::default(), table: Vec::new() }
    }
}

/// Prints the numbers of one field.
pub struct Printer<'a, 'b> {
    pub kernel: &'a Kernel,
    pub field: &'a Field,
    pub form: &'a Spelling,
    pub scratch: &'a mut Scratch,
    pub printing: &'a mut Printing<'b>,
}

impl Printer<'_, '_> {
    /// Prints `numbers`, which are at least one, and puts where each is in `placed`.
    pub fn print_column(&mut self, numbers: &[u8], placed: &mut [Placed]) -> Result<(), Damage> {
        let mut table = std::mem::take(&mut self.scratch.table);
        match self.tabulate(numbers, &mut table)? {
            Some(least) => with_word!(self.field.size, look_up(numbers, least, &table, placed)),
            None => self.print(numbers, placed)?,
        }
        self.scratch.table = table;
        Ok(())
    }

    fn print(&mut self, numbers: &[u8], placed: &mut [Placed]) -> Result<(), Damage> {
        #[inline(always)]
        fn widen<W: Word>(words: &[u8], numbers: &mut [i64]) {
            numbers.iter_mut().zip(W::all(words)).for_each(|(number, word)| *number = word.signed());
        }
        let Self { kernel, field, form, scratch, printing } = self;
        for (numbers, placed) in numbers.chunks(BATCH * field.number_len()).zip(placed.chunks_mut(BATCH)) {
            let (words, wide) = (
                field.values.restore(kernel, field.size, numbers, &mut scratch.words),
                &mut scratch.numbers[..placed.len()],
            );
            kernel.compiled(
                #[inline(always)]
                || with_word!(field.size, widen(words, wide)),
            );
            let out =
                Printed { bytes: &mut printing.bytes[printing.len..], base: printing.base + printing.len, placed };
            printing.len += form.print(kernel, wide, &mut scratch.digits, out);
            // Each entry is in the block at least once.
            require(printing.len + PRINTED_MARGIN <= printing.bytes.len())?;
        }
        Ok(())
    }

    /// Fills `table` from the least of `numbers` to the greatest and gives the least, if they lie close enough together.
    fn tabulate(&mut self, numbers: &[u8], table: &mut Vec<Placed>) -> Result<Option<i64>, Damage> {
        #[inline(always)]
        fn bounds<W: Word>(numbers: &[u8]) -> (i64, i64) {
            let numbers = W::all(numbers).iter().map(|number| number.signed() as i32);
            let (least, greatest) = numbers.fold((i32::MAX, i32::MIN), |(a, b), number| (a.min(number), b.max(number)));
            (least.into(), greatest.into())
        }
        let size = self.field.size;
        if size > 4 || matches!(self.field.values, Values::Dictionary(_)) {
            return Ok(None);
        }
        let (least, greatest) = self.kernel.compiled(
            #[inline(always)]
            || with_word!(size, bounds(numbers)),
        );
        let longest = self.form.form().longest((1u64 << (8 * size)).ilog10() as usize + 1);
        let range = (greatest - least + 1) as u64;
        if range * NUMBERS_PER_TABLED > (numbers.len() / size) as u64
            || self.printing.tabled + range as usize * longest > TABLE_BYTES
        {
            return Ok(None);
        }
        self.printing.tabled += range as usize * longest;
        let all: Vec<u8> = (least..=greatest).flat_map(|number| number.to_le_bytes().into_iter().take(size)).collect();
        table.resize(all.len() / size, Placed::default());
        self.print(&all, table).map(|()| Some(least))
    }
}

/// Fills `placed` for as many `numbers` from a `table` that starts with the `least`.
fn look_up<W: Word>(numbers: &[u8], least: i64, table: &[Placed], placed: &mut [Placed]) {
    for (placed, number) in placed.iter_mut().zip(W::all(numbers)) {
        *placed = table[(number.signed() - least) as usize];
    }
}
