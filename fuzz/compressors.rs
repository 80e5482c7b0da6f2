//! Any bytes as a file of gzip, zstd, xz or bzip2 give data or an error, within the memory that is allowed.

#![no_main]

use huffpack::internals::foreign::compressors::{self, Compressor};
use huffpack::{Extractor, Input};

const MAX_LEN: u64 = 4 << 20;
const MEMORY: u64 = 64 << 20;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(format) = Compressor::of(bytes) else { return };
    let (mut out, how) = (Vec::new(), Extractor::default().range(0..MAX_LEN));
    if let Ok(summary) = compressors::extract(format, &Input::bytes(bytes), &mut out, how, MEMORY) {
        assert!(summary.uncoded == out.len() as u64 && summary.coded <= bytes.len() as u64);
    }
});
