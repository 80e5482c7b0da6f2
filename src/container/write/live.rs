//! Compressing a stream whose reader is waiting for it.

use std::io::Write;

use super::framer::Framer;
use super::writer::Writer;
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::{Cursor, Input, Pauses};
use crate::options::Options;

/// As `compress_to`, on one thread, sending what has arrived whenever the input pauses.
pub fn compress_live(input: &Input, out: impl Write, options: Options) -> Result<Summary, Error> {
    let (mut writer, mut cursor) =
        (Writer::around(Framer::new(out, options, input.detail), options), Cursor::new(input));
    let mut pauses = Pauses::default();
    while !cursor.peek(1)?.is_empty() {
        let taken = writer.take(cursor.ahead())?;
        cursor.consume(taken);
        if cursor.ahead().is_empty() && pauses.is_flush_due(input)? {
            writer.send_all()?;
        }
    }
    writer.finish_with_summary()
}
