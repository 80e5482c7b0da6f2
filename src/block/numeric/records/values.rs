//! From words to smaller numbers, where the words have a common divisor or few distinct values.

use super::quotients::{NUMBER_LEN, Quotient};
use crate::kernels::{Kernel, Word, with_word};

/// The most entries of a dictionary.
pub const MOST_ENTRIES: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    Plain,
    Scaled(Scale),
    /// A number is the place of its word in this list of words.
    Dictionary(Vec<u8>),
    Quotients(Quotient),
}

/// A word is `base` plus its number times `divisor`, which is not 0.
///
/// Multiplying by the divisor's odd part and rotating by its trailing zeros can both be undone whatever the word. So
/// nobody has to check that all words are multiples: one that is not just gets a large number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    pub base: u64,
    pub divisor: u64,
}

/// The greatest common divisor.
pub fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The bytes of an index into a dictionary of so many entries.
pub fn index_len(entries: usize) -> usize {
    if entries <= 256 { 1 } else { 2 }
}

/// At most [`MOST_ENTRIES`] distinct words, each with its place in the order of their arrival.
pub struct Places {
    pub words: Vec<u64>,
    /// Open addressing, with few slots in use, as a second probe is a mispredicted branch. A slot has a place. An
    /// empty one has 0, so the first word is found in any empty slot and needs none of its own.
    slots: Vec<u16>,
}

impl Places {
    const SLOTS_PER_WORD: usize = 16;
    const MOST_SLOTS: usize = 4 * MOST_ENTRIES;

    /// For `words`, which are distinct and at least one.
    pub fn new(words: Vec<u64>) -> Self {
        let slots = vec![0; (Self::SLOTS_PER_WORD * words.len()).next_power_of_two().clamp(4 << 10, Self::MOST_SLOTS)];
        let mut places = Self { words, slots };
        for place in 1..places.words.len() {
            if let Err(slot) = places.find(places.words[place]) {
                places.slots[slot] = place as u16;
            }
        }
        places
    }

    /// The place of `word`, or else the slot that would get it.
    #[inline(always)]
    pub fn find(&self, word: u64) -> Result<u16, usize> {
        let mut slot = ((word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize;
        loop {
            slot &= self.slots.len() - 1;
            match self.slots[slot] {
                place if self.words[usize::from(place)] == word => return Ok(place),
                0 => return Err(slot),
                _ => slot += 1,
            }
        }
    }

    /// Adds a `word` for which [`find`](Self::find) has just given this `slot`.
    pub fn add(&mut self, word: u64, slot: usize) {
        self.slots[slot] = self.words.len() as u16;
        self.words.push(word);
        if Self::SLOTS_PER_WORD / 2 * self.words.len() > self.slots.len() && self.slots.len() < Self::MOST_SLOTS {
            *self = Self::new(std::mem::take(&mut self.words));
        }
    }
}

/// A field's stage, ready to run.
pub struct Forward<'a> {
    values: &'a Values,
    word_len: usize,
    places: Option<Places>,
    /// The last number of quotients.
    last: i32,
}

impl<'a> Forward<'a> {
    pub fn new(values: &'a Values, word_len: usize) -> Self {
        fn list<W: Word>(entries: &[u8]) -> Places {
            Places::new(W::all(entries).iter().map(|entry| entry.unsigned()).collect())
        }
        let places = match values {
            Values::Dictionary(entries) => Some(with_word!(word_len, list(entries))),
            _ => None,
        };
        Self { values, word_len, places, last: 0 }
    }

