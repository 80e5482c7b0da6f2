//! The worked examples in `docs/format.md` are true.

use crate::{golden, library, reference};

const DOCUMENT: &str = include_str!("../../docs/format.md");

fn section() -> &'static str {
    DOCUMENT.split("\n## ").find(|section| section.starts_with("An example")).expect("the section has its heading")
}

/// The cells of each row of the table whose first column has this heading.
fn table(heading: &str) -> impl Iterator<Item = Vec<&'static str>> {
    let start = section().find(&format!("| {heading} |")).expect("the table has its heading");
    let rows = section()[start..].lines().take_while(|line| line.starts_with('|')).skip(2);
    rows.map(|row| row.split('|').skip(1).map(str::trim).collect())
}

fn hex(cell: &str) -> impl Iterator<Item = u8> {
    cell.split_whitespace().map(|byte| u8::from_str_radix(byte.trim_matches('`'), 16).unwrap())
}

/// Asserts that a golden file holds `block`, and that its content starts with `bytes`.
fn assert_starts_golden_file(name: &str, block: &[u8], bytes: &[u8]) {
    let archive = golden::load(name);
    assert!(archive.windows(block.len()).any(|window| window == block));
    assert!(reference::decode(&archive).unwrap().bytes.starts_with(bytes));
}

#[test]
fn the_bytes_stand_for_the_stated_text() {
    let text = section().split('`').nth(1).unwrap().as_bytes();
    let archive: Vec<u8> = table("Bytes").flat_map(|row| hex(row[0])).collect();
    assert!(section().contains(&format!("stream of {} bytes stands for the {} bytes", archive.len(), text.len())));
    assert_eq!(reference::decode(&archive).unwrap().bytes, text);
    for (way, result) in library::extract_each_way(&archive) {
        assert_eq!(result.unwrap(), text, "{way}");
    }
}

#[test]
fn the_bits_are_those_of_the_table_of_code_lengths() {
    let row = table("Bytes").find(|row| row[1] == "table").unwrap();
    let from_bytes: String = hex(row[0]).map(|byte| format!("{byte:08b}")).collect();
    let from_bits: String = table("Bits").map(|row| row[0].replace([' ', ','], "")).collect();
    assert_eq!(from_bits, from_bytes);
}

#[test]
fn the_plane_with_matches_stands_for_the_stated_text() {
    let sentence = DOCUMENT.lines().find(|line| line.starts_with("For example, `05")).expect("the example is there");
    let quoted: Vec<&str> = sentence.split('`').skip(1).step_by(2).collect();
    let (text, fields) = quoted.split_last().unwrap();
    let block: Vec<u8> = [text.len() as u8, 0x00].into_iter().chain(fields.iter().copied().flat_map(hex)).collect();
    assert_starts_golden_file("good-matches-example", &block, text.as_bytes());
}

#[test]
fn the_block_of_records_stands_for_the_stated_numbers() {
    let section = DOCUMENT.split("\n#### An example").nth(1).expect("the section has its heading");
    let rows = section.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with('|'));
    let block: Vec<u8> = rows.flat_map(|row| hex(row.split('|').nth(1).unwrap())).collect();
    assert!(section.contains(&format!("These {} bytes", block.len())));
    assert!(section.contains("`EE`, and the big-endian pairs 1000 and 201, 1010 and 203, 980 and 197."));
    let numbers = [1000, 201, 1010, 203, 980, 197].into_iter().flat_map(u16::to_be_bytes);
    assert_starts_golden_file("good-records-example", &block, &Vec::from_iter([0xEE].into_iter().chain(numbers)));
}

#[test]
fn the_block_of_text_is_a_golden_file() {
    let example = DOCUMENT.split("#### An example of text").nth(1).expect("the section has its heading");
    let rows =
        example.lines().skip_while(|line| !line.starts_with('|')).skip(2).take_while(|line| line.starts_with('|'));
    let block: Vec<u8> = rows.flat_map(|row| hex(row.split('|').nth(1).unwrap())).collect();
    assert!(example.contains(&format!("These {} bytes", block.len())));
    assert_starts_golden_file("good-text-example", &block, b"a=1.5 GET\na=1.75 GET\na=2 PUT\n");
}
