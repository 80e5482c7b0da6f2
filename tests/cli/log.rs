//! `-l`.

use serde_json::{Value, json};

use crate::support::{Sandbox, assert_keys, json_lines};

#[test]
fn each_input_gets_a_line_with_every_key() {
    let dir = Sandbox::with(&b"abracadabra".repeat(100));
    dir.run("huff -l log -m fgk f missing").fails("missing");
    dir.ok("huff -l log -x < f.huf && huff -l log -t f.huf && huff -l log");
    let (lines, size) = (json_lines(&dir.read("log")), dir.read("f.huf").len());
    for line in &lines {
        assert_keys(line, "time action input output method uncoded_size coded_size ratio symbols seconds error");
        assert!(humantime::parse_rfc3339(line["time"].as_str().unwrap()).is_ok() && line["seconds"].is_f64());
    }
    let keys = ["action", "input", "output", "method", "uncoded_size", "symbols", "error"];
    let rows: Value = lines.iter().map(|line| keys.iter().map(|key| line[key].clone()).collect::<Value>()).collect();
    let expected = json!([
        ["compress", "f", "f.huf", "fgk", 1100, 5, null],
        ["compress", "missing", "missing.huf", "fgk", null, null, "No such file or directory"],
        ["extract", null, null, "fgk", 1100, 5, null],
        ["test", "f.huf", null, "fgk", 1100, 5, null],
        ["compress", null, null, "block", 0, 0, null],
    ]);
    assert_eq!(rows, expected);
    assert_eq!([&lines[0]["coded_size"], &lines[2]["coded_size"]], [size; 2]);
    assert!((lines[0]["ratio"].as_f64().unwrap() - size as f64 / 1100.0).abs() < 1e-9 && lines[4]["ratio"].is_null());
}

#[test]
fn many_processes_share_a_log_without_mixing_lines() {
    let dir = Sandbox::with(b"data");
    let inputs = "f ".repeat(100);
    dir.ok(&format!("for i in 1 2 3 4 5 6 7 8; do huff -l log {inputs} -o - > /dev/null & done; wait"));
    let lines = json_lines(&dir.read("log"));
    assert_eq!(lines.len(), 800);
    assert!(lines.iter().all(|line| line["uncoded_size"] == 4));
}

#[test]
fn the_log_is_neither_an_input_nor_an_output() {
    let dir = Sandbox::with(b"precious");
    dir.ok("ln f hard && ln -s f soft");
    for args in ["f -l f", "f -l hard", "f -l soft", "-l f < f", "f -o out -l ./out", "-l f >> f", "-o f -l soft"] {
        dir.run(&format!("huff -f {args}")).fails("the log cannot also be an input or an output");
    }
    assert_eq!((dir.listing().as_str(), dir.read("f")), ("f hard soft", b"precious".to_vec()));
}

#[test]
fn gzips_way_of_listing_damages_no_archive() {
    let dir = Sandbox::with(b"data");
    dir.ok("huff f && cp f.huf bare && huff --format cse13s f -o course && huff --format raw f -o raw.huf");
    dir.write("f.gz", b"\x1f\x8b\x08\0\0\0\0\0");
    let before = dir.ok("cksum *");
    for name in ["f.huf", "bare", "course", "raw.huf", "f.gz", "mistyped.huf"] {
        dir.run(&format!("huff -l {name}")).fails("did you mean --list?");
    }
    assert_eq!(dir.ok("cksum *"), before);
}

#[test]
fn a_log_may_be_any_text_or_a_stream() {
    let dir = Sandbox::with(b"data");
    dir.write("log", b"caf\xe9\t\x1b[1mearlier\r\n");
    assert_eq!(json_lines(&dir.ok("huff -l log f && tail -n +2 log")).len(), 1);
    dir.run("huff -t f.huf -l /dev/stderr").says(0, &[r#""action":"test""#]);
}

#[test]
fn a_log_that_fails_fails_the_run() {
    let dir = Sandbox::with(b"data");
    dir.run("huff f -l missing/log").fails("huff: missing/log: cannot open the log");
    assert_eq!(dir.listing(), "f");
    dir.run("cp f g; huff f g -l /dev/full").fails("cannot write the log: No space left");
    assert_eq!(dir.listing(), "f f.huf g g.huf");
}
