//! Whether a field's words have a common divisor, or few distinct values.

use super::Settings;
use super::decimals;
use crate::block::entropy::sample;
use crate::block::numeric::records::values::{Places, Scale, Values, gcd};
use crate::block::numeric::records::{Field, width};

/// The words of a sample, for a record of one word. Wider records have fewer, down to a quarter.
const SAMPLE: usize = 512;

/// A divisor is looked for among so many words at a time, so that a stray word spoils only its own group.
const GROUP: usize = 8;

/// A divisor may leave one word in so many with a remainder.
const STRAYS: usize = 24;

/// A dictionary has at most one entry for so many words.
const WORDS_PER_ENTRY: usize = 4;

/// Among more fields than this, short words gain too little from a dictionary for the time that it takes.
const FEW_FIELDS: usize = 4;

/// One field of all records.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    /// From the field of the first record on.
    bytes: &'a [u8],
    width: usize,
    pub count: usize,
    pub field: &'a Field,
}

/// The `fields` of `records` with their divisors, and then the same with dictionaries, if any field can have one of
/// at `most` so many entries. Last come those with quotients for all floats that are decimals.
pub fn choices(records: &[u8], fields: Vec<Field>, most: usize, settings: &Settings) -> Vec<Vec<Field>> {
    let [mut scaled, mut listed, mut decimal] = [(); 3].map(|()| fields.clone());
    // Lone bytes among others are flags, or colours that must keep their distances.
    for (index, words) in
        Words::of_each(records, &fields).enumerate().filter(|(_, words)| words.field.size > 1 || fields.len() == 1)
    {
        let mut sample = words.sample((SAMPLE / fields.len()).max(SAMPLE / 4));
        let scale = scale(&sample, words.field);
        let quotient = settings.has_decimals.then(|| decimals::quotient(&sample, words.field.size)).flatten();
        let may_be_listed = most > 0 && (words.field.size >= 4 || fields.len() <= FEW_FIELDS);
        let entries = (may_be_listed && have_gaps(&mut sample, scale)).then(|| words.dictionary(most)).flatten();
        scaled[index].values = scale.map_or(Values::Plain, Values::Scaled);
        listed[index].values = entries.map_or(scaled[index].values.clone(), Values::Dictionary);
        decimal[index].values = quotient.map_or(listed[index].values.clone(), Values::Quotients);
    }
    let mut choices = vec![scaled, listed, decimal];
    choices.dedup();
    choices
}

/// How many values words have, as far as a sample shows.
#[derive(Clone, Copy)]
pub struct Variety {
    /// The distinct words of the sample, if they have gaps.
    distinct: Option<usize>,
    divisor: Option<u64>,
    is_decimal: bool,
}

impl Variety {
    /// That of the first of `fields`.
    pub fn of(records: &[u8], fields: &[Field], settings: &Settings) -> Self {
        let mut sample = Words::first(records, width(fields), &fields[0]).sample(SAMPLE / 2);
        let is_decimal = settings.has_decimals && decimals::quotient(&sample, fields[0].size).is_some();
        let (divisor, has_gaps) = (scale(&sample, &fields[0]).map(|scale| scale.divisor), have_gaps(&mut sample, None));
        sample.dedup();
        Self { distinct: has_gaps.then_some(sample.len()), divisor, is_decimal }
    }

    /// Whether [`choices`] is likely to find decimals, a divisor, or a dictionary of at `most` so many entries.
    pub fn is_special(self, most: usize) -> bool {
        self.is_decimal || self.divisor.is_some() || self.distinct.is_some_and(|distinct| distinct <= most * 2 / 3)
    }

    /// The index of the first of `all` that is as small as any, give or take the sample's noise.
    pub fn least(all: &[Self]) -> usize {
        let fewest = all.iter().filter_map(|one| one.distinct).min();
        let rank = |one: &Self| {
            let has_more =
                fewest.is_some_and(|fewest| one.distinct.is_none_or(|distinct| distinct > fewest * 9 / 8 + 8));
            // A power of two may be no more than a constant byte of the word before.
            (!one.is_decimal, has_more, one.divisor.is_none_or(u64::is_power_of_two))
        };
        (0..all.len()).min_by_key(|&index| rank(&all[index])).unwrap_or(0)
    }
}

