//! Drives the page of `--show html` in headless Chromium, with the script in `explain_page.js`.

#![cfg(unix)]

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};

const DRIVER: &str = include_str!("explain_page.js");

const CHROMIUM_FLAGS: [&str; 11] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--window-size=1200,800",
    "--virtual-time-budget=120000",
    "--dump-dom",
];

fn chromium() -> Option<PathBuf> {
    let on_path = |name| env::split_paths(&env::var_os("PATH")?).map(|dir| dir.join(name)).find(|path| path.is_file());
    let names = ["chromium", "chromium-browser", "google-chrome"];
    env::var_os("CHROMIUM").map(PathBuf::from).or_else(|| names.into_iter().find_map(on_path))
}

fn huff(args: &[&str], show: &str) -> String {
    let output =
        Command::new(env!("CARGO_BIN_EXE_huff")).args(["--explain", "--show", show]).args(args).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What the page for `args` shows after each action.
fn drive<const N: usize>(args: &[&str], actions: [(&str, &str); N]) -> [Value; N] {
    let browser = chromium().expect("no chromium on PATH or in $CHROMIUM");
    let dir = tempfile::tempdir().unwrap();
    let (page, actions) = (dir.path().join("page.html"), json!(actions.as_slice()));
    let scripts =
        format!("<script id=\"actions\" type=\"application/json\">{actions}</script><script>{DRIVER}</script>");
    fs::write(&page, huff(args, "html") + &scripts).unwrap();

    let output = Command::new(browser)
        .args(CHROMIUM_FLAGS)
        .args(rustix::process::geteuid().is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", dir.path().join("profile").display()))
        .arg(format!("file://{}", page.display()))
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let Some((_, rest)) = dom.split_once("<script id=\"notes\" type=\"application/json\">") else {
        panic!("the driver did not finish: {}", String::from_utf8_lossy(&output.stderr));
    };
    let notes: Vec<Value> = serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap();
    for note in &notes {
        assert_shows(note, json!({"errors": [], "outside": 0, "overlaps": 0}));
    }
    notes.try_into().unwrap()
}

#[track_caller]
fn assert_shows(note: &Value, expected: Value) {
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&note[key], value, "{key} in {note}");
    }
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn buttons_keys_and_slider_move_through_the_steps() {
    let moves = [
        (("look", ""), 0),
        (("click", "back"), 0),
        (("click", "next"), 1),
        (("key", "ArrowRight"), 2),
        (("key", "ArrowDown"), 4),
        (("key", "ArrowDown"), 8),
        (("key", "ArrowUp"), 4),
        (("key", "ArrowLeft"), 3),
        (("click", "back"), 2),
        (("slide", "7"), 7),
        (("click", "last"), 12),
        (("click", "next"), 12),
        (("key", "Home"), 0),
        (("key", "End"), 12),
        (("click", "first"), 0),
    ];
    let notes = drive(&["--text", "abb"], moves.map(|(action, _)| action));
    assert_eq!(notes.each_ref().map(|note| note["step"].as_u64().unwrap()), moves.map(|(_, step)| step));
    assert_shows(&notes[0], json!({"message": "abb", "bits": "", "leaves": ["NYT"]}));
    assert_shows(&notes[10], json!({"heading": "Done", "bits": "0110000100110001011", "weights": "3 1 0 1 2"}));
    assert_eq!(notes[14], notes[0]);
    assert_eq!(notes[8], notes[3], "a step looks the same from either side");
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn play_advances_pauses_and_stops_at_the_end() {
    let (play, space) = (("click", "play"), ("key", " "));
    let actions = [play, ("wait", "3000"), space, ("wait", "5000"), space, ("wait", "30000"), play];
    let [started, playing, _, paused, _, ended, again] = drive(&["--text", "abb"], actions);
    assert_shows(&started, json!({"step": 1, "play": "Pause"}));
    assert_shows(&playing, json!({"step": 3, "play": "Pause"}));
    assert_shows(&paused, json!({"step": 3, "play": "Play"}));
    assert_shows(&ended, json!({"step": ended["last"], "play": "Play"}));
    assert_shows(&again, json!({"step": 0, "play": "Pause"}));
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn the_symbol_its_path_and_the_exchanged_nodes_are_highlighted() {
    let actions = [("slide", "4"), ("slide", "7"), ("click", "next")];
    let [new, known, exchange] = drive(&["-m", "fgk", "--text", "abb"], actions);
    assert_shows(&new, json!({"symbol": "b", "path": "0", "fresh": ["0", "01100010"], "bits": "01100001001100010"}));
    assert_shows(&known, json!({"symbol": "b", "path": "01", "fresh": ["01"], "marked": [], "arrows": 0}));
    assert_shows(&exchange, json!({"path": "", "marked": ["#510", "#512"], "arrows": 1, "leaves": ["NYT", "a", "b"]}));
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn decoding_grows_the_message() {
    let bits = "0110000100110001011";
    let [first, last] = drive(&["--bits", bits], [("click", "next"), ("click", "last")]);
    assert_shows(&first, json!({"message": "a", "bits": bits, "fresh": ["01100001"]}));
    assert_shows(&last, json!({"message": "abb", "bits": bits}));
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn static_coding_shows_heap_merges_header_and_codes() {
    let args = ["-m", "static", "--text", "abb"];
    let actions = [("look", ""), ("click", "next"), ("slide", "4"), ("key", "ArrowDown"), ("click", "last")];
    let [heap, merge, header, code, end] = drive(&args, actions);
    assert_shows(&heap, json!({"leaves": ["a", "EOF", "b"], "weights": "1 1 2"}));
    assert_shows(&merge, json!({"marked": ["#1", "#3"], "weights": "2 2 1 1"}));
    assert_shows(&header, json!({"fresh": ["1001100010"], "marked": ["#2"]}));
    assert_shows(&code, json!({"symbol": "a", "path": "10", "fresh": ["10"]}));
    assert_shows(&end, json!({"bits": huff(&args, "result").trim_end()}));
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn a_table_shows_its_weights_figures_and_both_codes() {
    let actions = [("look", ""), ("click", "last")];
    let [heap, end] = drive(&["--weights", "a:1/4,b:1/2,<i>:1/4"], actions);
    assert_shows(&heap, json!({"leaves": ["a", "<i>", "b"], "weights": "1/4 1/4 1/2"}));
    let footer = end["footer"].to_string();
    for part in ["1.5 bits a symbol", "100.00%", "<i>11 (11)", "Ties were broken"] {
        assert!(footer.contains(part), "{part} in {footer}");
    }
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn the_drawing_has_the_layout_of_the_page() {
    /// The point in each `translate(x y)`, from left to right on each level.
    fn places(markup: &str) -> Vec<[f64; 2]> {
        let point = |rest: &str| {
            let (x, y) = rest.split_once(')').unwrap().0.split_once([' ', ',']).unwrap();
            [y, x].map(|length| length.parse().unwrap())
        };
        let mut places: Vec<_> = markup.split("translate(").skip(1).map(point).collect();
        places.sort_by(|a, b| a.partial_cmp(b).unwrap());
        places
    }
    let args = ["--weights", "a:.45,sunny:.13,漢字漢:.12,space:.16,e:.0901,f:.0499"];
    let [end] = drive(&args, [("click", "last")]);
    let (page, drawing) = (places(&end["places"].to_string()), places(&huff(&args, "svg")));
    assert_eq!((page.len(), drawing.len()), (11, 11));
    let near = |(a, b): (&f64, &f64)| (a - b).abs() < 0.1;
    assert!(page.iter().flatten().zip(drawing.iter().flatten()).all(near), "{page:?} {drawing:?}");
}

#[test]
#[ignore = "needs Chromium; run with --ignored"]
fn hostile_text_stays_text_in_a_large_tree() {
    let text =
        "</script><!--<script><img src=x onerror=alert(1)>&amp;\"'\\{{script}} ABCDEFGHIJKLMNOPQRSTUVWXYZ 0123456789";
    let [end] = drive(&["--text", text], [("click", "last")]);
    assert_shows(&end, json!({"heading": "Done", "message": text}));
    let leaves = end["leaves"].as_array().unwrap();
    assert!(leaves.len() > 60 && ["<", "&", "\\", "space"].iter().all(|&label| leaves.contains(&json!(label))));
}
