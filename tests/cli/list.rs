//! `--list` and `--range`, which both hop over chunks.

use serde_json::json;

use crate::support::{METHODS, MIB, Sandbox, assert_keys, json_lines, text};

#[test]
fn the_table_has_a_row_for_each_archive_and_a_total() {
    let dir = Sandbox::with(&text(MIB + 1));
    dir.ok("huff -3 f && huff -m fgk -o empty.huf");
    let table = String::from_utf8(dir.run("huff --list f.huf f empty.huf").says(1, &["huff: f: not a .huf"])).unwrap();
    let rows: Vec<_> = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let (size, empty) = (dir.read("f.huf").len(), dir.read("empty.huf").len());
    let percent = |size: usize| 100.0 * size as f64 / (MIB + 1) as f64;
    let expected = [
        "method chunks uncoded coded ratio name".to_owned(),
        format!("block 3 1048577 {size} {:.1}% f.huf", percent(size)),
        format!("fgk 0 0 {empty} - empty.huf"),
        format!("3 1048577 {} {:.1}% total of 2 archives", size + empty, percent(size + empty)),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn json_has_true_sizes_for_piped_and_concatenated_archives() {
    let dir = Sandbox::with(&text(1000));
    dir.ok("cat f | huff > a.huf && huff -m static -i f | cat a.huf - > b.huf && huff -o empty.huf");
    let lines = json_lines(&dir.ok("cat a.huf a.huf | huff --list --json a.huf b.huf - empty.huf"));
    lines
        .iter()
        .for_each(|line| assert_keys(line, "input method chunks uncoded_size coded_size ratio window patch_from_size"));
    let rows: Vec<_> =
        lines.iter().map(|line| json!([line["input"], line["method"], line["chunks"], line["uncoded_size"]])).collect();
    let expected = json!([
        ["a.huf", "block", 1, 1000],
        ["b.huf", "mixed", 2, 2000],
        [null, "block", 2, 2000],
        ["empty.huf", "block", 0, 0]
    ]);
    assert_eq!(json!(rows), expected);
    assert_eq!(lines[1]["coded_size"], dir.read("b.huf").len());
    assert!(lines[3]["ratio"].is_null());
}

#[test]
fn sizes_and_offsets_go_beyond_32_bits() {
    let dir = Sandbox::new();
    let zeros = dir.ok("head -c 8M /dev/zero | huff");
    dir.write("big.huf", [zeros.repeat(640), dir.ok("printf 'the end' | huff")].concat());
    assert_eq!(json_lines(&dir.ok("huff --list --json big.huf"))[0]["uncoded_size"], (5_u64 << 30) + 7);
    assert_eq!(dir.ok("huff --range 5G -i big.huf"), b"the end");
}

#[test]
fn a_list_of_nothing_but_failures_makes_no_file() {
    let dir = Sandbox::with(&text(1000));
    dir.run("huff -i f | head -c -1 | huff --list -o report").fails("truncated");
    assert_eq!(dir.listing(), "f");
}

#[test]
fn a_range_is_those_bytes_of_the_original() {
    let data = text(MIB + 5000);
    let (dir, both) = (Sandbox::with(&data), data.repeat(2));
    let ranges = [
        ("0:1", 0..1),
        ("7:0", 7..7),
        ("1023K:9k", 1023 << 10..1032 << 10),
        ("2M", 2 * MIB..both.len()),
        ("2M:1G", 2 * MIB..both.len()),
    ];
    for method in METHODS {
        dir.ok(&format!("huff -m {method} f f -o - > f.huf"));
        for (range, bytes) in ranges.clone() {
            assert!(dir.ok(&format!("huff --range {range} -i f.huf")) == both[bytes], "{method} {range}");
        }
        assert_eq!(dir.ok("huff -x --range 1048570:12 < <(cat f.huf 2> /dev/null)"), data[1048570..][..12]);
    }
}

#[test]
fn a_range_past_the_end_gets_a_note() {
    let dir = Sandbox::with(b"data");
    assert!(dir.run("huff f && huff --range 4 -i f.huf").says(0, &["the range starts past the last byte"]).is_empty());
}

#[test]
fn chunks_that_are_not_needed_are_not_decoded() {
    let dir = Sandbox::with(&text(3 * MIB / 2));
    let mut archive = dir.ok("huff -3 -i f");
    for at in [1000, archive.len() - 1000] {
        archive[at] ^= 1;
    }
    dir.write("f.huf", archive);
    assert!(dir.ok("huff --range 512K:512K -i f.huf") == dir.read("f")[MIB / 2..MIB]);
    assert_eq!(json_lines(&dir.ok("huff --list --json f.huf"))[0]["chunks"], 3);
    dir.run("huff -t --range 511K:2K f.huf").fails("damaged");
}
