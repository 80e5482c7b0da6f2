//! "Chunks with copies".

use super::bits::{Source, crc, unzigzag};
use super::{Part, Refusal, Result, Rule, Used, block, must, note_if};

/// What lies before a chunk, and so can be copied.
pub struct Past<'a> {
    /// Empty unless the stream is a patch.
    pub base: &'a [u8],
    /// The bytes of the stream's earlier chunks.
    pub stream: &'a [u8],
    pub window: u64,
}

/// A copy, and the gap before it.
struct Step {
    gap: usize,
    length: usize,
    distance: i128,
}

/// Decodes the payload of a chunk whose header has this `uncoded` and this `crc`.
pub fn decode(payload: &[u8], uncoded: usize, header_crc: u32, past: &Past, used: &mut Used) -> Result<Vec<u8>> {
    let crc_of = |bytes: &[u8]| crc(&[&header_crc.to_le_bytes(), bytes].concat());
    let mut source = Source::payload(payload);
    let (columns_crc, remainder_crc) = (source.u32()?, source.u32()?);

    let mut columns = Vec::new();
    for factor in [1, 9, 1, 9, 1, 9] {
        columns.push(column(&mut source, factor * (uncoded / 8), used)?);
    }
    must(columns_crc == crc_of(&columns.concat()), Rule::ColumnsCrc)?;
    let copies = copies(&columns, uncoded)?;

    let size = uncoded - copies.iter().map(|copy| copy.length).sum::<usize>();
    must(source.rest.len() <= size, Rule::RemainderSize)?;
    note_if(used, source.rest.len() < size, Part::CodedRemainder);
    let remainder = stored_or_coded(source.rest, size, used)?;
    must(remainder_crc == crc_of(&remainder), Rule::RemainderCrc)?;

    let mut remainder = Source::new(&remainder, Rule::CopyInChunk);
    let mut chunk = Vec::new();
    for copy in copies {
        chunk.extend(remainder.bytes(copy.gap)?);
        chunk.extend(past.source_of(&copy, &chunk, used)?);
    }
    chunk.extend(remainder.rest);
    Ok(chunk)
}

/// Decodes a column of at most `limit` bytes.
fn column(source: &mut Source, limit: usize, used: &mut Used) -> Result<Vec<u8>> {
    let size = source.count()?;
    must(size <= limit, Rule::ColumnSize)?;
    if size == 0 {
        return Ok(Vec::new());
    }
    let saved = source.count()?;
    must(saved < size, Rule::ColumnSaved)?;
    note_if(used, saved > 0, Part::CodedColumn);
    stored_or_coded(source.bytes(size - saved)?, size, used)
}

/// Decodes a column or remainder to `size` bytes.
fn stored_or_coded(bytes: &[u8], size: usize, used: &mut Used) -> Result<Vec<u8>> {
    if bytes.len() == size {
        return Ok(bytes.to_vec());
    }
    let mut source = Source::payload(bytes);
    let decoded = block::decode(&mut source, size, used)?;
    must(source.rest.is_empty(), Rule::PayloadUsedUp)?;
    Ok(decoded)
}

/// Lists the copies that the six columns stand for.
fn copies(columns: &[Vec<u8>], uncoded: usize) -> Result<Vec<Step>> {
    let count = columns[0].len();
    must(count >= 1 && columns[2].len() == count && columns[4].len() == count, Rule::CopyCount)?;
    let gaps = varints(&columns[0], &columns[1])?;
    let lengths = varints(&columns[2], &columns[3])?;
    let changes = varints(&columns[4], &columns[5])?;

    let mut copies = Vec::new();
    let (mut end, mut distance) = (0, 0);
    for i in 0..count {
        let (gap, length) = (u128::from(gaps[i]), u128::from(lengths[i]) + 8);
        end += gap + length;
        must(end <= uncoded as u128, Rule::CopyInChunk)?;
        distance += i128::from(unzigzag(changes[i]));
        copies.push(Step { gap: gap as usize, length: length as usize, distance });
    }
    Ok(copies)
}

/// Puts varints together from their `first` bytes and their `other` bytes.
fn varints(first: &[u8], other: &[u8]) -> Result<Vec<u64>> {
    let mut other = Source::new(other, Rule::CopyNumbers);
    let mut numbers = Vec::new();
    for &byte in first {
        let mut bytes = vec![byte];
        while bytes[bytes.len() - 1] >= 0x80 {
            bytes.push(other.byte()?);
        }
        numbers.push(Source::payload(&bytes).varint().or(Err(Refusal::Damaged(Rule::CopyNumbers)))?);
    }
    must(other.rest.is_empty(), Rule::CopyNumbers)?;
    Ok(numbers)
}

impl Past<'_> {
    /// The bytes that a copy repeats, given those of its `chunk` before it.
    fn source_of(&self, copy: &Step, chunk: &[u8], used: &mut Used) -> Result<Vec<u8>> {
        // Places count from the stream's first byte, so those in the base are negative.
        let (base_start, chunk_start) = (-(self.base.len() as i128), self.stream.len() as i128);
        let here = chunk_start + chunk.len() as i128;
        let start = here - copy.distance;
        let end = start + copy.length as i128;

        let in_stream = start >= 0 && end <= here && copy.distance <= i128::from(self.window);
        let in_base = start >= base_start && end <= 0;
        must(in_stream || in_base, Rule::CopySource)?;
        note_if(used, end > chunk_start, Part::CopyWithinChunk);

        let byte = |place: i128| match place {
            ..0 => self.base[(place - base_start) as usize],
            _ if place < chunk_start => self.stream[place as usize],
            _ => chunk[(place - chunk_start) as usize],
        };
        Ok((start..end).map(byte).collect())
    }
}
