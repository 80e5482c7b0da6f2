//! "Method 1: block", as far as "Planes".

use std::collections::BTreeMap;

use super::bits::{Source, little_endian, unzigzag};
use super::slices::{self, Node};
use super::{Part, Refusal, Result, Rule, Used, known, must, note_if};

/// The widths of each filter.
const WIDTHS: [&[usize]; 7] =
    [&[1, 2, 3, 4, 6, 8], &[2, 4, 6, 8], &[3, 4], &[1, 2, 3, 4, 6, 8], &[2, 4, 6, 8], &[4, 8], &[8]];

/// The last code of each plane number in this chunk.
type Codes = BTreeMap<usize, Node>;

/// Decodes the row of blocks in one chunk.
pub fn decode(source: &mut Source, uncoded: usize, used: &mut Used) -> Result<Vec<u8>> {
    let mut codes = Codes::new();
    let mut bytes = Vec::new();
    while bytes.len() < uncoded {
        let size = source.varint()?;
        must(size >= 1, Rule::BlockNotEmpty)?;
        must(size <= (uncoded - bytes.len()) as u64, Rule::BlockInChunk)?;
        bytes.extend(block(source, size as usize, &mut codes, used)?);
    }
    Ok(bytes)
}

fn block(source: &mut Source, size: usize, codes: &mut Codes, used: &mut Used) -> Result<Vec<u8>> {
    let transform = source.byte()?;
    let (filter, width) = (usize::from(transform / 16), usize::from(transform % 16) + 1);
    known(WIDTHS.get(filter).is_some_and(|widths| widths.contains(&width)))?;
    used.insert(Part::Transform(transform));
    if transform == 0 {
        return plane(source, size, 0, codes, used);
    }

    let phase = usize::from(source.byte()?);
    must(phase < width, Rule::PhaseBelowWidth)?;
    let head_size = if filter >= 2 { phase + width } else { phase };
    must(head_size <= size, Rule::HeadInBlock)?;
    let head = source.bytes(head_size)?;
    let tail = source.bytes((size - head_size) % width)?;
    let count = (size - head_size) / width;
    note_if(used, phase > 0, Part::Phase);
    note_if(used, !tail.is_empty(), Part::Tail);
    note_if(used, count == 0, Part::NoRecords);

    let mut records = vec![0; count * width];
    for number in 0..width {
        for (record, byte) in plane(source, count, number, codes, used)?.into_iter().enumerate() {
            records[record * width + number] = byte;
        }
    }
    match filter {
        0 => {}
        1 => records = rotate_right(&records),
        _ => {
            let mut before = &head[phase..];
            for record in records.chunks_mut(width) {
                add_record(filter, before, record);
                before = record;
            }
        }
    }
    Ok([head, &records, tail].concat())
}

fn rotate_right(bytes: &[u8]) -> Vec<u8> {
    (0..bytes.len()).map(|i| (bytes[i] >> 1) | (bytes[(i + 1) % bytes.len()] << 7)).collect()
}

/// Undoes one of the filters that take differences.
fn add_record(filter: usize, before: &[u8], record: &mut [u8]) {
    if filter == 2 {
        record[0] = record[0].wrapping_add(record[1]);
        record[2] = record[2].wrapping_add(record[1]);
    }
    let word_size = [1, 1, 2, 4, 8][filter - 2];
    for (word, before) in record.chunks_mut(word_size).zip(before.chunks(word_size)) {
        let sent = little_endian(word);
        let difference = if word_size == 1 { sent as i64 } else { unzigzag(sent) };
        word.copy_from_slice(&little_endian(before).wrapping_add_signed(difference).to_le_bytes()[..word_size]);
    }
}

/// Decodes a plane of `n` bytes that has this `number`.
fn plane(source: &mut Source, n: usize, number: usize, codes: &mut Codes, used: &mut Used) -> Result<Vec<u8>> {
    let mode = source.byte()?;
    used.insert(Part::PlaneMode(mode));
    note_if(used, number >= 8, if number.is_multiple_of(2) { Part::BitmapMode(mode) } else { Part::OthersMode(mode) });
    match mode {
        0 => Ok(source.bytes(n)?.to_vec()),
        1 => Ok(vec![source.byte()?; n]),
        2 => {
            codes.insert(number, slices::read_code(source, used)?);
            codes[&number].decode(source, n, used)
        }
        3 => codes.get(&number).ok_or(Refusal::Damaged(Rule::EarlierCode))?.decode(source, n, used),
        4 => sparse(source, n, number, codes, used),
        _ => Err(Refusal::Unknown),
    }
}

/// Decodes what follows the mode of a sparse plane.
fn sparse(source: &mut Source, n: usize, number: usize, codes: &mut Codes, used: &mut Used) -> Result<Vec<u8>> {
    must(number < 56, Rule::SparseDepth)?;
    used.insert(Part::SparseDepth(match number {
        ..8 => 1,
        8..24 => 2,
        _ => 3,
    }));
    let common = source.byte()?;

    let bitmap = plane(source, n.div_ceil(8), 2 * number + 8, codes, used)?;
    let is_one = |i: &usize| (bitmap[i / 8] >> (i % 8)) & 1 == 1;
    must(!(n..8 * bitmap.len()).any(|i| is_one(&i)), Rule::BitmapFill)?;
    let ones: Vec<usize> = (0..n).filter(is_one).collect();

    let others = plane(source, ones.len(), 2 * number + 9, codes, used)?;
    let mut bytes = vec![common; n];
    for (i, other) in ones.into_iter().zip(others) {
        bytes[i] = other;
    }
    Ok(bytes)
}
