//! `--compare`.

use serde_json::Value;

use crate::support::{METHODS, Sandbox, assert_keys, json_lines, text};

/// Each with its optimal bits, those with an end symbol, and all the bits of FGK and of Vitter.
const PHRASES: [(&str, [u64; 4]); 5] = [
    ("this is course work", [66, 72, 161, 156]),
    ("mnogo bykav tyt napisano", [88, 94, 201, 193]),
    ("mama mila ramy", [36, 41, 88, 87]),
    ("help me !!!", [30, 35, 86, 84]),
    ("huffman encode", [48, 53, 135, 128]),
];

fn phrases() -> String {
    PHRASES.map(|(phrase, _)| format!("--text '{phrase}'")).join(" ")
}

fn bits(line: &Value, method: &str, kind: &str) -> u64 {
    line["methods"][method][kind].as_u64().unwrap()
}

fn all_bits(line: &Value, method: &str) -> u64 {
    bits(line, method, "code_bits") + bits(line, method, "model_bits")
}

#[test]
fn the_phrases_have_their_known_bits() {
    let lines = json_lines(&Sandbox::new().ok(&format!("huff --compare --json {}", phrases())));
    assert_eq!(lines.len(), PHRASES.len());
    for (line, (phrase, expected)) in lines.iter().zip(PHRASES) {
        let optimal = line["optimal_bits"].as_u64().unwrap();
        assert_eq!(
            [optimal, bits(line, "static", "code_bits"), all_bits(line, "fgk"), all_bits(line, "vitter")],
            expected
        );
        assert_eq!((line["input"].as_str(), &line["uncoded_size"]), (Some(phrase), &phrase.len().into()));
        assert_eq!(bits(line, "vitter", "model_bits"), 8 * line["symbols"].as_u64().unwrap());
    }
}

#[test]
fn json_has_every_key_and_the_real_sizes() {
    let dir = Sandbox::with(&text(100_000));
    let line = &json_lines(&dir.ok("huff --compare --json f"))[0];
    assert_keys(line, "input uncoded_size symbols entropy_bits optimal_bits methods");
    assert_keys(&line["methods"], &METHODS.join(" "));
    let adaptive = " code_bits model_bits to_static";
    for (method, more) in METHODS.into_iter().zip(["", " code_bits model_bits", adaptive, adaptive]) {
        let row = &line["methods"][method];
        assert_keys(row, &format!("coded_size ratio compress_mb_per_s extract_mb_per_s{more}"));
        assert_eq!(row["coded_size"], dir.ok(&format!("huff -m {method} -i f")).len());
        assert!(row["compress_mb_per_s"].is_f64() && row["extract_mb_per_s"].is_f64());
    }
    assert_keys(&line["methods"]["fgk"]["to_static"], "code with_model");
    assert_eq!(dir.listing(), "f");
}

#[test]
fn standard_input_gives_the_same_as_a_text() {
    let dir = Sandbox::new();
    let mut lines = json_lines(&dir.ok("printf aaaabbcd | huff --compare --json --text aaaabbcd -"));
    assert!(lines[1]["input"].is_null() && lines[1]["methods"]["block"]["compress_mb_per_s"].is_null());
    assert_eq!((lines[1]["entropy_bits"].as_f64(), lines[1]["optimal_bits"].as_u64()), (Some(14.0), Some(14)));
    lines[0]["input"] = Value::Null;
    assert_eq!(lines[0], lines[1]);
}

#[test]
fn the_table_has_a_row_and_a_bar_for_each_method() {
    let table = Sandbox::new().ok_text("huff --compare --text 'mama mila ramy'");
    assert!(table.starts_with("\"mama mila ramy\": 14 bytes, 7 distinct\nentropy ") && table.contains("code 36 bits"));
    let rows: Vec<Vec<_>> =
        table.lines().filter(|line| line.contains('█')).map(|line| line.split_whitespace().take(3).collect()).collect();
    assert_eq!(rows, [["block", "-", "-"], ["static", "41", "87"], ["fgk", "32", "56"], ["vitter", "31", "56"]]);
    assert!(table.contains("code bits alone:  fgk 0.780, vitter 0.756") && !table.contains("mean"), "{table}");
}

#[test]
fn several_inputs_get_the_mean_of_their_ratios() {
    let dir = Sandbox::new();
    let lines = json_lines(&dir.ok(&format!("huff --compare --json {}", phrases())));
    let mean = |method| {
        lines.iter().map(|line| all_bits(line, method) as f64 / all_bits(line, "static") as f64).sum::<f64>() / 5.0
    };
    let table = dir.ok_text(&format!("huff --compare {} --text ''", phrases()));
    let last = format!("with each model:  fgk {:.3}, vitter {:.3}\n", mean("fgk"), mean("vitter"));
    assert!(table.contains("\nmean of 5 inputs\n") && table.ends_with(&last), "{table}");
}

#[test]
fn inputs_without_information_have_plain_figures() {
    let table = Sandbox::new().ok_text("huff --compare --text '' --text a --text aaaa");
    assert!(table.contains("\"\": 0 bytes, 0 distinct") && table.contains("\"a\": 1 byte, 1 distinct"), "{table}");
    assert!(!["NaN", "inf", "-0"].iter().any(|odd| table.contains(odd)), "{table}");
}

#[test]
fn a_walk_passes_over_archives_and_a_failure_stops_nothing() {
    let dir = Sandbox::with(b"data");
    let lines = json_lines(&dir.run("huff f; huff --compare --json -r missing .").says(1, &["huff: missing: "]));
    assert_eq!(lines.iter().map(|line| &line["input"]).collect::<Vec<_>>(), ["./f"]);
}
