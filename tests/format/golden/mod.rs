//! The files in `tests/golden` give exactly the results that are listed for them.

mod bad;
mod calls;
mod good;
mod quotients;
mod text;
mod unsupported;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use huffpack::Error;

use crate::library;
use crate::reference::{self, Part, Refusal, Role, Rule, Used};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden")
}

fn path(name: &str) -> PathBuf {
    folder().join(format!("{name}.huf"))
}

pub fn load(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Each good file with its content.
pub fn good_archives() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    good::cases().into_iter().map(|(name, content)| (load(&name), content))
}

fn assert_refused(name: &str, refusal: Refusal, error: &Error) {
    let archive = load(name);
    assert_eq!(reference::decode(&archive).err(), Some(refusal), "{name}: reference decoder");
    for (way, result) in library::extract_each_way(&archive) {
        // An `Error` can hold an `io::Error`, and so has no `==`.
        assert_eq!(format!("{:?}", result.err()), format!("{:?}", Some(error)), "{name}: {way}");
    }
}

#[test]
fn good_files_give_their_content() {
    for (name, content) in good::cases() {
        let archive = load(&name);
        let same = reference::decode(&archive).map(|decoded| decoded.bytes == content);
        assert_eq!(same, Ok(true), "{name}: reference decoder");
        for (way, result) in library::extract_each_way(&archive) {
            assert!(result.unwrap_or_else(|error| panic!("{name}: {way}: {error}")) == content, "{name}: {way}");
        }
    }
}

const PATCH: &str = "patch-beyond-window";
const BAD_PATCHES: [&str; 2] = ["bad-patch-source-leaves-base", "bad-patch-source-before-base"];

#[test]
fn a_patch_gives_its_content_with_its_base_alone() {
    let (base, content) = (b"abracadabra".repeat(10), [vec![b'.'; 1 << 20], b"abracadabra".repeat(16)].concat());
    assert!(reference::decode_patch(&load(PATCH), Some(&base)).is_ok_and(|decoded| decoded.bytes == content));
    assert_refused(PATCH, Refusal::OtherBase, &Error::NoBase { len: 110 });
    assert!(extract_patch(PATCH, &base).stdout == content);

    let other = b"abracadabrA".repeat(10);
    assert_eq!(reference::decode_patch(&load(PATCH), Some(&other)).err(), Some(Refusal::OtherBase));
    assert!(!extract_patch(PATCH, &other).status.success());
    for name in BAD_PATCHES {
        assert_eq!(reference::decode_patch(&load(name), Some(&base)).err(), Some(Refusal::Damaged(Rule::CopySource)));
        assert!(String::from_utf8_lossy(&extract_patch(name, &base).stderr).contains("damaged at byte"), "{name}");
    }
}

fn extract_patch(name: &str, base: &[u8]) -> Output {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    std::io::Write::write_all(&mut file, base).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
    command.arg("-dc").arg("--patch-from").args([file.path(), &path(name)]).output().unwrap()
}

#[test]
fn bad_files_give_their_error() {
    for (name, rule, error) in bad::cases() {
        assert_refused(name, Refusal::Damaged(rule), &error);
    }
}

#[test]
fn unsupported_files_name_their_feature() {
    for &(name, feature) in unsupported::CASES {
        assert_refused(name, Refusal::Unknown, &Error::Newer(feature));
    }
}

#[test]
fn every_file_is_listed() {
    let mut listed = BTreeSet::from([folder().join("README.md"), path(PATCH)]);
    listed.extend(BAD_PATCHES.map(path));
    listed.extend(good::cases().iter().map(|case| path(&case.0)));
    listed.extend(bad::cases().iter().map(|case| path(case.0)));
    listed.extend(unsupported::CASES.iter().map(|case| path(case.0)));
    let present: BTreeSet<_> = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path()).collect();
    let strays: Vec<_> = present.symmetric_difference(&listed).collect();
    assert!(strays.is_empty(), "not both listed and present: {strays:?}");
}

#[test]
fn good_files_use_every_part_of_the_format() {
    use Part::*;

    let mut all = Used::from([EmptyStream, Concatenation, Padding, StoredChunk, Phase, Tail, NoRecords]);
    all.extend([Escape, RootGroup, LongestCode, SeveralSlices, DeepestStaticTree]);
    all.extend((1..=4).flat_map(|method| [Method(method), CodedChunk(method), CodedContinuation(method)]));
    all.extend([3, 4].map(CodedAfterStored));
    all.extend((0..=4).map(ChunkKind));
    all.extend([CodedColumn, CodedRemainder, CopyWithinChunk]);
    all.extend([false, true].map(|tagged| FullHeader { tagged }));
    all.extend([2, 3, 5].map(ShortHeader));
    all.extend(good::TRANSFORMS.map(Transform));
    all.extend((0..=6).map(|mode| PlaneMode(Role::Block, mode)));
    for role in [Role::Bitmap, Role::Others, Role::Classes, Role::Class] {
        all.extend((0..=4).map(|mode| PlaneMode(role, mode)));
    }
    for role in [Role::Literals, Role::LiteralLengths, Role::MatchLengths, Role::OffsetCodes] {
        all.extend([0, 1, 2, 3, 4, 6].map(|mode| PlaneMode(role, mode)));
    }
    all.extend((2..=8).map(ClassCount));
    all.extend((0..=3).map(LowBits));
    all.extend((0..=2).map(Repeat));
    all.extend([EmptyClass, NoSequences, LongLiterals, LongMatch, Overlap, MatchInEarlierBlock, OffsetBeyondMebibyte]);
    all.extend([Transform(0x80), RowPadding, RecordHead, RecordTail, WideDictionary, SeveralSegments, Shift]);
    all.extend([1, 2, 3, 4, 8].into_iter().flat_map(|size| [Word(size), Word(128 + size)]));
    all.extend((0..=2).flat_map(|kind| [Values(kind), References(kind)]));
    all.extend([Values(3), Correction, FloatException, Transform(0x82), Transform(0x83)]);
    all.extend([Transform(0x81), Exceptions, StringsOfOneLength, Key, LongIndex]);
    all.extend((0..=3).map(Form));
    all.extend((0..=11).map(Predictor));
    all.extend((1..=3).map(SparseDepth));
    all.extend((0..=3).map(RiceParameter));

    let used: Used = good_archives().flat_map(|(archive, _)| reference::decode(&archive).unwrap().used).collect();
    assert_eq!(used, all);
}

#[test]
fn bad_files_break_every_rule() {
    let cases = bad::cases();
    for rule in Rule::ALL {
        assert!(cases.iter().any(|case| case.1 == *rule), "no file breaks {rule:?}");
    }
}

fn extract_with_kernel(name: &str, kernel: &str) -> Output {
    let archive = File::open(path(name)).unwrap();
    Command::new(env!("CARGO_BIN_EXE_huff")).arg("-dc").env("HUFF_KERNEL", kernel).stdin(archive).output().unwrap()
}

#[test]
fn every_kernel_extracts_the_good_files() {
    for kernel in ["portable", "avx2", "avx512", "neon"] {
        if kernel != "portable" && extract_with_kernel("good-block-empty", kernel).status.code() == Some(2) {
            continue;
        }
        for (name, content) in good::cases() {
            let output = extract_with_kernel(&name, kernel);
            assert!(output.status.success(), "{name}, {kernel}: {}", String::from_utf8_lossy(&output.stderr));
            assert!(output.stdout == content, "{name}, {kernel}: other bytes");
        }
    }
}