    /// Starts `numbers` with those of `words`.
    pub fn apply(&mut self, kernel: &Kernel, words: &[u8], numbers: &mut [u8]) {
        let len = self.word_len;
        match (self.values, &self.places) {
            (&Values::Scaled(scale), _) => kernel.compiled(
                #[inline(always)]
                || with_word!(len, divide(scale, words, numbers)),
            ),
            (&Values::Quotients(quotient), _) => kernel.compiled(
                #[inline(always)]
                || match len {
                    4 => quotient.apply::<[u8; 4]>(words, numbers, &mut self.last),
                    _ => quotient.apply::<[u8; 8]>(words, numbers, &mut self.last),
                },
            ),
            (_, Some(places)) => with_word!(len, look_up(places, words, index_len(places.words.len()), numbers)),
            _ => numbers[..words.len()].copy_from_slice(words),
        }
    }
}

impl Values {
    /// Undoes [`Forward::apply`] for words of `len` bytes, in `room` if there is anything to do.
    pub fn restore<'a>(&self, kernel: &Kernel, len: usize, numbers: &'a [u8], room: &'a mut [u8]) -> &'a [u8] {
        match self {
            Self::Plain => numbers,
            &Self::Scaled(scale) => {
                kernel.compiled(
                    #[inline(always)]
                    || with_word!(len, multiply(scale, numbers, room)),
                );
                &room[..numbers.len()]
            }
            Self::Dictionary(entries) => with_word!(len, fetch(entries, numbers, room)),
            Self::Quotients(quotient) => {
                kernel.compiled(
                    #[inline(always)]
                    || match len {
                        4 => quotient.restore::<[u8; 4]>(numbers, room),
                        _ => quotient.restore::<[u8; 8]>(numbers, room),
                    },
                );
                &room[..numbers.len() / NUMBER_LEN * len]
            }
        }
    }
}

#[inline(always)]
fn divide<W: Word>(scale: Scale, words: &[u8], numbers: &mut [u8]) {
    let zeros = scale.divisor.trailing_zeros();
    let odd = scale.divisor >> zeros;
    // Newton's method doubles the right bits of the inverse modulo 2⁶⁴, and an odd number is its own modulo 8.
    let inverse = (0..5).fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))));
    let (base, inverse) = (W::wrap(scale.base as i64), W::wrap(inverse as i64));
    for (number, word) in W::all_mut(numbers).iter_mut().zip(W::all(words)) {
        *number = word.minus(base).times(inverse).rotate_left(64 - zeros);
    }
}

#[inline(always)]
fn multiply<W: Word>(scale: Scale, numbers: &[u8], words: &mut [u8]) {
    let zeros = scale.divisor.trailing_zeros();
    let (base, odd) = (W::wrap(scale.base as i64), W::wrap((scale.divisor >> zeros) as i64));
    for (word, number) in W::all_mut(words).iter_mut().zip(W::all(numbers)) {
        *word = number.rotate_left(zeros).times(odd).plus(base);
    }
}

fn look_up<W: Word>(places: &Places, words: &[u8], index_len: usize, indices: &mut [u8]) {
    let found = W::all(words).iter().map(|word| places.find(word.unsigned()).expect("a dictionary has all words"));
    match index_len {
        1 => indices.iter_mut().zip(found).for_each(|(index, place)| *index = place as u8),
        _ => indices.as_chunks_mut().0.iter_mut().zip(found).for_each(|(index, place)| *index = place.to_le_bytes()),
    }
}

/// All `indices` have passed [`are_within`].
fn fetch<'a, W: Word>(entries: &[u8], indices: &[u8], room: &'a mut [u8]) -> &'a [u8] {
    fn fetch_by<W: Word, Index: Word>(entries: &[W], indices: &[u8], words: &mut [W]) {
        words.iter_mut().zip(Index::all(indices)).for_each(|(word, index)| *word = entries[index.unsigned() as usize]);
    }
    let entries = W::all(entries);
    match index_len(entries.len()) {
        1 => fetch_by::<W, [u8; 1]>(entries, indices, W::all_mut(room)),
        _ => fetch_by::<W, [u8; 2]>(entries, indices, W::all_mut(room)),
    }
    &room[..indices.len() / index_len(entries.len()) * W::LEN]
}

/// Whether all `indices` name one of so many `entries`.
pub fn are_within(kernel: &Kernel, indices: &[u8], entries: usize) -> bool {
    let greatest = kernel.compiled(
        #[inline(always)]
        || match index_len(entries) {
            1 => indices.iter().copied().fold(0, u8::max).into(),
            _ => indices.as_chunks().0.iter().map(|&index| u16::from_le_bytes(index)).fold(0, u16::max),
        },
    );
    usize::from(greatest) < entries
}
