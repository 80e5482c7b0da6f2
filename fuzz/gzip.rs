//! Any content, as gzip at any level, whole or live in pieces, comes back from zlib-rs.

#![no_main]

use std::io::{self, Read};

use huffpack::internals::gzip;
use huffpack::{Input, Options};
use zlib_rs::{Inflate, InflateFlush, Status};

/// Gives at most so many bytes for each read.
struct Pieces<'a>(&'a [u8], usize);

impl Read for Pieces<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(out)
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[pieces, level, copies], seed)) = bytes.split_first_chunk() else { return };
    // A few inputs are long enough for several blocks and jobs.
    let changed = |(at, byte): (usize, &u8)| byte ^ (at >> 12) as u8 & byte >> 6;
    let len = seed.len() << copies.saturating_sub(248);
    let content: Vec<u8> = seed.iter().cycle().take(len).enumerate().map(changed).collect();
    let (options, mut coded) = (Options::default().level(u32::from(level % 9 + 1)).threads(1), Vec::new());
    let summary = match usize::from(pieces) {
        pieces @ 1..16 => gzip::compress_live(&Input::reader(Pieces(&content, 1 + len / pieces)), &mut coded, options),
        _ => gzip::compress(&Input::bytes(&content), &mut coded, options),
    };
    let (mut inflate, mut back) = (Inflate::new(true, 16 + 15), vec![0; len + 1]);
    assert_eq!(inflate.decompress(&coded, &mut back, InflateFlush::Finish), Ok(Status::StreamEnd));
    assert!(back[..inflate.total_out() as usize] == content && summary.is_ok_and(|it| it.coded == inflate.total_in()));
});
