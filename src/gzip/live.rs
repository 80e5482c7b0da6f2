//! Compressing a stream whose reader is waiting for it.

use std::io::Write;

use super::deflate::{Blocks, Encoder, MAX_OFFSET, Settings};
use super::member::{Member, crc_of};
use crate::container::Summary;
use crate::error::Error;
use crate::input::{Cursor, Input, Pauses};
use crate::lz::READ_AHEAD;
use crate::options::Options;

/// When so many bytes have come, the last of them become the history of a new window.
const WINDOW_LEN: usize = 8 * MAX_OFFSET;

/// As `compress`, on one thread. Whenever the input pauses, all that has arrived can be decoded. Matches reach across that.
pub fn compress_live(input: &Input, out: impl Write, options: Options) -> Result<Summary, Error> {
    let (settings, mut member, mut summary) =
        (Settings::of(options.level), Member::new(out), Summary::new(input.detail));
    let (mut cursor, mut pauses) = (Cursor::new(input), Pauses::default());
    let (mut encoder, mut blocks) = (Encoder::default(), Blocks::default());
    let (mut window, mut unsent) = (vec![0; WINDOW_LEN + READ_AHEAD], 0..0);
    loop {
        let len = cursor.read_some(&mut window[unsent.end..WINDOW_LEN])?;
        unsent.end += len;
        let (has_ended, is_full) = (len == 0, unsent.end == WINDOW_LEN);
        if has_ended || is_full || pauses.is_flush_due(input)? {
            let bytes = &window[unsent.clone()];
            summary.add_uncoded(bytes);
            blocks.clear();
            encoder.encode(settings, &window, unsent.clone(), has_ended, &mut blocks);
            member.add(blocks.bytes(), bytes.len(), &crc_of(bytes))?;
            unsent.start = unsent.end;
        }
        if has_ended {
            return member.finish(summary);
        }
        if is_full {
            window.copy_within(WINDOW_LEN - MAX_OFFSET..WINDOW_LEN, 0);
            unsent = MAX_OFFSET..MAX_OFFSET;
            encoder.restart();
        }
    }
}
