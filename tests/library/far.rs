//! Far copies: their gain, every way of reading them, and what damage and craft can do with them.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use huffpack::internals::Loss;
use huffpack::{Damage, Error, Extractor, Input, Method, Options, Reader, Writer, compress, compress_to, decompress};

use crate::recovery::recover;
use crate::support::*;

/// Chunks of 512 KiB with no matches in them, so that only copies make noise shrink.
fn windowed(window: usize) -> Options {
    options(Method::Block).window(window as u64)
}

fn edited(bytes: &[u8], edits: usize, random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..edits {
        let at = random.usize(..bytes.len() - 9);
        bytes.splice(at..at + random.usize(..9), noise(random.u64(..), random.usize(..9)));
    }
    bytes
}

/// Each version is an edit of the last, with something new after it. So chains of copies lead back to the first.
fn versions(count: usize) -> Vec<u8> {
    let (mut random, mut version, mut all) = (fastrand::Rng::with_seed(1), noise(1, 400_000), Vec::new());
    for index in 0..count as u64 {
        version = edited(&version, 30, &mut random);
        all.extend([&version[..], &text(index, 60_000)].concat());
    }
    all
}

struct Counted<'a>(Cursor<&'a [u8]>, usize);

impl Read for Counted<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).inspect(|len| self.1 += len)
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_repeat_costs_nothing_within_the_window_of_its_level() {
    let part = noise(1, 300_000);
    let original = [&part[..], &noise(2, 2 * MIB), &part].concat();
    let is_found = |options: Options| compress(&original, options).len() < original.len() - part.len() + 500;
    let level = |level| Options::default().level(level);
    assert_eq!([1, 4, 5, 7].map(level).map(is_found), [false, false, true, true]);
    assert_eq!([0, 2 << 20, (2 << 20) + 1].map(|window| is_found(level(1).window(window))), [false, false, true]);
}

#[test]
fn a_near_copy_costs_its_differences() {
    let (old, mut random) = (noise(3, MIB), fastrand::Rng::with_seed(3));
    let mut tuned = old.clone();
    for _ in 0..5000 {
        let at = 4 * random.usize(..MIB / 4);
        random.fill(&mut tuned[at..at + 3]);
    }
    for (new, most) in [(edited(&old, 1000, &mut random), 12 * 1000), (tuned, 6 * 5000)] {
        let original = [&old[..], &new].concat();
        let archive = compress(&original, Options::default());
        assert!(archive.len() <= MIB + most && decompress(&archive).unwrap() == original, "{}", archive.len() - MIB);
    }
}

#[test]
fn an_image_with_blank_parts_is_no_larger_for_the_window() {
    let grain = noise(17, 3 * MIB);
    let pixel = |at: usize| {
        let (x, y) = ((at % 1000) as f64, (at / 1000 % 500) as f64);
        let depth = 300.0 * (x / 90.0).sin() * (y / 70.0).cos() + 9.0 * ((x * 7.3).sin() + (x * 1.9).cos());
        (if depth > 0.0 { depth as u16 + u16::from(grain[at] % 4) } else { 0 }).to_le_bytes()
    };
    let image: Vec<u8> = (0..2 * MIB).flat_map(pixel).collect();
    let [with, without] =
        [Options::default(), Options::default().window(0)].map(|options| compress(&image, options).len());
    assert!(with <= without + without / 200, "{with} against {without}");
}

