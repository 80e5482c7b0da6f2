//! Any bytes as an archive: extraction, the reader, listing, ranges and recovery agree. `tests/golden` seeds it.

#![no_main]

use std::io::Read;

use huffpack::internals::{Cursor, Detail, Extraction, Input, extract, list, recover};

/// Some dozen bytes can stand for a mebibyte, so the output is limited.
const ROOM: usize = 2 << 20;

libfuzzer_sys::fuzz_target!(|archive: &[u8]| {
    let (input, mut room, mut read) = (Input::bytes(archive), vec![0; ROOM], Vec::new());
    let reading = huffpack::Reader::new(archive).take(ROOM as u64).read_to_end(&mut read);
    if read.len() == ROOM {
        return;
    }
    let extraction = extract(Cursor::new(&input), &mut room[..], &Extraction::default());
    assert!(extraction.is_ok() == reading.is_ok() && room.starts_with(&read));

    let mut losses = 0;
    let (listing, recovery) = (list(&input), recover(&input, &mut room[..], Detail::Sizes, &mut |_| losses += 1));
    if reading.is_err() {
        return assert!(recovery.is_err() || losses > 0);
    }
    let sizes = [listing, recovery].map(|summary| summary.expect("it extracts").uncoded);
    assert!(sizes == [read.len() as u64; 2] && losses == 0 && room.starts_with(&read));

    let (range, mut part) = (read.len() / 3..read.len() * 2 / 3, Vec::new());
    let how = Extraction { range: range.start as u64..range.end as u64, ..Extraction::default() };
    assert!(extract(Cursor::new(&input), &mut part, &how).is_ok() && part == read[range]);
});
