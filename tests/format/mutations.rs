//! On archives that have been tampered with, the library and the reference decoder come to the same verdict.

use fastrand::Rng;
use huffpack::{Error, Options};

use crate::common::{METHODS, pieces, write_flushed};
use crate::golden;
use crate::library;
use crate::reference::{self, Refusal, Source};
use crate::samples::{SAMPLES, Sample, size_up_to};
use crate::shapes::SHAPES;

/// A golden file for each model, of one short chunk in which every bit matters.
const MODELS: &[&str] = &[
    "good-plane-new-code",
    "good-sparse-coded",
    "good-sorted-coded",
    "good-matches-coded",
    "good-matches-sorted",
    "good-records-example",
    "good-records-padding-late-start",
    "good-records-references-same-field",
    "good-records-small-scaled",
    "good-records-small-dictionary",
    "good-records-small-differences",
    "good-records-small-median",
    "good-records-small-weighted",
    "good-records-small-linear",
    "good-level-4-lines",
    "good-level-9-lines",
];

#[derive(Debug, PartialEq)]
enum Verdict {
    Good(Vec<u8>),
    Damaged,
    Unknown,
}

fn verdict(result: Result<Vec<u8>, Error>) -> Verdict {
    match result {
        Ok(bytes) => Verdict::Good(bytes),
        Err(Error::Newer(_)) => Verdict::Unknown,
        Err(Error::WorkerFailed) => panic!("the library panicked"),
        Err(_) => Verdict::Damaged,
    }
}

/// Asserts that `decompress` and `Reader` agree with the reference decoder, and returns the verdict.
fn assert_agree(archive: &[u8]) -> Verdict {
    let result = reference::decode(archive);
    let refusal = result.as_ref().err().copied();
    let expected = match result {
        Ok(decoded) => Verdict::Good(decoded.bytes),
        Err(Refusal::Damaged(_) | Refusal::OtherBase) => Verdict::Damaged,
        Err(Refusal::Unknown) => Verdict::Unknown,
    };
    for (way, result) in library::extract_each_way(archive) {
        let error = result.as_ref().err().map(Error::to_string);
        assert!(verdict(result) == expected, "{way}: {error:?}, reference: {refusal:?}, archive: {archive:02x?}");
    }
    expected
}

fn mutate(archive: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(..archive.len());
    let end = archive.len().min(at + size_up_to(6, rng));
    match rng.u8(..10) {
        0..4 => archive[at] ^= 1 << rng.u8(..8),
        4 => archive[at] = rng.u8(..),
        5 => archive[at..end].fill([0x00, 0xFF][rng.usize(..2)]),
        6 => archive.insert(at + 1, rng.u8(..)),
        7 => drop(archive.drain(at + 1..end)),
        8 => drop(archive.splice(at..at, archive[at..end].to_vec())),
        _ => archive.truncate(at + 1),
    }
}

#[test]
fn random_changes_to_what_the_library_writes() {
    let mut rng = Rng::with_seed(6);
    let (mut good, mut damaged, mut unknown) = (0, 0, 0);
    for sample in SAMPLES {
        for method in METHODS {
            let options = Options::default().method(method);
            let original = sample.make(rng.usize(200..1500), &mut rng);
            let whole = huffpack::compress(&original, options);
            let flushed = write_flushed(options, pieces(&original, || size_up_to(9, &mut rng)));
            for archive in [whole, flushed].iter().cycle().take(150) {
                let mut archive = archive.clone();
                for _ in 0..size_up_to(2, &mut rng) {
                    mutate(&mut archive, &mut rng);
                }
                match assert_agree(&archive) {
                    Verdict::Good(bytes) => {
                        assert_eq!(bytes, original);
                        good += 1;
                    }
                    Verdict::Damaged => damaged += 1,
                    Verdict::Unknown => unknown += 1,
                }
            }
        }
    }
    assert!(good > 0 && damaged > 0 && unknown > 0, "{good} good, {damaged} damaged, {unknown} unknown");
}

