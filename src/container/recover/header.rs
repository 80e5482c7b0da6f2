//! What can be made of a damaged chunk header.

use crate::container::format::header::{Header, MAX_HEADER};
use crate::container::format::state::StreamState;

/// The `crc` of a stream's first chunk ends no later in its header.
const FIRST_CRC_END: usize = 17;

/// The place and the value of the one byte that makes a full header of `bytes` which fits `state`. Only the chunk's
/// own checksum can confirm it.
pub fn correction(bytes: &[u8], state: &StreamState) -> Option<(usize, u8)> {
    let mut tried = bytes.to_vec();
    (0..bytes.len().min(MAX_HEADER)).find_map(|at| {
        let value = (0..=u8::MAX).find(|&value| {
            tried[at] = value;
            Header::parse(&tried).is_ok_and(|(header, _)| header.place.is_some() && state.check(&header).is_ok())
        });
        tried[at] = bytes[at];
        value.filter(|&value| value != bytes[at]).map(|value| (at, value))
    })
}

/// Whether what is left of a stream's first chunk header still has the start of its `crc`, which is the stream's
/// `tag`. An archive that the chunk holds starts too late to be taken for that.
pub fn has_tag(bytes: &[u8], tag: u16) -> bool {
    bytes.windows(2).take(FIRST_CRC_END - 3).any(|pair| pair == tag.to_le_bytes())
}
