//! Compressing one input.

use std::io::Write;

use anyhow::Result;
use huffpack::Input;
use huffpack::internals::foreign::{cse13s, raw};
use huffpack::internals::{self, gzip};

use super::job::{Coded, Job};
use crate::cli::plan::Encoding;
use crate::cli::report::outcome::Done;

pub fn encode(job: &Job, encoding: Encoding, input: &Input, out: impl Write + Send) -> Result<Coded> {
    let (options, may_pause) = (job.run.plan.options(job.threads), !job.source.status.is_file());
    let summary = match encoding {
        Encoding::Huf { live: true, .. } if may_pause => internals::compress_live(input, out, options),
        Encoding::Huf { .. } => huffpack::compress_to(input, out, options),
        Encoding::Gzip { live: true } if may_pause => gzip::compress_live(input, out, options),
        Encoding::Gzip { .. } => gzip::compress(input, out, options),
        Encoding::Raw => raw::compress(input, out),
        Encoding::Cse13s => {
            const PLAIN_FILE: u32 = 0o100_644;
            let mode = job.source.attributes().map_or(PLAIN_FILE, |status| job.source.acl.narrow(status.mode));
            cse13s::compress(input, out, mode as u16, job.threads)
        }
    }?;
    let done = Done { method: Some(encoding.name()), read: summary.uncoded, written: summary.coded, summary };
    Ok(Coded { done, ..Coded::default() })
}
