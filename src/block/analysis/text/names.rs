//! Which holes share a column: those that have the same name.

use std::collections::HashMap;

use super::style::{Style, Whole};
use crate::block::text::limits::MOST_COLUMNS;

/// The column of values that have no other.
pub const OTHERS: u16 = 0;

/// After so many holes without a word between them, the rest are taken for one array.
const LONGEST_TUPLE: usize = 64;

#[derive(Default)]
pub struct Names {
    columns: HashMap<u64, u16>,
    /// How often each word has named a hole of this template.
    uses: HashMap<u64, u64>,
}

fn hash(seed: u64, number: u64) -> u64 {
    (seed.rotate_left(26) ^ number).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Names {
    pub fn clear(&mut self) {
        self.columns.clear();
    }

    /// The columns so far, [`OTHERS`] included.
    pub fn count(&self) -> usize {
        self.columns.len() + 1
    }

    /// Gives the `holes` of a template their columns. Each comes with the literal before it.
    ///
    /// A field is named by its place and by the number of fields. Any other hole is named by the last word before it, by
    /// how often that has come in the template, and by the punctuation since.
    pub fn assign<'a>(&mut self, style: Style, holes: impl ExactSizeIterator<Item = (&'a [u8], &'a mut u16)>) {
        let (count, mut name, mut since_word) = (holes.len() as u64, 0, 0);
        self.uses.clear();
        for (place, (literal, column)) in holes.enumerate() {
            let fold = |seed: u64, bytes: &[u8]| {
                bytes.iter().filter(|&&byte| byte != b' ').fold(seed, |name, &byte| hash(name, byte.into()))
            };
            let end = literal.iter().rposition(u8::is_ascii_alphabetic);
            match (style, end) {
                (Style::Fields { .. }, _) => name = hash(hash(0, count), place as u64),
                (Style::Words(words), Some(end)) if words.whole != Whole::Reads => {
                    let is_apart = |byte: &u8| !byte.is_ascii_alphanumeric() && *byte != b'_';
                    let word =
                        fold(1, &literal[literal[..end].iter().rposition(is_apart).map_or(0, |at| at + 1)..=end]);
                    let uses = self.uses.entry(word).or_default();
                    *uses += 1;
                    (name, since_word) = (hash(word, *uses), 0);
                }
                _ if since_word < LONGEST_TUPLE => (name, since_word) = (fold(hash(name, 0), literal), since_word + 1),
                _ => {}
            }
            let next = self.count();
            *column = match self.columns.get(&name) {
                Some(&column) => column,
                None if next < MOST_COLUMNS => *self.columns.entry(name).or_insert(next as u16),
                None => OTHERS,
            };
        }
    }
}
