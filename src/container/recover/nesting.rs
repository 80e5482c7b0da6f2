//! Telling a stream of the input from an archive that was merely stored in one of its chunks.

use super::budget::Budget;
use crate::container::format::header::{
    Header, Kind, MAGIC, MAX_CHUNK, MAX_HEADER, MAX_WIDE_CHUNK, STREAM_HEADER_LEN, SYNC, StreamHeader,
};
use crate::error::Error;
use crate::input::{Cursor, Source};

/// What is known of the chunks that might hold an archive.
#[derive(Default)]
pub struct Nesting {
    /// Whether there is a sign that the input has chunks of version 2.
    pub is_wide: bool,
    /// The input has been searched for such a sign up to here.
    searched: u64,
    /// Where the last stored chunk that failed would end. It may be cut right after an archive that it holds.
    pub stored_end: u64,
}

impl Nesting {
    /// Whether hopping from the cursor meets only headers, until no chunk could have held them all, or until a stream
    /// ends exactly where the input does.
    pub fn rules_out(&mut self, cursor: &mut Cursor<impl Source>, budget: &mut Budget) -> Result<bool, Error> {
        let longest = self.longest_chunk(cursor)?;
        let (mut hop, mut in_stream, mut padded) = (0, !cursor.ahead().starts_with(&MAGIC), false);
        // The first full header beyond one chunk is within another, and the short headers of that.
        while hop <= 2 * longest + MAX_CHUNK {
            let at = cursor.position() + hop as u64;
            let Some(bytes) = cursor.peek(hop + MAX_HEADER)?.get(hop..) else { break };
            let zeros = if in_stream { 0 } else { bytes.iter().take_while(|&&byte| byte == 0).count() };
            budget.charge_hop(zeros);
            let next = match bytes {
                [] => return Ok(!in_stream && !padded && at > self.stored_end),
                _ if in_stream => {
                    Header::parse(bytes).map(|(header, len)| (len + header.coded, header.kind != Kind::End))
                }
                [0, ..] => Ok((zeros, false)),
                _ if bytes.starts_with(&MAGIC) => StreamHeader::parse(bytes).map(|_| (STREAM_HEADER_LEN, true)),
                _ => break,
            };
            let Ok((len, inside)) = next else { break };
            // Any two bytes may pass for a short header, so only a full one ends the test.
            if hop > longest && bytes[0] == SYNC {
                return Ok(true);
            }
            (hop, in_stream, padded) = (hop + len, inside, zeros > 0);
        }
        Ok(false)
    }

    /// The stream header that told the version may be lost, but a wide chunk around the cursor is most likely
    /// followed by another. To assume one without a sign would cost narrow streams all between faults 8 MiB apart.
    fn longest_chunk(&mut self, cursor: &mut Cursor<impl Source>) -> Result<usize, Error> {
        if !self.is_wide {
            let (at, from) = (cursor.position(), self.searched.saturating_sub(cursor.position()) as usize);
            let ahead = cursor.peek(MAX_WIDE_CHUNK + MAX_HEADER)?;
            let to = ahead.len().min(MAX_WIDE_CHUNK);
            self.is_wide = memchr::memchr_iter(SYNC, &ahead[from.min(to)..to])
                .any(|found| Header::parse(&ahead[from + found..]).is_ok_and(|(header, _)| header.uncoded > MAX_CHUNK));
            self.searched = at + to as u64;
        }
        Ok(if self.is_wide { MAX_WIDE_CHUNK } else { MAX_CHUNK })
    }
}