#[test]
fn every_way_of_writing_gives_the_same_bytes_and_every_way_of_reading_the_original() {
    let original = versions(9);
    let archive = compress(&original, windowed(MIB));
    assert!(archive.len() < original.len() / 4);
    let (mut piped, mut writer) = (Vec::new(), Writer::new(Vec::new(), windowed(MIB)));
    compress_to(&Input::reader(&original[..]), &mut piped, windowed(MIB).threads(1)).unwrap();
    writer.write_all(&original).unwrap();
    assert!(piped == archive && writer.finish().unwrap() == archive);

    let flushed = write_flushed(windowed(MIB), original.chunks(7001));
    assert!(flushed.len() < original.len() / 3);
    let (twice, expected) = ([archive, flushed].concat(), original.repeat(2));
    let (mut written, mut read, mut slice) = (Vec::new(), Vec::new(), vec![0; expected.len()]);
    Extractor::default().to_writer(&Input::reader(&twice[..]), &mut written).unwrap();
    Reader::new(&twice[..]).read_to_end(&mut read).unwrap();
    Extractor::default().to_slice(&twice, &mut slice).unwrap();
    assert!(
        [written, read, slice, decompress(&twice).unwrap(), recover(&twice).unwrap().0]
            .iter()
            .all(|one| *one == expected)
    );
}

#[test]
fn ranges_and_seeks_follow_chains_beyond_the_window() {
    let original = versions(12);
    let archive =
        [compress(&original, windowed(MIB)), write_flushed(windowed(2 * MIB), original.chunks(30_001))].concat();
    let (original, mut random) = (original.repeat(2), fastrand::Rng::with_seed(4));
    let mut reader = Reader::new(Cursor::new(&archive));
    for step in 0..150 {
        let start = match step % 3 {
            0 => random.usize(..original.len()),
            _ => (reader.stream_position().unwrap() as usize).saturating_add_signed(random.isize(-9000..90_000)),
        };
        let (start, most) = (start.min(original.len()), 1 << random.usize(..23));
        let range = start..original.len().min(start + random.usize(..most));
        let (how, mut read) = (Extractor::default().range(range.start as u64..range.end as u64), vec![0; range.len()]);
        reader.seek(SeekFrom::Start(start as u64)).and_then(|_| reader.read_exact(&mut read)).unwrap();
        assert!(read == original[range.clone()] && how.to_vec(&archive).unwrap() == read, "{range:?}");
        if step % 15 == 0 {
            let mut piped = Vec::new();
            assert!(how.to_writer(&Input::reader(&archive[..]), &mut piped).is_ok() && piped == read, "{range:?}");
        }
    }
}

#[test]
fn a_range_needs_only_the_chunks_that_it_leads_to() {
    let part = noise(5, MIB / 2);
    let original = [&noise(6, MIB)[..], &part, &noise(7, 2 * MIB), &part].concat();
    let mut archive = compress(&original, windowed(8 * MIB));
    let (chunks, start) = (parts(&archive), original.len() - 9000);
    [1, 2, 4, 5, 6, 7].into_iter().for_each(|index| archive[chunks[index].end - 1] ^= 1);
    let how = Extractor::default().range(start as u64..u64::MAX);
    let mut piped = Vec::new();
    how.to_writer(&Input::reader(&archive[..]), &mut piped).unwrap();
    assert!(how.to_vec(&archive).unwrap() == original[start..] && piped == original[start..]);

    let (mut reader, mut read) = (Reader::new(Counted(Cursor::new(&archive), 0)), Vec::<u8>::new());
    reader.seek(SeekFrom::Start(start as u64)).and_then(|_| reader.read_to_end(&mut read)).unwrap();
    assert!(read == original[start..] && reader.get_ref().1 < MIB * 3 / 4);

    archive[chunks[3].end - 1] ^= 1;
    let is_third =
        |error| matches!(error, Error::Damaged { at, damage: Damage::Checksum } if at == chunks[3].start as u64);
    assert!(how.to_vec(&archive).is_err_and(is_third));
}