/// Whether some records of `width` bytes, which is the size of a word, come up again, wherever they start.
pub fn recur(records: &[u8], width: usize) -> bool {
    let field = Field::plain(width, false);
    (0..width).any(|head| {
        let mut sample = Words::first(&records[head..], width, &field).sample(SAMPLE / 2);
        sample.sort_unstable();
        sample.windows(2).filter(|pair| pair[0] == pair[1]).count() > 3
    })
}

impl<'a> Words<'a> {
    /// The `field` that starts `records` of `width` bytes.
    pub fn first(records: &'a [u8], width: usize, field: &'a Field) -> Self {
        Self::at(records, 0, width, field)
    }

    /// The same for one that starts at `offset`.
    pub fn at(records: &'a [u8], offset: usize, width: usize, field: &'a Field) -> Self {
        Self { bytes: &records[offset..], width, count: records.len() / width, field }
    }

    pub fn of_each(records: &'a [u8], fields: &'a [Field]) -> impl Iterator<Item = Self> {
        let (width, mut offset) = (width(fields), 0);
        fields.iter().map(move |field| {
            offset += field.size;
            Self::at(records, offset - field.size, width, field)
        })
    }

    /// The eight bytes that start with the word of this `record`.
    #[inline(always)]
    fn eight(self, record: usize) -> u64 {
        let bytes = &self.bytes[record * self.width..];
        let padded = || std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
        u64::from_le_bytes(bytes.first_chunk().copied().unwrap_or_else(padded))
    }

    /// The word that starts `eight` bytes, as a signed number.
    #[inline(always)]
    fn number(self, eight: u64) -> i64 {
        let unused = 64 - 8 * self.field.size as u32;
        (if self.field.big_endian { eight.swap_bytes() } else { eight << unused }) as i64 >> unused
    }

    #[inline(always)]
    pub fn get(self, record: usize) -> i64 {
        self.number(self.eight(record))
    }

    /// The eight bits from bit `shift` up, or the top eight, of all but the last of `len` words from word `first` on.
    pub fn eight_bits(self, shift: u32, first: usize, len: usize) -> Vec<u8> {
        let Field { size, big_endian, .. } = *self.field;
        let low = (shift as usize / 8).min(size - 2);
        let (at, turn) = if big_endian { (size - 2 - low, 8) } else { (low, 0) };
        let (mut bits, turn) = (vec![0; len - 1], turn + (shift - 8 * low as u32).min(8));
        for (bits, pair) in bits.iter_mut().zip(self.bytes[first * self.width + at..].chunks_exact(self.width.max(2))) {
            *bits = u16::from_le_bytes([pair[0], pair[1]]).rotate_right(turn) as u8;
        }
        bits
    }

    pub fn sample(self, len: usize) -> Vec<i64> {
        sample::starts(self.count, len.min(self.count), 1).map(|record| self.get(record)).collect()
    }

    /// All distinct words in rising order, unless they are too many.
    fn dictionary(self, most: usize) -> Option<Vec<u8>> {
        // Words are told apart as they lie in memory, and only the distinct ones are read as numbers.
        let (most, mask) = (most.min(self.count / WORDS_PER_ENTRY), u64::MAX >> (64 - 8 * self.field.size));
        let mut places = Places::new(vec![self.eight(0) & mask]);
        let mut record = 0;
        while record < self.count {
            record += known_words(&places, &self.bytes[record * self.width..], self.width, mask);
            let word = self.eight(record.min(self.count - 1)) & mask;
            record += 1;
            if let Err(slot) = places.find(word) {
                // Words that are this often new so early will be too many.
                if places.words.len() >= most.min(most / 2 + record / WORDS_PER_ENTRY) {
                    return None;
                }
                places.add(word, slot);
            }
        }
        let mut entries: Vec<i64> = places.words.iter().map(|&word| self.number(word)).collect();
        // Negative floats fall as their bits rise, and lie far from -1. Short words are unsigned if they keep off it.
        let len = self.field.word_len();
        let (unused, top) = (64 - 8 * len as u32, entries.iter().copied().filter(|&word| word < 0).max().unwrap_or(-1));
        let sign_only = (top << unused) >> 57 != -1;
        match len {
            4 | 8 if sign_only => entries
                .sort_unstable_by_key(|&word| if word < 0 { (word << unused) ^ i64::MAX } else { word << unused }),
            1 | 2 if sign_only || len == 1 => entries.sort_unstable_by_key(|&word| word as u64),
            _ => entries.sort_unstable(),
        }
        Some(entries.iter().flat_map(|word| word.to_le_bytes().into_iter().take(len)).collect())
    }
}

