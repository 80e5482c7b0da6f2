//! `huff --explain`, through the binary.

mod drawings;
mod hints;
mod weights;

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

const METHODS: [&str; 4] = ["static", "fgk", "vitter", "level-order"];
const VIEWS: [&[&str]; 5] = [&[], &["--show", "dot"], &["--show", "svg"], &["--show", "html"], &["--json"]];
const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
const COURSE: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,!?:() ";

fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_huff"));
    command.arg("--explain").args(args).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(args: &[&str], input: &[u8]) -> Output {
    let mut child = command(args).stdin(Stdio::piped()).spawn().unwrap();
    // A refusal may come before all of the input is read.
    let _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

#[track_caller]
fn bytes(args: &[&str], input: &[u8]) -> Vec<u8> {
    let output = run(args, input);
    assert!(output.status.success(), "{args:?}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[track_caller]
fn text(args: &[&str], input: &[u8]) -> String {
    String::from_utf8(bytes(args, input)).unwrap()
}

#[track_caller]
fn data(args: &[&str], input: &[u8]) -> Value {
    let line = text(&[args, &["--json"]].concat(), input);
    assert_eq!(line.lines().count(), 1);
    serde_json::from_str(&line).unwrap()
}

#[track_caller]
fn assert_refused(output: Output, status: i32, cause: &str) {
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(message.starts_with("huff: ") && message.contains(cause), "{message:?} lacks {cause:?}");
    assert_eq!((output.status.code(), message.lines().count(), output.stdout.len()), (Some(status), 1, 0), "{message}");
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn worked_examples_match_to_the_bit_in_both_directions() {
    let examples = [
        ("fgk", LETTERS, "aardvark", "00000 1 010001 0000011 0001011 0 10 110001010"),
        ("vitter", LETTERS, "aardvark", "00000 1 010001 0000011 1101011 11 111 111001010"),
        ("level-order", COURSE, "mama Anna)", "000110 00000000 1 01 00111111 100010100 1000000111 0101 11 0110111110"),
        (
            "level-order",
            COURSE,
            "abcdefgh",
            "0000000 00000001 000000010 1000000011 0000000100 11000000101 10000000110 01000000111",
        ),
    ];
    for (method, alphabet, message, codes) in examples {
        let args = ["-m", method, "--alphabet", alphabet];
        let encoded = data(&[&args[..], &["--text", message]].concat(), b"");
        let code = |step: &Value| format!("{}{}", step["path"].as_str().unwrap(), step["fixed"].as_str().unwrap());
        assert_eq!(list(&encoded["steps"]).iter().map(code).collect::<Vec<_>>().join(" "), codes);
        assert_eq!(encoded["bits"], codes.replace(' ', ""));
        let decoded = data(&[&args[..], &["--bits", codes]].concat(), b"");
        assert_eq!((&decoded["text"], &decoded["steps"]), (&json!(message), &encoded["steps"]));
    }
}

#[test]
fn any_message_comes_back_and_has_every_view() {
    let mut random = fastrand::Rng::with_seed(1);
    let mixed: Vec<u8> = (0..=255).chain((0..100).map(|_| random.u8(..) & random.u8(..))).collect();
    for (method, message) in
        METHODS.into_iter().flat_map(|method| [&b""[..], b"a", &mixed].map(|bytes| (method, bytes)))
    {
        let bits = bytes(&["-m", method, "--show", "result"], message);
        assert_eq!(bytes(&["-m", method, "--show", "result", "--bits", "-"], &bits), [message, b"\n"].concat());
        for view in VIEWS {
            assert!(text(&[&["-m", method], view].concat(), message).ends_with('\n'));
            assert!(text(&[&["-m", method, "--bits", "-"], view].concat(), &bits).ends_with('\n'));
        }
    }
}

/// A tree as a student would keep it: by order number, and changed only as the explanation says.
#[derive(Clone, Debug, PartialEq)]
struct Sketch {
    number: u64,
    symbol: Option<u64>,
    children: Vec<Sketch>,
}

impl Sketch {
    fn read(nodes: &mut std::slice::Iter<Value>) -> Self {
        let node = nodes.next().unwrap();
        let (number, symbol) = (node["number"].as_u64().unwrap(), node["symbol"].as_u64());
        let inner = symbol.is_none() && node["nyt"] != true;
        Self { number, symbol, children: (0..if inner { 2 } else { 0 }).map(|_| Self::read(nodes)).collect() }
    }

    fn at(&mut self, number: u64) -> Option<&mut Self> {
        if self.number == number { Some(self) } else { self.children.iter_mut().find_map(|child| child.at(number)) }
    }

    fn exchange(&mut self, a: u64, b: u64) {
        let (first, second) = (self.at(a).unwrap().clone(), self.at(b).unwrap().clone());
        *self.at(a).unwrap() = Self { number: a, ..second };
        *self.at(b).unwrap() = Self { number: b, ..first };
    }

    fn number_by_level(&mut self) {
        let (mut number, mut queue) = (self.number + 1, std::collections::VecDeque::from([self]));
        while let Some(node) = queue.pop_front() {
            number -= 1;
            node.number = number;
            queue.extend(node.children.iter_mut().rev());
        }
    }
}

#[test]
fn following_the_listed_changes_gives_the_listed_tree() {
    let mut random = fastrand::Rng::with_seed(2);
    let message: Vec<u8> = (0..300).map(|_| random.u8(..40) & random.u8(..)).collect();
    for method in &METHODS[1..] {
        let leaf = |number, symbol| Sketch { number, symbol, children: Vec::new() };
        let mut sketch = leaf(513, None);
        for step in list(&data(&["-m", method], &message)["steps"]) {
            for change in list(&step["changes"]) {
                let number = |key: &str| change[key].as_u64().unwrap();
                match change["action"].as_str().unwrap() {
                    "split" => {
                        let children = vec![leaf(number("nyt"), None), leaf(number("leaf"), step["symbol"].as_u64())];
                        sketch.at(number("node")).unwrap().children = children;
                    }
                    "exchange" => sketch.exchange(number("node"), number("with")),
                    _ => (number("node")..number("to")).for_each(|place| sketch.exchange(place, place + 1)),
                }
                if *method == "level-order" {
                    sketch.number_by_level();
                }
            }
            assert_eq!(sketch, Sketch::read(&mut list(&step["tree"]).iter()), "{method}");
            let mut nodes = list(&step["tree"]).to_vec();
            nodes.sort_by_key(|node| node["number"].as_u64());
            assert!(nodes.is_sorted_by_key(|node| node["weight"].as_u64()), "{method}");
        }
    }
}

#[test]
fn static_steps_add_up() {
    let report = data(&["-m", "static", "--text", "this is course work"], b"");
    let paths: String = list(&report["steps"]).iter().map(|step| step["path"].as_str().unwrap()).collect();
    assert_eq!(report["bits"], format!("{}{paths}", report["header"].as_str().unwrap()));
    assert_eq!([&report["code_bits"], &report["model_bits"]], [72, 13 * 10 + 12]);
    let merged: u64 = list(&report["merges"]).iter().map(|merge| merge["parent"]["weight"].as_u64().unwrap()).sum();
    assert_eq!((merged, &report["steps"][19]["label"]), (72, &json!("EOF")));
}

#[test]
fn text_is_read_as_people_save_it() {
    let encode = ["--show", "result", "--alphabet", "амылру 😀"];
    let message = "мама мыла 😀";
    let bits = text(&[&encode[..], &["--text", message]].concat(), b"");
    let saved = |text: &str| {
        let marked = format!("\u{feff}{text}\r\n");
        [
            format!("{text}\n").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            marked.into_bytes(),
        ]
    };
    for file in saved(message) {
        assert_eq!(text(&encode, &file), bits);
    }
    for file in saved(bits.trim_end()) {
        assert_eq!(text(&[&encode[..], &["--bits", "-"]].concat(), &file), format!("{message}\n"));
    }
    assert_eq!(data(&["--alphabet", "ab\n"], b"a\r\nb\r\n")["text"], "a\nb\n");
    assert_eq!(data(&["--alphabet", "ab\r\n"], b"a\r\n")["text"], "a\r\n");
    assert_eq!(data(&[], b"a\r\n")["text"], "a\r\n");
    for file in [&b"\xec\xe0\xec\xe0"[..], b"a\0b\0", b"\xff\xfe\0\0a\0\0\0", b"\xff\xfea"] {
        assert_refused(run(&["--alphabet", "ab"], file), 1, "save the input as UTF-8");
    }
}

#[test]
fn mistakes_are_named_with_their_position() {
    let mistakes: [(&[&str], &str); 10] = [
        (&["--alphabet", "abc", "--text", "ab#"], "'#' at position 3 is not in the alphabet"),
        (&["--alphabet", "abc", "--text", "bа"], "'а' (U+0430) at position 2"),
        (&["--alphabet", "ab\n", "--text", "ab\na\x1b"], "U+001B at line 2, position 2"),
        (&["--alphabet", "ab", "--text", "ab\n\n"], "a line break (\\n) at position 3"),
        (&["--alphabet", "abca", "--text", "a"], "'a' twice, at positions 1 and 4"),
        (&["--alphabet", "a", "--text", "a"], "2 to 256 characters, and has 1"),
        (&["--bits", "0110 0021"], "'2' at position 8 is not a bit"),
        (&["--bits", "01100001 00"], "inside symbol 2, which starts at bit 9"),
        (&["--alphabet", "ab", "--bits", "0 0"], "inside symbol 2, which starts at bit 2"),
        (&["--bits", "01100001 0 01100001"], "symbol 2, at bits 9 to 17, has the fixed code of 'a', which was already"),
    ];
    for (args, cause) in mistakes {
        assert_refused(run(args, b""), 1, cause);
    }
    let static_mistakes = [
        ("0 1000000000 11", "inside the tree header, after bit 13"),
        ("0 1000000000 1000000000", "a second leaf for 'a', which ends at bit 21"),
        ("0 1000000000 1000000001", "at bit 21: the tree has no pseudo-EOF"),
        ("0 1000000010 1100000000 1", "bit 2 of the tree header is for symbol 2"),
        ("0 1111111111", "symbol 511, which does not exist"),
        ("0 1000000000 1100000000 00", "after bit 23, without the pseudo-EOF"),
        ("0 0 1000000000 1000000001 1100000000 0", "inside symbol 1, which starts at bit 33"),
        ("0 1000000000 1100000000 010", "at bit 23, but the bits go on to bit 24"),
    ];
    for (bits, cause) in static_mistakes {
        assert_refused(run(&["-m", "static", "--alphabet", "ab", "--bits", bits], b""), 1, cause);
    }
}

#[test]
fn random_bits_are_refused_or_encode_to_themselves() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for method in METHODS.repeat(40) {
        let bits: String = (0..random.usize(1..14)).map(|_| random.digit(2)).collect();
        let args = ["-m", method, "--alphabet", "abcde", "--show", "result"];
        let output = run(&[&args[..], &["--bits", &bits]].concat(), b"");
        if output.status.success() {
            assert_eq!(text(&args, &output.stdout).trim_end(), bits);
            accepted += 1;
        } else {
            assert_refused(output, 1, "bit");
        }
    }
    assert!(accepted > 10);
}

#[test]
fn usage_errors_have_status_2() {
    let mistakes: [(&[&str], &str); 6] = [
        (&["-m", "block"], "block"),
        (&["--text", "a", "--text", "b"], "one --text"),
        (&["--text", "a", "b"], "either --text or a file"),
        (&["--json", "--show", "dot"], "--json and --show"),
        (&["--show", "html", "a", "b"], "one file"),
        (&["--rm", "a"], "--rm"),
    ];
    for (args, cause) in mistakes {
        assert_refused(run(args, b""), 2, cause);
    }
}

#[test]
fn limits_are_exact() {
    for (show, limit) in [("steps", 3_000), ("result", 250_000)] {
        let cause = format!("longer than {limit} symbols");
        let inputs: [(&[&str], &str, &str); 3] =
            [(&[], "a", "a"), (&["--alphabet", "a😀"], "\u{feff}😀", "😀"), (&["--bits", "-"], "01100001", "1")];
        for (args, first, other) in inputs {
            let args = [args, &["--show", show]].concat();
            let input = |symbols: usize| format!("{first}{}", other.repeat(symbols - 1)).into_bytes();
            assert!(bytes(&args, &input(limit)).len() > limit);
            assert_refused(run(&args, &input(limit + 1)), 1, &cause);
        }
    }
}

#[cfg(unix)]
#[test]
fn endless_input_is_refused() {
    for args in [&[][..], &["--alphabet", "ab"], &["--bits", "-"], &["--bits", "-", "--show", "result"]] {
        let zeros = std::fs::File::open("/dev/zero").unwrap();
        assert_refused(command(args).stdin(zeros).output().unwrap(), 1, "--compare");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_write_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    assert_refused(command(&["--text", "abc"]).stdout(full).output().unwrap(), 1, "No space left");
}

#[test]
fn invisible_characters_never_reach_the_output() {
    let hostile = "\x1b\x07\r\x7f\u{9b}\u{202e}\u{2028}\u{200b}\u{301}";
    for (method, view) in METHODS.into_iter().flat_map(|method| VIEWS.map(|view| (method, view))) {
        for alphabet in [&[][..], &["--alphabet", hostile]] {
            let output = text(&[&["-m", method], view, alphabet].concat(), hostile.as_bytes());
            assert!(!output.contains(|character| hostile.contains(character)), "{method} {view:?}");
        }
    }
    assert_eq!(data(&["--alphabet", hostile], hostile.as_bytes())["text"], hostile);
}

#[test]
fn wide_symbols_stand_under_their_nodes() {
    let steps = text(&["-m", "static", "--alphabet", "漢字😀", "--text", "漢字😀"], b"");
    let lines: Vec<&str> = steps.lines().collect();
    let row = lines.iter().position(|line| line.matches('#').count() == 4 && !line.contains(':')).unwrap();
    let columns = |line: &str, marks: [&str; 4]| marks.map(|mark| line[..line.find(mark).unwrap()].width());
    let captions = columns(lines[row], ["1 #1", "1 #2", "1 #3", "1 #4"]);
    assert_eq!(columns(lines[row + 1], ["'漢'", "'字'", "'😀'", " EOF"]), captions);
}

#[test]
fn a_wide_tree_becomes_an_outline_that_fits() {
    let steps = text(&["--alphabet", COURSE, "--text", COURSE], b"");
    assert!(steps.contains("┴") && steps.contains("└1─ 1 #"));
    assert!(steps.lines().filter(|line| line.contains(['┴', '└'])).all(|line| line.width() <= 80));
}

/// Each `console` block of the page is one command and all that it prints.
#[test]
fn the_docs_show_real_output() {
    let blocks: Vec<&str> =
        include_str!("../../docs/explain.md").split("```console\n$ huff --explain ").skip(1).collect();
    assert!(blocks.len() >= 3);
    for block in blocks {
        let (line, expected) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
        assert_eq!(text(&line.split(' ').collect::<Vec<_>>(), b""), expected, "{line}");
    }
}