#[test]
fn recovery_loses_a_chunk_and_what_was_copied_from_it() {
    let [lost, kept, fresh] = [8, 9, 10].map(|seed| noise(seed, MIB / 2));
    let mixed = [&kept[..100_000], &lost[..50_000], &fresh[..9000], &lost[99..30_099], &kept[200_000..]].concat();
    let original = [&lost[..], &kept, &mixed, &noise(11, 2 * MIB), &mixed].concat();
    let mut archive = compress(&original, windowed(8 * MIB));
    archive[5000] ^= 1;
    let (out, losses) = recover(&archive).unwrap();
    let [Loss::Zeroed { start: 0, end }, Loss::Copies { len: first, .. }, Loss::Copies { len: second, .. }] =
        losses[..]
    else {
        panic!("{losses:?}")
    };
    let wrong = out.iter().zip(&original).filter(|(out, original)| out != original);
    assert!(out.len() == original.len() && wrong.clone().all(|(&out, _)| out == 0));
    assert!(end == MIB as u64 / 2 && [first, second].iter().all(|len| (79_900..=80_004).contains(len)), "{losses:?}");
    assert!(wrong.count() as u64 <= end + first + second);
}

#[test]
fn nothing_is_copied_from_another_archive_that_starts_alike() {
    let version = |seed| [noise(12, MIB / 2), noise(seed, MIB / 2), noise(14, MIB / 2), noise(seed, MIB / 2)].concat();
    let [first, second] = [20, 21].map(|seed| compress(&version(seed), windowed(8 * MIB)));
    let border = parts(&first)[3].start;
    let mixture = [&first[..border], &second[border..]].concat();
    let range = Extractor::default().range(7 * MIB as u64 / 4..u64::MAX).to_vec(&mixture);
    assert!(matches!(range, Err(Error::Damaged { damage: Damage::Mixture, .. })));
    for hit in [None, Some(border + 9000)] {
        let mut damaged = mixture.clone();
        hit.into_iter().for_each(|hit| damaged[hit] ^= 1);
        assert!(recover(&damaged).unwrap().0[3 * MIB / 2..].iter().filter(|&&byte| byte != 0).count() < 100);
    }
}

#[test]
fn the_caller_limits_how_far_copies_reach() {
    let original = [noise(15, 3 * MIB), noise(15, MIB)].concat();
    let archive = compress(&original, windowed(1 << 30));
    let is_refusal = |error| matches!(error, Error::WindowTooLarge { window: 0x4000_0000, limit: 0x20_0000 });
    assert!(Extractor::default().window_limit(2 << 20).to_vec(&archive).is_err_and(is_refusal));
    let read = Reader::new(&archive[..]).window_limit(2 << 20).read_to_end(&mut Vec::new());
    assert!(read.is_err_and(|error| error.downcast().is_ok_and(is_refusal)));
    assert!(Extractor::default().window_limit(3 << 20).to_vec(&archive).unwrap() == original);
    assert!(decompress(&archive).unwrap() == original);
}

#[test]
fn a_long_chain_of_tiny_chunks_is_followed_in_linear_time() {
    let piece = noise(16, 1500);
    let archive = write_flushed(windowed(MIB), std::iter::repeat_n(&piece[..], 20_000));
    assert!(archive.len() < 100 * 20_000);
    let (seen, end) = (AtomicUsize::new(0), 1500 * 20_000);
    let watcher = |_| Ok(_ = seen.fetch_add(1, Ordering::Relaxed));
    let (input, mut out) = (Input::bytes(&archive).watched(&watcher), Vec::new());
    Extractor::default().range(end - 1500..end).to_writer(&input, &mut out).unwrap();
    assert!(out == piece && seen.load(Ordering::Relaxed) < 10 * 20_000);

    let (mut reader, mut rest) = (Reader::new(Counted(Cursor::new(&archive), 0)), Vec::<u8>::new());
    reader.seek(SeekFrom::Start(end / 2)).unwrap();
    while let Ok(bytes @ [_, ..]) = io::BufRead::fill_buf(&mut reader) {
        let len = bytes.len();
        rest.extend(bytes);
        io::BufRead::consume(&mut reader, len);
    }
    assert!(rest == piece.repeat(10_000) && reader.get_ref().1 < 400 * archive.len(), "{}", reader.get_ref().1);
}

