//! The list of a chunk's copies, to columns of numbers and back.

use std::ops::Range;

use crate::bits::varint;
use crate::container::format::reach::Reach;
use crate::error::Damage;

/// The fewest bytes in a copy.
pub const LEAST_LEN: usize = 8;

/// For gaps, lengths and changes of distance: the first byte of each varint, and then all their other bytes.
pub type Columns = [Vec<u8>; 6];

/// Bytes of a chunk that are those `distance` before them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Copy {
    pub at: u32,
    pub len: u32,
    pub distance: u64,
}

impl Copy {
    pub fn span(self) -> Range<usize> {
        self.at as usize..(self.at + self.len) as usize
    }

    fn lies_in(self, reach: Reach) -> bool {
        let (sources, from) =
            (reach.sources(self.at as usize, self.distance), reach.source(self.at as usize, self.distance));
        sources.start <= from && from + i64::from(self.len) <= sources.end
    }
}

/// The stretches of a chunk of `len` bytes before, between and after its `copies`. Together they are its remainder.
pub fn gaps(copies: &[Copy], len: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = [0].into_iter().chain(copies.iter().map(|copy| copy.span().end));
    starts.zip(copies.iter().map(|copy| copy.span().start).chain([len])).map(|(start, end)| start..end)
}

pub fn copied_len(copies: &[Copy]) -> usize {
    copies.iter().map(|copy| copy.len as usize).sum()
}

pub fn write(copies: &[Copy], columns: &mut Columns) {
    columns.iter_mut().for_each(Vec::clear);
    let mut last = 0;
    for (copy, gap) in copies.iter().zip(gaps(copies, 0)) {
        let change = copy.distance as i64 - std::mem::replace(&mut last, copy.distance as i64);
        let numbers = [gap.len() as u64, (copy.span().len() - LEAST_LEN) as u64, (change << 1 ^ change >> 63) as u64];
        for (number, [firsts, others]) in numbers.into_iter().zip(columns.as_chunks_mut().0) {
            let mut bytes = [0; varint::MAX_LEN];
            let len = varint::write(number, &mut bytes);
            firsts.push(bytes[0]);
            others.extend(&bytes[1..len]);
        }
    }
}

/// Replaces `copies` with those of a chunk of `len` bytes.
pub fn read(columns: &Columns, len: usize, reach: Reach, copies: &mut Vec<Copy>) -> Result<(), Damage> {
    let count = columns[0].len();
    if count == 0 || columns[2].len() != count || columns[4].len() != count {
        return Err(Damage::Copies);
    }
    let (mut others, mut distance, mut end) = ([1, 3, 5].map(|column| &columns[column][..]), 0u64, 0u64);
    copies.clear();
    for firsts in (0..count).map(|row| [0, 2, 4].map(|column| columns[column][row])) {
        let mut number = |column: usize| join(firsts[column], &mut others[column]).ok_or(Damage::Copies);
        let (gap, extra, zigzag) = (number(0)?, number(1)?, number(2)?);
        let at = end.saturating_add(gap);
        end = at.saturating_add(extra).saturating_add(LEAST_LEN as u64);
        if end > len as u64 {
            return Err(Damage::Copies);
        }
        let change = (zigzag >> 1) as i64 ^ -(zigzag as i64 & 1);
        distance = distance.checked_add_signed(change).ok_or(Damage::CopyDistance)?;
        let copy = Copy { at: at as u32, len: (end - at) as u32, distance };
        copies.push(Some(copy).filter(|&copy| copy.lies_in(reach)).ok_or(Damage::CopyDistance)?);
    }
    if others.iter().all(|rest| rest.is_empty()) { Ok(()) } else { Err(Damage::Copies) }
}

/// The varint that starts with `first` and goes on in `others`.
#[inline]
fn join(first: u8, others: &mut &[u8]) -> Option<u64> {
    if first < 0x80 {
        return Some(first.into());
    }
    let (high, len) = varint::read(others).filter(|(high, _)| (1..1 << 57).contains(high))?;
    *others = &others[len..];
    Some(high << 7 | u64::from(first & 0x7f))
}
