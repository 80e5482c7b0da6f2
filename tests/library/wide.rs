//! Version 2 of the format, whose chunks have up to 8 MiB, through every way in and out.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::LazyLock;

use huffpack::internals::Loss;
use huffpack::{Damage, Error, Extractor, Input, Method, Options, Reader, Writer, compress, decompress};

use crate::recovery::{assert_loses, recover};
use crate::support::*;

const WIDE: usize = 8 * MIB;

/// Two chunks and a bit. They are mostly runs, which take little time at any level.
static SAMPLE: LazyLock<(Vec<u8>, Vec<u8>)> = LazyLock::new(|| {
    let stretch = |seed: u64| [text(seed, 5000), vec![seed as u8 + 1; MIB - 5000]].concat();
    let original = [(0..16).flat_map(stretch).collect(), text(16, 9000)].concat();
    let archive = compress(&original, Options::default().level(8).window(0));
    (original, archive)
});

/// A stream of version 2 that stores `original`.
fn stored(original: &[u8]) -> Vec<u8> {
    let (mut archive, mut crcs, tag) =
        (vec![0x8f, b'H', b'U', b'F', 2, 1], Vec::new(), crc(0, &original[..WIDE]) as u16);
    for (offset, chunk) in (0..).step_by(WIDE).zip(original.chunks(WIDE)) {
        archive.extend(header(0x01, &[offset, chunk.len() as u64, 0], crc(offset, chunk), tag));
        archive.extend_from_slice(chunk);
        crcs.extend(crc(offset, chunk).to_le_bytes());
    }
    [archive, header(0x21, &[original.len() as u64], crc32fast::hash(&crcs), tag)].concat()
}

#[test]
fn only_levels_with_wide_chunks_of_the_block_method_write_version_2() {
    for (method, level) in METHODS.into_iter().flat_map(|method| (1..=9).map(move |level| (method, level))) {
        let version = compress(b"abc", options(method).level(level))[4];
        assert_eq!(version, if method == Method::Block && level >= 5 { 2 } else { 1 }, "{method} {level}");
    }
}

#[test]
fn wide_chunks_come_back_between_narrow_ones() {
    let (original, archive) = &*SAMPLE;
    assert_eq!(parts(archive).len(), 5);
    let narrow = compress(b"narrow", options(Method::Vitter));
    let (all, expected) = ([&narrow[..], archive, &narrow].concat(), [b"narrow", &original[..], b"narrow"].concat());
    let mut read = Vec::new();
    Reader::new(&all[..]).read_to_end(&mut read).unwrap();
    assert!(read == expected && decompress(&all).unwrap() == expected);
    assert!(recover(&all).unwrap() == (expected, Vec::new()));
}

#[test]
fn wide_chunks_are_listed_and_give_ranges() {
    let (original, archive) = &*SAMPLE;
    for input in [Input::bytes(archive), Input::reader(&archive[..])] {
        assert!(
            huffpack::list(&input).is_ok_and(|summary| (summary.chunks, summary.uncoded) == (3, original.len() as u64))
        );
    }
    for range in [3 * MIB..3 * MIB + 9, WIDE - 1..2 * WIDE + 1, 2 * WIDE..original.len()] {
        let (how, mut part) = (Extractor::default().range(range.start as u64..range.end as u64), Vec::new());
        how.to_writer(&Input::reader(&archive[..]), &mut part).unwrap();
        assert!(part == original[range] && how.to_vec(archive).unwrap() == part);
    }
}

#[test]
fn each_version_has_its_limit() {
    let mut relabelled = SAMPLE.1.clone();
    relabelled[4] = 1;
    let too_wide = [&SAMPLE.1[..6], &header(0x01, &[0, WIDE as u64 + 1, WIDE as u64], 0, 0)].concat();
    for archive in [relabelled, too_wide] {
        assert!(matches!(decompress(&archive), Err(Error::Damaged { at: 6, damage: Damage::ChunkSize })));
    }
}

#[test]
fn a_writer_fills_wide_chunks_and_continues_them_up_to_the_limit() {
    let (original, archive) = &*SAMPLE;
    let mut writer = Writer::new(Vec::new(), Options::default().level(8).window(0));
    writer.write_all(original).unwrap();
    assert!(writer.finish().unwrap() == *archive);

    let original = &original[..WIDE + MIB];
    let archive = write_flushed(Options::default().level(8).window(0), original.chunks(MIB / 2));
    let full: Vec<usize> = (0..18).filter(|index| archive[parts(&archive)[1 + index].start] == 0x1d).collect();
    assert!(full == [0, 16] && decompress(&archive).unwrap() == original);
}

#[test]
fn a_reader_seeks_among_wide_chunks() {
    let (original, archive) = &*SAMPLE;
    let (mut reader, mut bytes) = (Reader::new(Cursor::new(archive)), [0; 6000]);
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), original.len() as u64);
    for position in [2 * WIDE - 3000, 5 * MIB, WIDE - 1, 0] {
        reader.seek(SeekFrom::Start(position as u64)).unwrap();
        reader.read_exact(&mut bytes).unwrap();
        assert!(bytes == original[position..][..6000]);
    }
}

#[test]
fn damage_loses_one_wide_chunk() {
    let (original, archive) = &*SAMPLE;
    for (index, within) in [(0, 3), (0, 900), (1, 0), (1, 900)] {
        let mut damaged = archive.clone();
        damaged[parts(archive)[1 + index].start + within..][..2].iter_mut().for_each(|byte| *byte ^= 4);
        assert_loses(&damaged, original, index * WIDE..(index + 1) * WIDE);
    }
    assert_loses(&archive[999..], original, 0..WIDE);
}

#[test]
fn an_archive_of_several_narrow_chunks_within_a_wide_one_is_not_taken_for_data() {
    let (inner, mut original) = (compress(&noise(1, 3 * MIB), options(Method::Block)), noise(2, 2 * WIDE + 9));
    original[9000..][..inner.len()].copy_from_slice(&inner);
    let mut archive = stored(&original);
    assert_loses(&archive[4096..], &original, 0..WIDE);
    archive[9..11].fill(7);
    assert_loses(&archive, &original, 0..WIDE);
}

#[test]
fn narrow_chunks_without_their_start_need_no_wide_stretch_to_be_believed() {
    let original = noise(3, 4 * MIB);
    let archive = compress(&original, options(Method::Block));
    let (out, losses) = recover(&archive[4096..3 * MIB + 999]).unwrap();
    assert!(out.len() == 3 * MIB && out[MIB / 2..] == original[MIB / 2..3 * MIB]);
    assert_eq!(losses[0], Loss::Zeroed { start: 0, end: MIB as u64 / 2 });
}
