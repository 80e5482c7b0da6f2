//! The first of two passes over an input.

use std::fs::File;
use std::io::{Seek, Write};

use crate::container::format::header::MAX_CHUNK;
use crate::error::Error;
use crate::input::Piece;
use crate::input::{Cursor, Input};
use crate::memory::Footprint;
use crate::pipeline::{self, Stages};
use crate::platform;
use crate::static_huffman::Histogram;

/// The histogram of an input, and the means to read that input again.
pub struct Census {
    pub histogram: Histogram,
    /// A copy of a stream, in a temporary file that has no name.
    spool: Option<File>,
}

impl Census {
    pub fn take(input: &Input, threads: usize) -> Result<Self, Error> {
        // Progress is reported on one pass only: the second for a file, and this one for a stream.
        let silent = |_| input.watcher()(0);
        let file = input.again(u64::MAX, &silent);
        let spool = file.is_none().then(platform::temporary_file).transpose().map_err(Error::Spool)?;
        let histogram = count(file.as_ref().unwrap_or(input), threads, spool.as_ref())?;
        Ok(Self { histogram, spool })
    }

    /// Gives `pass` the bytes that were counted. A file that has grown since is read no further than before.
    pub fn second_pass<T>(&self, input: &Input, pass: impl FnOnce(&Input) -> Result<T, Error>) -> Result<T, Error> {
        match self.spool.as_ref() {
            Some(mut spool) => {
                spool.rewind().map_err(Error::Spool)?;
                pass(&Input::file(spool)?.watched(&|_| input.watcher()(0)))
            }
            None => pass(&input.again(self.histogram.total(), input.watcher()).ok_or(Error::Changed)?),
        }
    }
}

fn count<'a>(input: &Input<'a>, threads: usize, spool: Option<&File>) -> Result<Histogram, Error> {
    let (mut cursor, mut histogram) = (Cursor::new(input), Histogram::default());
    let stages = Stages {
        fetch: |(): &mut (), (piece, _): &mut (Piece<'a>, Histogram)| {
            Ok(Some(piece.claim(&mut cursor, MAX_CHUNK)?).filter(|&len| len > 0))
        },
        work: |(): &mut (), (piece, counts): &mut (Piece<'a>, Histogram)| {
            piece.load(input, 0).map(|()| *counts = Histogram::of(piece.bytes()))
        },
        deliver: |(piece, counts): &mut (Piece<'a>, Histogram)| {
            histogram.add(counts);
            spool.map_or(Ok(()), |mut spool| spool.write_all(piece.bytes()).map_err(Error::Spool))
        },
        heavy: None,
        footprint: Footprint::EXTRACTING,
    };
    pipeline::run(Some(input), threads, stages).map(|()| histogram)
}
