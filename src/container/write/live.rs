//! Compressing a stream whose reader is waiting for it.

use std::io::Write;
use std::time::{Duration, Instant};

use super::framer::Framer;
use super::writer::Writer;
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::{Cursor, Input};
use crate::options::Options;

/// Input that is silent for so long has paused.
const PAUSE: Duration = Duration::from_millis(2);

/// No byte waits longer than this for a pause.
const LONGEST_WAIT: Duration = Duration::from_millis(20);

/// As `compress_to`, on one thread, sending what has arrived whenever the input pauses.
pub fn compress_live(input: &Input, out: impl Write, options: Options) -> Result<Summary, Error> {
    let (mut writer, mut cursor) =
        (Writer::around(Framer::new(out, options, input.detail), options), Cursor::new(input));
    let mut waiting_since = None;
    while !cursor.peek(1)?.is_empty() {
        let taken = writer.take(cursor.ahead())?;
        cursor.consume(taken);
        let overdue = waiting_since.get_or_insert_with(Instant::now).elapsed() >= LONGEST_WAIT;
        if cursor.ahead().is_empty() && (overdue || !input.wait(PAUSE).map_err(Error::Read)?) {
            writer.send_all()?;
            waiting_since = None;
        }
    }
    writer.finish_with_summary()
}
