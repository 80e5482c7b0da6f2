//! Choosing the library call for one input.

use std::io::Write;
use std::ops::Range;

use anyhow::{Result, anyhow, bail};
use huffpack::internals::foreign::{cse13s, raw};
use huffpack::internals::{self, Loss};
use huffpack::{Error, Extractor, Input, Summary};

use crate::cli::args::Format;
use crate::cli::files::source::Source;
use crate::cli::plan::{Decoding, Encoding, Mode};
use crate::cli::run::Run;

/// What coding one input came to.
#[derive(Default)]
pub struct Coded {
    pub summary: Summary,
    /// The permissions that the archive holds for its output.
    pub mode: Option<u32>,
    /// How many ranges `--recover` reported.
    pub losses: u64,
}

/// One input on its way to its output.
pub struct Codec<'a> {
    pub run: &'a Run,
    pub name: &'a str,
    pub source: &'a Source<'a>,
    pub threads: usize,
}

impl Codec<'_> {
    pub fn run(&self, out: impl Write + Send) -> Result<Coded> {
        self.run.read(self.source, |input| match &self.run.plan.mode {
            Mode::Compress(encoding) => {
                Ok(Coded { summary: self.compress(*encoding, input, out)?, ..Coded::default() })
            }
            Mode::Extract(decoding) | Mode::Test(decoding) => match decoding {
                Decoding::Strict { format, range } => self.extract(*format, range.clone(), input, out),
                Decoding::Recover => Ok(self.recover(input, out)?),
            },
            _ => unreachable!("the other modes convert nothing"),
        })
    }

    fn compress(&self, encoding: Encoding, input: &Input, out: impl Write + Send) -> Result<Summary, Error> {
        let options = self.run.plan.options(self.threads);
        match encoding {
            Encoding::Huf { live: true, .. } if !self.source.status.is_file() => {
                internals::compress_live(input, out, options)
            }
            Encoding::Huf { .. } => huffpack::compress_to(input, out, options),
            Encoding::Raw => raw::compress(input, out),
            Encoding::Cse13s => {
                const PLAIN_FILE: u32 = 0o100_644;
                let mode = self.source.attributes().map_or(PLAIN_FILE, |source| source.mode);
                cse13s::compress(input, out, mode as u16, self.threads)
            }
        }
    }

    fn extract(
        &self,
        format: Format,
        wanted: Option<Range<u64>>,
        input: &Input,
        out: impl Write + Send,
    ) -> Result<Coded> {
        let (range, mut coded) = (wanted.clone().unwrap_or(0..u64::MAX), Coded::default());
        let how = Extractor::default().range(range.clone()).threads(self.threads);
        if format == Format::Raw {
            // Almost any bytes decode as a raw stream. --range never removes the source, so it can be the way out.
            if wanted != Some(0..u64::MAX) && raw::starts_like_archive(input)? {
                bail!(
                    "this is an archive with a header, not a raw stream; leave out --format raw, or insist with --range 0"
                );
            }
            let doubtful;
            (coded.summary, doubtful) = raw::extract(input, out, how)?;
            if doubtful > 0 {
                let note =
                    format!("up to {doubtful} of the last bytes may be fill, not data; --range 0:LEN cuts them off");
                self.run.console.note(self.name, &note);
            }
        } else if format == Format::Cse13s || cse13s::has_magic(input)? {
            let (summary, mode) = cse13s::extract(input, out, how)?;
            (coded.summary, coded.mode) = (summary, Some(mode.into()));
        } else {
            coded.summary = how.to_writer(input, out).map_err(advise)?;
        }
        if range.start > 0 && !range.is_empty() && coded.summary.uncoded == 0 {
            self.run.console.note(self.name, "the range starts past the last byte, so nothing was extracted");
        }
        Ok(coded)
    }

    fn recover(&self, input: &Input, out: impl Write) -> Result<Coded, Error> {
        let mut losses = 0;
        let summary = internals::recover(input, out, &mut |loss| {
            losses += 1;
            self.run.console.error(self.name, &describe(&loss));
        })?;
        Ok(Coded { summary, mode: None, losses })
    }
}

/// Adds the flag that would help with an input that was taken for a `.huf` archive.
fn advise(error: Error) -> anyhow::Error {
    match error {
        Error::NotHuf => anyhow!("{error}; a stream without a header needs --format raw"),
        Error::Newer(_) => anyhow!("{error}; if it cannot be, try --recover"),
        Error::Damaged { .. } | Error::Truncated { .. } | Error::TrailingData { .. } => {
            anyhow!("{error}; --recover extracts what is intact")
        }
        error => error.into(),
    }
}

fn describe(loss: &Loss) -> String {
    match *loss {
        Loss::Zeroed { start, end } => {
            format!("lost bytes {start}-{} ({} bytes), written as zeros", end - 1, end - start)
        }
        Loss::Omitted { at, len } => format!("lost {len} bytes at byte {at}, too many to write as zeros"),
        Loss::End { at } => format!("lost the end of a stream: whatever belonged from byte {at} on is missing"),
        Loss::Mixture { end } => format!("the stream that ends at byte {end} mixes chunks of different archives"),
        Loss::Skipped { start, end } => {
            format!("skipped {} unusable bytes at byte {start} of the archive", end - start)
        }
        Loss::Unreadable { start, end, ref cause } => match end {
            None => format!("cannot read the archive from byte {start} on: {cause}"),
            Some(end) if end == start => format!("read byte {start} of the archive only at the second try: {cause}"),
            Some(end) => format!("cannot read bytes {start}-{} of the archive: {cause}", end - 1),
        },
    }
}