/// How many words at the start of `bytes` are in `places`. It may stop short of the last few.
#[inline(never)]
fn known_words(places: &Places, mut bytes: &[u8], width: usize, mask: u64) -> usize {
    let mut count = 0;
    while let Some((eight, rest)) = bytes.first_chunk().zip(bytes.get(width..))
        && places.find(u64::from_le_bytes(*eight) & mask).is_ok()
    {
        (bytes, count) = (rest, count + 1);
    }
    count
}

/// The divisor of nearly all differences within `sample`.
fn scale(sample: &[i64], field: &Field) -> Option<Scale> {
    // Words that are far apart in the sample seldom share a factor by chance.
    let groups = sample.len() / GROUP;
    let of_group = |group: usize| {
        let differences = sample[group..].iter().step_by(groups).map(|word| word.abs_diff(sample[group]));
        differences.fold(0, |divisor, difference| if divisor == 1 { 1 } else { gcd(difference, divisor) })
    };
    // The first groups may have a part of a file's header.
    let tried =
        (groups / 3..groups).map(|group| (of_group(group), sample[group])).filter(|&(divisor, _)| divisor != 0).take(4);
    let mut tried: Vec<(u64, i64)> = tried.filter(|&(divisor, _)| divisor > 1).collect();
    tried.sort_unstable_by(|a, b| b.cmp(a));
    tried.dedup_by_key(|&mut (divisor, _)| divisor);
    tried.into_iter().find_map(|(divisor, member)| {
        let varied = sample.iter().filter(|&&word| word != member).count();
        let mut strays = sample.iter().filter(|word| word.abs_diff(member) % divisor != 0);
        if varied < 2 * GROUP || strays.nth(varied / STRAYS).is_some() {
            return None;
        }
        let members = sample.iter().copied().filter(|word| word.abs_diff(member) % divisor == 0).collect();
        Some(Scale { base: base(members, divisor, 8 * field.word_len() as u32), divisor })
    })
}

/// A base for these `members`, words of so many `bits` that are multiples of `divisor` apart.
///
/// Quotients wrap at the base, so it lies in the widest gap between the words, which may be that around the ends of
/// their range. It stays near enough to keep the quotients small.
fn base(mut members: Vec<i64>, divisor: u64, bits: u32) -> u64 {
    members.sort_unstable();
    let (span, mask) = (members[0].abs_diff(members[members.len() - 1]), u64::MAX >> (64 - bits));
    let gaps = members.windows(2).map(|pair| (pair[0].abs_diff(pair[1]), pair[1]));
    let (gap, above) = gaps.fold((mask - span, members[0]), Ord::max);
    (above as u64).wrapping_sub((gap / 2).min(span) / divisor * divisor) & mask
}

/// Whether words come up again, but seldom does the next possible word. It sorts the `sample`.
fn have_gaps(sample: &mut [i64], scale: Option<Scale>) -> bool {
    sample.sort_unstable();
    let repeated = sample.chunk_by(|a, b| a == b).filter(|equal| equal.len() > 1).count();
    let distinct = sample.chunk_by(|a, b| a == b).count();
    let step = scale.map_or(1, |scale| scale.divisor);
    let adjacent = sample.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) == step).count();
    // Without gaps, a thin sample has twice as many adjacent words as repeated ones, and a thick one as many.
    (repeated >= 4 || (2..sample.len() / 8).contains(&distinct)) && 3 * adjacent < 2 * repeated
}
