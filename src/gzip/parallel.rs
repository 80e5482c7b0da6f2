//! Compressing a whole input, on all cores.
//!
//! As in pigz, each job is primed with the 32 KiB before it and ends on a byte, so that the jobs' blocks can simply follow
//! one another. The history is copied from the last job and not read again, since the file may have changed.

use std::io::Write;
use std::ops::Range;

use crc32fast::Hasher;

use super::deflate::{Blocks, Encoder, MAX_OFFSET, Settings};
use super::member::{Member, crc_of};
use crate::buffer::Buffer;
use crate::container::{Summary, border};
use crate::error::Error;
use crate::input::{Cursor, Input};
use crate::lz::READ_AHEAD;
use crate::memory::Footprint;
use crate::options::Options;
use crate::pipeline::{self, Stages};

/// Entering the history then takes a fiftieth of the time.
const JOB_LEN: usize = 512 << 10;

/// With `--rsyncable` the content says where a job ends. Its blocks depend only on its window, so those of the jobs after
/// an edit are soon the same as before.
const MAX_RSYNCABLE_LEN: usize = 128 << 10;

#[derive(Default)]
struct Tools {
    encoder: Encoder,
    /// The history, the data and the read-ahead.
    window: Buffer,
    data: Range<usize>,
    is_last: bool,
}

#[derive(Default)]
struct Job {
    blocks: Blocks,
    len: usize,
    crc: Hasher,
}

/// Cuts the input into the windows of the jobs.
struct Windows<'a> {
    cursor: Cursor<&'a Input<'a>>,
    is_rsyncable: bool,
    /// The start of the next window: its history, and then what has been read beyond the last job.
    carried: Vec<u8>,
    history_len: usize,
    has_ended: bool,
}

impl Windows<'_> {
    /// The last job is the first that finds the end of the input, and may be empty.
    fn fill(&mut self, tools: &mut Tools) -> Result<(), Error> {
        let (start, mut filled) = (self.history_len, self.carried.len());
        let limit = start + if self.is_rsyncable { MAX_RSYNCABLE_LEN } else { JOB_LEN };
        let window = tools.window.room(limit + READ_AHEAD);
        window[..filled].copy_from_slice(&self.carried);
        while let len @ 1.. = self.cursor.read_some(&mut window[filled..limit])? {
            filled += len;
        }
        self.has_ended = filled < limit;
        let end = if self.is_rsyncable && !self.has_ended { start + border(&window[start..limit]) } else { filled };
        self.history_len = end.min(MAX_OFFSET);
        self.carried.clear();
        self.carried.extend(&window[end - self.history_len..filled]);
        window[end..end + READ_AHEAD].fill(0);
        (tools.data, tools.is_last) = (start..end, self.has_ended);
        Ok(())
    }
}

/// Writes `input` as one gzip member. Of the `options`, the level, the threads and `rsyncable` count.
pub fn compress(input: &Input, out: impl Write + Send, options: Options) -> Result<Summary, Error> {
    let (settings, mut member, mut summary) =
        (Settings::of(options.level), Member::new(out), Summary::new(input.detail));
    let mut windows = Windows {
        cursor: Cursor::new(input),
        is_rsyncable: options.is_rsyncable,
        carried: Vec::new(),
        history_len: 0,
        has_ended: false,
    };
    let stages = Stages {
        fetch: |tools: &mut Tools, _: &mut Job| {
            if windows.has_ended {
                return Ok(None);
            }
            windows.fill(tools)?;
            summary.add_uncoded(&tools.window[tools.data.clone()]);
            // The bytes that the job stands for include its history, which makes a whole one worth a thread.
            Ok(Some(if tools.is_last { 0 } else { MAX_OFFSET + tools.data.len() }))
        },
        work: |Tools { encoder, window, data, is_last }: &mut Tools, job: &mut Job| {
            (job.len, job.crc) = (data.len(), crc_of(&window[data.clone()]));
            job.blocks.clear();
            encoder.restart();
            encoder.encode(settings, &window[..data.end + READ_AHEAD], data.clone(), *is_last, &mut job.blocks);
            Ok(())
        },
        deliver: |job: &mut Job| member.add(job.blocks.bytes(), job.len, &job.crc),
        heavy: None,
        footprint: Footprint::GZIP,
    };
    pipeline::run(Some(input), options.threads, stages)?;
    member.finish(summary)
}
