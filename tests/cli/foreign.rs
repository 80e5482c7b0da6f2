//! `--format raw` and `--format cse13s`.

use std::os::unix::fs::MetadataExt;

use crate::support::{Sandbox, noise, text};

/// "abracadabra", with zeros as fill.
const RAW: &[u8] = b"\x61\x31\x0e\x48\xc6\xc6\x46\xc0";

/// The tree and the codes of "abracadabra", from another implementation.
const TREE: &[u8] = b"LaLbLdL\xffIILrL\0LcIIII";
const CODES: &[u8] = b"\x32\xaf\x64\x00";

fn cse13s(magic: u32, mode: u16, size: u64, tree: &[u8], codes: &[u8]) -> Vec<u8> {
    let tree_size = (tree.len() as u16).to_le_bytes();
    [&magic.to_le_bytes()[..], &mode.to_le_bytes(), &tree_size, &size.to_le_bytes(), tree, codes].concat()
}

#[test]
fn both_formats_round_trip_through_files_and_pipes() {
    let dir = Sandbox::new();
    for data in [Vec::new(), vec![0], vec![b'a'; 1000], (0..=255).collect(), text(200_000), noise(140_000)] {
        dir.write("f", &data);
        for format in ["raw", "cse13s"] {
            let huff = format!("huff -q --format {format}");
            assert!(dir.ok(&format!("cat f | {huff} | {huff} -x")) == data, "{format}");
            assert!(dir.ok(&format!("{huff} --rm f && {huff} -t f.huf && {huff} -x --rm f.huf && cat f")) == data);
            assert_eq!(dir.listing(), "f");
        }
    }
}

#[test]
fn raw_is_filled_so_that_no_symbol_is_added() {
    let dir = Sandbox::with(b"abracadabra");
    let written = dir.ok("huff --format raw f && cat f.huf");
    assert_eq!((&written[..7], written[7] >> 4, written.len()), (&RAW[..7], RAW[7] >> 4, 8));
    assert_eq!(dir.ok("huff --format raw -dc f.huf"), b"abracadabra");
}

#[test]
fn zeros_that_may_be_fill_get_a_warning_and_a_range_cuts_them_off() {
    let dir = Sandbox::with(RAW);
    let out = dir.run("huff -x --format raw -i f").says(0, &["of the last bytes may be fill, not data; --range 0:LEN"]);
    assert!(out.len() == 13 && out.starts_with(b"abracadabra"));
    assert_eq!(dir.ok("huff -x --format raw --range 0:11 -i f"), b"abracadabra");
}

#[test]
fn a_raw_stream_that_cannot_be_one_is_an_error() {
    // The first introduces `a` twice. The second stops eight bits into the nine of its second symbol.
    for (stream, cause) in [(&b"\x61\x30\x80"[..], "symbol 97 is introduced twice"), (b"\x61\x31", "truncated")] {
        let dir = Sandbox::with(stream);
        dir.run("huff -x --format raw f -o out").fails(cause);
        assert_eq!(dir.listing(), "f");
    }
}

#[test]
fn cse13s_is_recognised_by_either_magic() {
    for magic in [0xbeef_bbad, 0xdead_beef] {
        let dir = Sandbox::with(&cse13s(magic, 0o100_644, 11, TREE, CODES));
        assert_eq!(dir.ok("huff -x -i f"), b"abracadabra");
        assert_eq!(dir.ok("cat f | huff --range 4:3"), b"cad");
        dir.run("huff --list f").fails("this is cse13s data");
    }
}

#[test]
fn cse13s_is_written_with_its_header_and_two_extra_leaves() {
    let written = Sandbox::with(b"aaa").ok("chmod 640 f && huff --format cse13s -i f");
    assert_eq!(written, cse13s(0xbeef_bbad, 0o100_640, 3, b"L\0L\xffILaI", b"\x07"));
}

#[test]
fn of_a_stored_mode_only_the_permissions_less_the_umask_apply() {
    let dir = Sandbox::with(&cse13s(0xbeef_bbad, 0o106_777, 11, TREE, CODES));
    dir.ok("umask 027; huff -x f -o out");
    assert_eq!(dir.metadata("out").mode() & 0o7777, 0o750);
}

#[test]
fn a_header_that_lies_is_an_error_and_leaves_no_file() {
    let file = |size, tree, codes| cse13s(0xbeef_bbad, 0o644, size, tree, codes);
    for (bytes, cause) in [
        (file(u64::MAX, TREE, CODES), "truncated"),
        (file(30, TREE, CODES), "truncated"),
        (file(2, TREE, CODES), "unexpected data after the end"),
        (file(11, TREE, CODES)[..10].to_vec(), "truncated"),
        (file(11, TREE, CODES)[..20].to_vec(), "truncated"),
        (file(u64::MAX, b"La", b""), "the tree is malformed"),
        (file(11, b"", CODES), "the tree is malformed"),
        (file(11, b"LaI", CODES), "the tree is malformed"),
        (file(11, b"LaLbLcI", CODES), "the tree is malformed"),
        (file(11, &[b'I'; 65535], CODES), "the tree is malformed"),
        (file(11, b"LaLaI", CODES), "symbol 97 is introduced twice"),
        (b"plain text, and no header".to_vec(), "not in the cse13s format"),
    ] {
        let dir = Sandbox::with(&bytes);
        for input in ["f", "<(cat f)"] {
            let outcome = dir.run(&format!("huff -x --format cse13s {input} -o out"));
            assert!(!outcome.err.contains("--recover"));
            outcome.fails(cause);
        }
        assert_eq!(dir.listing(), "f");
    }
}

#[test]
fn neither_format_replaces_a_file_without_force() {
    let dir = Sandbox::with(b"data");
    dir.write("f.huf", "old");
    for format in ["raw", "cse13s"] {
        dir.run(&format!("huff --format {format} f")).fails("already exists");
    }
    assert_eq!(dir.read("f.huf"), b"old");
}