/// A stream that no writer would make: every chunk is a tangle of short copies from anywhere. Gives its content too.
fn tangle(random: &mut fastrand::Rng) -> (Vec<u8>, Vec<u8>) {
    let (mut archive, mut content, mut crcs) = (vec![0x8f, b'H', b'U', b'F', 3, 1], Vec::new(), Vec::<u8>::new());
    for _ in 0..random.usize(1..40) {
        let (offset, mut columns, mut remainder, mut last) = (content.len(), vec![Vec::new(); 6], Vec::new(), 0);
        for _ in 0..random.usize(2..30) {
            let gap =
                noise(random.u64(..), if content.is_empty() { 99 } else { random.usize(..3) * random.usize(..9) });
            content.extend(&gap);
            let (len, reach) = (random.usize(40..99), content.len().min(128 << random.usize(..9)));
            let distance = random.usize(len..=reach);
            content.extend_from_within(content.len() - distance..content.len() - distance + len);
            let change = distance as i64 - std::mem::replace(&mut last, distance as i64);
            for (index, number) in [gap.len(), len - 8, (change << 1 ^ change >> 63) as usize].into_iter().enumerate() {
                let bytes = varint(number as u64);
                columns[2 * index].push(bytes[0]);
                columns[2 * index + 1].extend(&bytes[1..]);
            }
            remainder.extend(gap);
        }
        let (len, sum) = ((content.len() - offset) as u64, crc(offset as u64, &content[offset..]).to_le_bytes());
        let sum_of = |bytes: &[u8]| crc32fast::hash(&[&sum, bytes].concat()).to_le_bytes().to_vec();
        let stored =
            |column: &Vec<u8>| [varint(column.len() as u64), vec![0; column.len().min(1)], column.clone()].concat();
        let payload =
            [sum_of(&columns.concat()), sum_of(&remainder), columns.iter().flat_map(stored).collect(), remainder]
                .concat();
        let mut header =
            [vec![0x1d, 0x41], [offset as u64, len, len - payload.len() as u64].map(varint).concat(), vec![20]]
                .concat();
        header.extend(crc32fast::hash(&crcs).to_le_bytes().iter().chain(&sum).chain(crcs.iter().take(2)));
        header.extend((crc32fast::hash(&header) as u16).to_le_bytes());
        archive.extend(header.into_iter().chain(payload));
        crcs.extend(sum);
    }
    archive.extend(header(
        0x21,
        &[content.len() as u64],
        crc32fast::hash(&crcs),
        u16::from_le_bytes([crcs[0], crcs[1]]),
    ));
    (archive, content)
}

#[test]
fn any_tangle_of_copies_gives_right_bytes_or_reported_zeros() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut archive, content) = tangle(&mut random);
        assert!(decompress(&archive).unwrap() == content, "{seed}");
        let mut reader = Reader::new(Cursor::new(archive.clone()));
        for _ in 0..10 {
            let start = random.usize(..content.len());
            let end = content.len().min(start + (1 << random.usize(..16)));
            let part = Extractor::default().range(start as u64..end as u64).to_vec(&archive).unwrap();
            let mut read = vec![0; end - start];
            reader.seek(SeekFrom::Start(start as u64)).and_then(|_| reader.read_exact(&mut read)).unwrap();
            assert!(part == content[start..end] && read == part, "{seed}: {start}..{end}");
        }
        let hit = random.usize(6..archive.len());
        archive[hit] ^= 1 << random.u8(..8);
        let (out, losses) = recover(&archive).unwrap();
        let is_reported = |at: usize| {
            losses.iter().any(|loss| matches!(*loss, Loss::Zeroed { start, end } | Loss::Copies { start, end, .. } if (start..end).contains(&(at as u64))))
        };
        assert!(out.len() == content.len() && !losses.is_empty(), "{seed}: {losses:?}");
        assert!((0..out.len()).all(|at| out[at] == content[at] || out[at] == 0 && is_reported(at)), "{seed}");
    }
}
