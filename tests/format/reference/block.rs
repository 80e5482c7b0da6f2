//! "Method 1: block", as far as "Transforms".

use super::bits::{Source, little_endian, unzigzag};
use super::planes::{Planes, Role};
use super::{Part, Result, Rule, Used, calls, known, must, note_if, records, text};

/// The widths of each filter.
const WIDTHS: [&[usize]; 7] =
    [&[1, 2, 3, 4, 6, 8], &[2, 4, 6, 8], &[3, 4], &[1, 2, 3, 4, 6, 8], &[2, 4, 6, 8], &[4, 8], &[8]];

/// Decodes the row of blocks in one chunk.
pub fn decode(source: &mut Source, uncoded: usize, used: &mut Used) -> Result<Vec<u8>> {
    row(&mut Planes::new(source, used), uncoded, false)
}

/// Decodes blocks whose sizes add up to `total`: those of a chunk, or the `inner` ones of a block of calls.
pub fn row(planes: &mut Planes, total: usize, inner: bool) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while bytes.len() < total {
        let size = planes.source.varint()?;
        must(size >= 1, Rule::BlockNotEmpty)?;
        must(size <= (total - bytes.len()) as u64, Rule::BlockInChunk)?;
        bytes.extend(block(planes, &bytes, size as usize, inner)?);
    }
    Ok(bytes)
}

/// Decodes a block that comes after these `earlier` bytes of its row.
fn block(planes: &mut Planes, earlier: &[u8], size: usize, inner: bool) -> Result<Vec<u8>> {
    let Planes { source, used, .. } = planes;
    let transform = source.byte()?;
    used.insert(Part::Transform(transform));
    if transform == 0x80 {
        return records::decode(planes, size);
    }
    if transform == 0x81 {
        return text::decode(planes, size);
    }
    if transform == 0x82 || transform == 0x83 {
        known(!inner)?;
        return calls::decode(planes, transform, size);
    }
    let (filter, width) = (usize::from(transform / 16), usize::from(transform % 16) + 1);
    known(WIDTHS.get(filter).is_some_and(|widths| widths.contains(&width)))?;
    if transform == 0 {
        return planes.plane_after(earlier, size, "0", Role::Block);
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
        for (record, byte) in planes.plane(count, &number.to_string(), Role::Block)?.into_iter().enumerate() {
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
