//! One FGK bit stream over bytes, never restarted, with no header, length or checksum.

use std::io::Write;

use super::cse13s;
use super::output::{BUFFER_LEN, RangeWriter, summary, write_coded};
use crate::adaptive::{Model, Rule};
use crate::bits::{BitReader, BitWriter};
use crate::container::{Extractor, MAGIC, Summary};
use crate::error::{Damage, Error};
use crate::input::{Cursor, Input};
use crate::options::Method;

/// The bits of the path through the deepest tree, and of a fixed code.
const MAX_CODE: usize = 256 + 8;

/// Writes `input` as a raw stream.
pub fn compress(input: &Input, mut out: impl Write) -> Result<Summary, Error> {
    let (mut cursor, mut summary) = (Cursor::new(input), summary(Some(Method::Fgk), input));
    let (mut model, mut writer) = (Model::new(Rule::Fgk), BitWriter::default());
    while let piece @ [_, ..] = cursor.peek(BUFFER_LEN)? {
        model.encode(piece, &mut writer);
        summary.add_uncoded(piece);
        let len = piece.len();
        cursor.consume(len);
        write_coded(&mut out, writer.drain(), &mut summary)?;
    }
    // Zeros alone might spell a symbol. NYT's path and under eight more bits cannot.
    let mut fill = model.coder.tree.path(model.coder.tree.nyt());
    fill.truncate(writer.len().wrapping_neg() % 8);
    writer.put_bits(&fill);
    write_coded(&mut out, writer.finish(), &mut summary)?;
    Ok(summary)
}

/// Whether the bytes of `input` start as those of huff's other formats do, which a raw stream does only by rare chance.
pub fn starts_like_archive(input: &Input) -> Result<bool, Error> {
    Ok(input.head()?.starts_with(&MAGIC) || cse13s::has_magic(input)?)
}

/// Decodes every whole symbol. Also gives how many of the last bytes written may be fill and not data: those whose
/// codes lie wholly in the zero bits that end the last byte.
pub fn extract(input: &Input, out: impl Write, how: Extractor) -> Result<(Summary, u64), Error> {
    let mut cursor = Cursor::new(input);
    let (mut model, mut out) = (Model::new(Rule::Fgk), RangeWriter::new(out, Some(Method::Fgk), input, how));
    let (mut decoded, mut start, mut doubtful) = (Vec::new(), 0, 0);
    while !out.is_done() {
        let at = cursor.position();
        let ahead = cursor.peek(BUFFER_LEN)?;
        let is_last = ahead.len() < BUFFER_LEN;
        // A byte is held back until it is known whether it is the last.
        let bytes = if is_last { ahead } else { &ahead[..ahead.len() - 1] };
        let fill = bytes.last().filter(|_| is_last).map_or(0, |last| last.trailing_zeros().min(7) as usize);
        let mut reader = BitReader::at(bytes, start);
        decoded.clear();
        while out.position + (decoded.len() as u64) < out.range.end {
            // Codes that surely end before the last byte are read together, and the others one by one.
            let (done, sure) = (decoded.len(), (reader.left().saturating_sub(8) / MAX_CODE).max(1));
            let wanted = out.range.end - out.position - done as u64;
            decoded.resize(done + wanted.min(sure as u64) as usize, 0);
            match model.decode(&mut reader, &mut decoded[done..]) {
                Ok(()) => doubtful += u64::from(start >= 8 * bytes.len() - fill),
                Err(Damage::CodesCutShort) => {
                    decoded.truncate(done);
                    break;
                }
                Err(damage) => return Err(Error::Damaged { at: at + reader.position() as u64 / 8, damage }),
            }
            start = reader.position();
        }
        out.put(&decoded)?;
        let end = at + bytes.len() as u64;
        if is_last {
            // Fill is less than a byte, so more than that is part of a code.
            if !out.is_done() && 8 * bytes.len() - start >= 8 {
                return Err(Error::Truncated { at: end });
            }
            let doubtful = if out.is_done() { 0 } else { doubtful.min(out.summary.uncoded) };
            return Ok((out.finish(end), doubtful));
        }
        cursor.consume(start / 8);
        start %= 8;
    }
    Ok((out.finish(cursor.position()), 0))
}
