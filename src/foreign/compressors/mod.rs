//! Reading gzip, zstd, xz and bzip2, through other crates. A file is a row of members, each of which is verified only at
//! its end, after its bytes have been written.

mod bzip2;
mod error;
mod format;
mod gzip;
mod member;
mod xz;
mod zstd;

use std::io::Write;

pub use error::Error;
use error::Stop;
pub use format::Compressor;
use member::{Coded, Decoded, OUTPUT_LEN};

use super::output::{BUFFER_LEN, RangeWriter};
use crate::container::{Extractor, Summary};
use crate::input::{Cursor, Input};

/// The first bytes of `input`, which are not used up: four or more, if there are so many. Nothing else may have been read.
pub fn head<'a>(input: &'a Input) -> Result<&'a [u8], crate::Error> {
    input.head()
}

/// Decodes `input`, which starts as the files of `format` do, within a budget of `memory` bytes.
pub fn extract(
    format: Compressor,
    input: &Input,
    out: &mut dyn Write,
    how: Extractor,
    memory: u64,
) -> Result<Summary, Error> {
    // A window grows by doubling, and while it does, the old one exists too.
    let max_window = memory / 2;
    let mut coded = Coded::new(input);
    let mut decoded = Decoded { buffer: vec![0; OUTPUT_LEN], out: RangeWriter::new(out, None, input, how) };
    loop {
        let outcome = match format {
            Compressor::Gzip => gzip::decode(&mut coded, &mut decoded),
            Compressor::Zstd => zstd::decode(&mut coded, &mut decoded, max_window),
            Compressor::Xz => xz::decode(&mut coded, &mut decoded, max_window),
            Compressor::Bzip2 => bzip2::decode(&mut coded, &mut decoded),
        };
        match (outcome, coded.shortfall.take()) {
            (_, Some(error)) | (Err(Stop::General(error)), _) => return Err(error.into()),
            (Err(Stop::Damage(cause)), _) => return Err(Error::Damaged { format, before: coded.position(), cause }),
            (Err(Stop::Needs(what)), _) => return Err(Error::Needs { format, what }),
            (Ok(()), _) if has_next_member(format, &mut coded)? => {}
            (Ok(()) | Err(Stop::RangeIsDone), _) => return Ok(decoded.out.finish(coded.position())),
        }
    }
}

/// Passes over the zeros with which tapes and xz pad a file.
fn has_next_member(format: Compressor, coded: &mut Coded) -> Result<bool, crate::Error> {
    const XZ_ALIGNMENT: u64 = 4;
    let end = coded.position();
    while let zeros @ 1.. = coded.peek(1)?.iter().take_while(|&&byte| byte == 0).count() {
        coded.consume(zeros);
    }
    let at = coded.position();
    match coded.peek(Compressor::MAGIC_LEN)? {
        _ if format == Compressor::Xz && !(at - end).is_multiple_of(XZ_ALIGNMENT) => {
            Err(crate::Error::TrailingData { at: end })
        }
        [] => Ok(false),
        next if Compressor::of(next) == Some(format) => Ok(true),
        _ => Err(crate::Error::TrailingData { at }),
    }
}

/// Passes on the bytes of an input that is not compressed.
pub fn copy(input: &Input, out: impl Write, how: Extractor) -> Result<Summary, crate::Error> {
    let (mut cursor, mut buffer) = (Cursor::new(input), vec![0; BUFFER_LEN]);
    let mut out = RangeWriter::new(out, None, input, how);
    while !out.is_done()
        && let len @ 1.. = cursor.read_some(&mut buffer)?
    {
        out.put(&buffer[..len])?;
    }
    Ok(out.finish(cursor.position()))
}