#[test]
fn random_changes_to_matches_sorted_planes_and_records() {
    let mut rng = Rng::with_seed(12);
    for shape in SHAPES {
        let original = shape.make(9_000, &mut rng);
        let whole = huffpack::compress(&original, Options::default().level(7));
        for _ in 0..100 {
            // What describes a model comes early, and is a small part of the whole.
            let (start, rest) = whole.split_at(whole.len().min(16 + size_up_to(12, &mut rng)));
            let mut start = start.to_vec();
            mutate(&mut start, &mut rng);
            if let Verdict::Good(bytes) = assert_agree(&[&start, rest].concat()) {
                assert_eq!(bytes, original);
            }
        }
    }
}

#[test]
fn random_changes_to_text() {
    let (mut rng, archive) = (Rng::with_seed(13), golden::load("good-level-5-log"));
    let mut damaged = 0;
    for _ in 0..1500 {
        let mut archive = archive.clone();
        let at = (size_up_to(11, &mut rng) - 1) % archive.len();
        archive[at] ^= 1 << rng.u8(..8);
        damaged += usize::from(assert_agree(&archive) == Verdict::Damaged);
    }
    assert!(damaged > 1000, "{damaged}");
}

/// The verdict on each archive that differs from this one in one bit.
fn flips(mut archive: Vec<u8>) -> impl Iterator<Item = Verdict> {
    (0..8 * archive.len()).map(move |bit| {
        archive[bit / 8] ^= 1 << (bit % 8);
        let verdict = assert_agree(&archive);
        archive[bit / 8] ^= 1 << (bit % 8);
        verdict
    })
}

#[test]
fn every_flipped_bit_of_each_model_is_an_error() {
    for name in MODELS {
        assert_eq!(flips(golden::load(name)).position(|verdict| matches!(verdict, Verdict::Good(_))), None, "{name}");
    }
}

/// These reach the parts of the format that the encoder never uses. Some have bits that change nothing, such as
/// the constant of a plane without bytes.
#[test]
fn every_flipped_bit_in_the_small_golden_files() {
    for (archive, content) in golden::good_archives() {
        if archive.len() > 200 || content.len() > 4096 {
            continue;
        }
        for verdict in flips(archive) {
            if let Verdict::Good(bytes) = verdict {
                assert_eq!(bytes, content);
            }
        }
    }
}

#[test]
fn every_cut_is_damage() {
    let mut rng = Rng::with_seed(7);
    for method in METHODS {
        let archive = write_flushed(Options::default().method(method), Sample::Text.make(600, &mut rng).chunks(250));
        for size in 0..archive.len() {
            assert_eq!(assert_agree(&archive[..size]), Verdict::Damaged, "{method}, {size} bytes");
        }
    }
}

/// Takes `count` bytes off the payload of an archive's first chunk, and mends the header to match.
fn cut_payload(archive: &[u8], count: usize) -> Option<Vec<u8>> {
    let (start, rest) = archive.split_at(6);
    let mut source = Source::archive(rest);
    let mut header = source.bytes(3).unwrap().to_vec();
    let (uncoded, saved) = (source.count().unwrap(), source.count().unwrap());
    for mut number in [uncoded, saved + count] {
        while number >= 0x80 {
            header.push(number as u8 | 0x80);
            number >>= 7;
        }
        header.push(number as u8);
    }
    header.extend(&source.bytes(6).unwrap()[..4]);
    header.extend((reference::crc(&header) as u16).to_le_bytes());
    let (payload, end) = source.rest.split_at(uncoded - saved);
    Some([start, &header, &payload[..payload.len().checked_sub(count)?], end].concat())
}

#[test]
fn every_cut_of_each_model_is_damage() {
    for name in MODELS {
        let archive = golden::load(name);
        assert_eq!(cut_payload(&archive, 0).as_ref(), Some(&archive), "{name}");
        let of_archive = (0..archive.len()).map(|size| archive[..size].to_vec());
        for cut in of_archive.chain((1..).map_while(|count| cut_payload(&archive, count))) {
            assert_eq!(assert_agree(&cut), Verdict::Damaged, "{name}: {cut:02x?}");
        }
    }
}
