//! Giving back the ends of copies, so that the remainder keeps whole lines and records in phase.

use super::copies::{Copy, LEAST_LEN};

/// A shorter gap has too few lines or records for a model of them.
const LEAST_GAP: usize = 4096;

/// The most bytes that are given back to complete a line.
const LONGEST_LINE: usize = 512;

/// Records stay in phase if their width divides this.
const PHASE: usize = 48;

pub fn trim(chunk: &[u8], copies: &mut Vec<Copy>) {
    let (mut cut, mut gap_start) = (0, 0);
    for index in 0..copies.len() {
        let gap_end = copies.get(index + 1).map_or(chunk.len(), |next| next.span().start);
        let mut span = copies[index].span();
        if span.start - gap_start >= LEAST_GAP && chunk[span.start - 1] != b'\n' {
            span.start += rest_of_line(chunk[span.clone()].iter()).map_or(0, |len| len + 1);
        }
        if gap_end - span.end >= LEAST_GAP {
            let line = rest_of_line(chunk[span.clone()].iter().rev());
            span.end -= line.unwrap_or((cut + span.len()) % PHASE).min(span.len());
        }
        (copies[index].at, copies[index].len) = (span.start as u32, span.len() as u32);
        if span.len() >= LEAST_LEN {
            (cut, gap_start) = (cut + span.len(), span.end);
        }
    }
    copies.retain(|copy| copy.span().len() >= LEAST_LEN);
}

/// The number of `bytes` before the first line feed, if they are few and look like text.
fn rest_of_line<'a>(bytes: impl Iterator<Item = &'a u8> + Clone) -> Option<usize> {
    const LOOKED_AT: usize = 64;
    let is_text = |byte: &&u8| **byte >= b' ' || byte.is_ascii_whitespace();
    let starts_as_text = bytes.clone().take(LOOKED_AT).all(|byte| is_text(&byte));
    bytes.take(LONGEST_LINE).take_while(is_text).position(|&byte| byte == b'\n').filter(|_| starts_as_text)
}
