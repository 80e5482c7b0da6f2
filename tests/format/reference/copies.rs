//! "Chunks with copies".

use super::bits::{Source, crc};
use super::{Part, Result, Rule, Used, block, must, note_if};

/// What a chunk's copies may come from.
pub struct Past<'a> {
    pub base: &'a [u8],
    pub content: &'a [u8],
    pub window: u64,
}

pub fn decode(payload: &[u8], uncoded: usize, chunk_crc: u32, past: &Past, used: &mut Used) -> Result<Vec<u8>> {
    let mut source = Source::payload(payload);
    let (columns_crc, remainder_crc) = (source.u32()?, source.u32()?);
    let crc_of = |bytes: &[u8]| crc(&[&chunk_crc.to_le_bytes(), bytes].concat());

    let mut columns = Vec::new();
    for most in [1, 9, 1, 9, 1, 9].map(|times| times * (uncoded / 8) as u64) {
        let size = source.varint()?;
        must(size <= most, Rule::ColumnSize)?;
        let saved = if size == 0 { 0 } else { source.varint()? };
        must(size == 0 || saved < size, Rule::ColumnSaved)?;
        note_if(used, saved > 0, Part::CodedColumn);
        columns.push(stored_or_blocks(source.bytes((size - saved) as usize)?, size as usize, used)?);
    }
    must(crc_of(&columns.concat()) == columns_crc, Rule::ColumnsCrc)?;
    let copies = list(&columns, uncoded, past, used)?;

    let size = uncoded - copies.iter().map(|copy| copy.len).sum::<usize>();
    must(source.rest.len() <= size, Rule::RemainderSize)?;
    note_if(used, source.rest.len() < size, Part::CodedRemainder);
    let remainder = stored_or_blocks(source.rest, size, used)?;
    must(crc_of(&remainder) == remainder_crc, Rule::RemainderCrc)?;

    let (mut all, mut remainder) = ([past.base, past.content].concat(), remainder.into_iter());
    for Copy { gap, len, distance } in copies {
        all.extend(remainder.by_ref().take(gap));
        let from = all.len() - distance;
        all.extend_from_within(from..from + len);
    }
    all.extend(remainder);
    Ok(all.split_off(all.len() - uncoded))
}

fn stored_or_blocks(bytes: &[u8], size: usize, used: &mut Used) -> Result<Vec<u8>> {
    if bytes.len() == size {
        return Ok(bytes.to_vec());
    }
    let mut source = Source::payload(bytes);
    let decoded = block::decode(&mut source, size, used)?;
    must(source.rest.is_empty(), Rule::PayloadUsedUp).map(|()| decoded)
}

struct Copy {
    gap: usize,
    len: usize,
    distance: usize,
}

fn list(columns: &[Vec<u8>], uncoded: usize, past: &Past, used: &mut Used) -> Result<Vec<Copy>> {
    let count = columns[0].len();
    must(count > 0 && columns[2].len() == count && columns[4].len() == count, Rule::CopyCount)?;
    let mut others = [1, 3, 5].map(|index| columns[index].iter());
    let (mut copies, mut recent, mut end) = (Vec::new(), vec![0_i128; 4], 0);
    for firsts in (0..count).map(|row| [0, 2, 4].map(|index| columns[index][row])) {
        let mut numbers = [0; 3];
        for (which, number) in numbers.iter_mut().enumerate() {
            let mut bytes = vec![firsts[which]];
            while bytes[bytes.len() - 1] >= 0x80 && bytes.len() < 10 {
                bytes.extend(others[which].next().or(Some(&0x80)));
            }
            let varint = Source::payload(&bytes).varint();
            must(varint.is_ok(), Rule::CopyNumbers)?;
            *number = i128::from(varint?);
        }
        let [gap, len, code] = [numbers[0], numbers[1] + 8, numbers[2]];
        end += gap + len;
        must(end <= uncoded as i128, Rule::CopyInChunk)?;

        let (index, zigzag) = (code as usize % 4, code / 4);
        let change = if zigzag % 2 == 0 { zigzag / 2 } else { -(zigzag + 1) / 2 };
        let distance = recent[index] + change;
        recent.remove(if change == 0 { index } else { 3 });
        recent.insert(0, distance);
        used.insert(Part::RecentDistance(index));

        let from = past.content.len() as i128 + end - len - distance;
        let is_in_stream = from >= 0 && len <= distance && distance <= past.window.into();
        let is_in_base = from >= -(past.base.len() as i128) && from + len <= 0;
        must(is_in_stream || is_in_base, Rule::CopySource)?;
        note_if(used, from + len > past.content.len() as i128, Part::CopyWithinChunk);
        copies.push(Copy { gap: gap as usize, len: len as usize, distance: distance as usize });
    }
    must(others.iter().all(|rest| rest.len() == 0), Rule::CopyNumbers).map(|()| copies)
}
