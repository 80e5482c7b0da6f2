//! What an input is that does not start with our magic.

use super::header::MAGIC;
use crate::error::Error;
use crate::input::{Cursor, Source};

/// How other compressors' files start.
const FOREIGN: [(&[u8], &str); 9] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zXZ\0", "xz"),
    (b"PK\x03\x04", "zip"),
    (b"PK\x05\x06", "zip"),
    (b"BZh", "bzip2"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"\xad\xbb\xef\xbe", "cse13s"),
    (b"\xef\xbe\xad\xde", "cse13s"),
];

/// So many bytes are enough to tell.
const TELLING_LEN: usize = 16;

/// The error for the input at `cursor`, of which as much as a stream's header has been read ahead.
pub fn refusal(cursor: &mut Cursor<impl Source>) -> Result<Error, Error> {
    if let Some(&(_, name)) = FOREIGN.iter().find(|(magic, _)| cursor.ahead().starts_with(magic)) {
        return Ok(Error::Foreign(name));
    }
    // Plain text is refused without a wait for more.
    let may_be_reencoded = matches!(cursor.ahead(), [b'?' | 0xc2.., ..]);
    Ok(if may_be_reencoded && is_reencoded(cursor.peek(TELLING_LEN)?) { Error::Reencoded } else { Error::NotHuf })
}

/// Whether `start` is that of an archive that was read in some code page and written as UTF-16, UTF-8 or ASCII.
fn is_reencoded(start: &[u8]) -> bool {
    let start = &start[..start.len().min(TELLING_LEN)];
    let text = match start {
        [0xff, 0xfe, units @ ..] => {
            String::from_utf16_lossy(&units.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect::<Vec<_>>())
        }
        _ => start.utf8_chunks().next().map_or("", |chunk| chunk.valid()).to_owned(),
    };
    // The first byte has become some other character. In a code page of two bytes it has taken the next one with it.
    let rest = text.trim_start_matches(|character: char| character == '?' || !character.is_ascii());
    let after = [&MAGIC[1..], &MAGIC[2..]].into_iter().find_map(|letters| rest.as_bytes().strip_prefix(letters));
    // The version and the method are small numbers.
    rest.len() < text.len() && matches!(after, Some([1..=8, 1..=8, ..]))
}
