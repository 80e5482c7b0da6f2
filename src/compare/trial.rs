//! One method's timed and verified round trip.

use std::io::{self, Seek, Write};
use std::time::{Duration, Instant};

use serde::Serialize;
use tempfile::SpooledData;

use crate::container::{self, Extractor};
use crate::error::Error;
use crate::input::{Cursor, Input};
use crate::options::Options;

/// A smaller input is not timed: setting up would be most of it.
const MIN_TIMED: u64 = 64 << 10;

/// A round trip is repeated, and the best time kept, so many times or until it has taken this long.
const ROUNDS: usize = 5;
const ENOUGH: Duration = Duration::from_millis(200);

/// A larger archive goes to a temporary file.
const MAX_IN_MEMORY: usize = 4 << 20;

#[derive(Serialize)]
pub struct Trial {
    pub coded_size: u64,
    pub ratio: Option<f64>,
    /// In millions of original bytes a second, on one thread.
    pub compress_mb_per_s: Option<f64>,
    pub extract_mb_per_s: Option<f64>,
}

impl Trial {
    /// `input` has `size` bytes, and can be read again and again.
    pub fn run(input: &Input, size: u64, options: Options) -> Result<Self, Error> {
        let (started, timed) = (Instant::now(), size >= MIN_TIMED);
        let (coded_size, mut best) = round_trip(input, size, options)?;
        for _ in (1..ROUNDS).take_while(|_| timed && started.elapsed() < ENOUGH) {
            let times = round_trip(input, size, options)?.1;
            best = [0, 1].map(|way| best[way].min(times[way]));
        }
        let [compress_mb_per_s, extract_mb_per_s] =
            best.map(|time| timed.then(|| size as f64 / time.as_secs_f64() / 1e6));
        let ratio = (size > 0).then(|| coded_size as f64 / size as f64);
        Ok(Self { coded_size, ratio, compress_mb_per_s, extract_mb_per_s })
    }
}

/// Gives the size of the archive, and the times to make and to extract it.
fn round_trip(input: &Input, size: u64, options: Options) -> Result<(u64, [Duration; 2]), Error> {
    let mut archive = tempfile::spooled_tempfile(MAX_IN_MEMORY);
    let mut keep = Untimed::new(|bytes: &[u8]| archive.write_all(bytes));
    let made = container::compress_to(input, &mut keep, options.threads(1));
    let compress_time = keep.time();
    let coded_size =
        made.map_err(|error| if let Error::Write(error) = error { Error::Spool(error) } else { error })?.coded;
    archive.rewind().map_err(Error::Spool)?;

    let (archive, silent) = (archive.into_inner(), |_| input.watcher()(0));
    let archive = match &archive {
        SpooledData::InMemory(bytes) => Input::bytes(bytes.get_ref()),
        SpooledData::OnDisk(file) => Input::file(file)?.watched(&silent),
    };
    let (mut original, mut same) = (Cursor::new(input), true);
    let mut verify = Untimed::new(|bytes: &[u8]| {
        same = same && original.peek(bytes.len())?.starts_with(bytes);
        original.consume(if same { bytes.len() } else { 0 });
        Ok(())
    });
    let back = Extractor::default().threads(1).to_writer(&archive, &mut verify)?;
    let extract_time = verify.time();
    // Each chunk has matched the checksum of what was compressed, so a difference lies in the input.
    if same && back.uncoded == size { Ok((coded_size, [compress_time, extract_time])) } else { Err(Error::Changed) }
}

/// A stopwatch that stands still while its own output is being handled.
struct Untimed<F> {
    handle: F,
    started: Instant,
}

impl<F: FnMut(&[u8]) -> io::Result<()>> Untimed<F> {
    fn new(handle: F) -> Self {
        Self { handle, started: Instant::now() }
    }

    fn time(self) -> Duration {
        self.started.elapsed()
    }
}

impl<F: FnMut(&[u8]) -> io::Result<()>> Write for Untimed<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let paused = Instant::now();
        (self.handle)(bytes)?;
        self.started += paused.elapsed();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
