//! The first of two passes over an input.

use std::fs::File;
use std::io::{Read, Seek, Write};

use crate::container::format::header::MAX_CHUNK;
use crate::error::Error;
use crate::input::Piece;
use crate::input::{Cursor, Input};
use crate::memory::Footprint;
use crate::pipeline::{self, Stages};
use crate::platform;
use crate::static_huffman::Histogram;

/// The histogram of an input, and the means to read that input again.
#[derive(Default)]
pub struct FirstPass {
    pub histogram: Histogram,
    /// A copy of what can be read only once, in a temporary file that has no name.
    spool: Option<File>,
}

impl FirstPass {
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

/// For bytes that are handed in, a chunk at a time. Only a second chunk makes a file necessary.
impl FirstPass {
    /// Moves the bytes of `chunk` to the file.
    pub fn put(&mut self, chunk: &mut Vec<u8>) -> Result<(), Error> {
        let file = match &mut self.spool {
            Some(file) => file,
            none => none.insert(platform::temporary_file().map_err(Error::Spool)?),
        };
        self.histogram.add(&Histogram::of(chunk));
        file.write_all(chunk).map(|()| chunk.clear()).map_err(Error::Spool)
    }

    /// Ends the first pass, and gives its counts. The `last` chunk stays where it is if it is the only one.
    pub fn close(&mut self, last: &mut Vec<u8>) -> Result<&Histogram, Error> {
        if self.spool.is_some() {
            self.put(last)?;
        }
        self.histogram.add(&Histogram::of(last));
        self.spool.iter_mut().try_for_each(File::rewind).map_err(Error::Spool)?;
        Ok(&self.histogram)
    }

    /// Appends the next `len` bytes to `chunk`, or all that are left.
    pub fn get(&mut self, len: usize, chunk: &mut Vec<u8>) -> Result<(), Error> {
        self.spool.iter().try_for_each(|file| file.take(len as u64).read_to_end(chunk).map(drop)).map_err(Error::Spool)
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
