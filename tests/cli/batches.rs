//! Many inputs, awkward names, and directories.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{Sandbox, json_lines, text, wait_for};

#[test]
fn one_failure_does_not_stop_the_rest() {
    let dir = Sandbox::with(b"data");
    dir.ok("cp f g && cp f taken && cp f taken.huf && mkdir d");
    let errors =
        ["huff: missing: No such file or directory", "huff: d: is a directory", "huff: taken: taken.huf already"];
    dir.run("huff missing f d taken g").says(1, &errors);
    assert_eq!(dir.listing(), "f f.huf g g.huf taken taken.huf");
    assert_eq!(dir.run("huff -dc f.huf taken.huf g.huf").says(1, &["huff: taken.huf: not a .huf"]), b"datadata");
    dir.run("huff -qt taken.huf f.huf").fails("huff: taken.huf: not a .huf");
}

#[test]
fn many_small_files_are_all_done_and_reported_in_order() {
    let dir = Sandbox::new();
    let names: Vec<_> = (0..300).map(|number| format!("{number:03}")).collect();
    let contents = |index: usize| text(index * 97);
    names.iter().enumerate().for_each(|(index, name)| dir.write(name, contents(index)));
    // Few descriptors are enough, as each file is closed when it is done.
    dir.ok("ulimit -n 32; huff -T4 -l .log * && rm ??? && huff -T4 -x *");
    assert!(names.iter().enumerate().all(|(index, name)| dir.read(name) == contents(index)));
    let logged: Vec<_> = json_lines(&dir.read(".log")).iter().map(|line| line["input"].clone()).collect();
    assert_eq!(logged, names);
}

#[test]
fn small_files_are_spread_over_the_cores() {
    let dir = Sandbox::with(b"data");
    // The log's lines fill the unread pipe, which keeps the run from ending.
    let mut huff = dir.start(&format!("huff f && exec huff -t -T2 -l /dev/stdout {}", "f.huf ".repeat(10_000)));
    huff.receive(1);
    let expected = std::thread::available_parallelism().unwrap().get().min(2);
    wait_for(|| (huff.threads() == expected).then_some(()));
    assert!(huff.finish().silent().ends_with(b"\"error\":null}\n"));
}

#[test]
fn names_are_bytes() {
    let longest = [b'n'; 255 - ".huf".len()];
    for name in [&b"caf\xe9\xff"[..], b"-x", b"two\nlines", b" ", b"list", "木".as_bytes(), &longest] {
        let (dir, name) = (Sandbox::new(), OsStr::from_bytes(name));
        dir.write(name, "data");
        dir.ok("huff --rm -- *");
        assert_eq!(dir.listing(), format!("{}.huf", name.display()));
        dir.ok("huff -x --rm -- *");
        assert_eq!(dir.read(name), b"data");
    }
}

#[test]
fn a_name_without_room_for_the_suffix_is_an_error() {
    let (dir, name) = (Sandbox::new(), "n".repeat(252));
    dir.write(&name, "data");
    dir.run("huff --rm *").fails("File name too long");
    assert_eq!(dir.listing(), name);
}

#[test]
fn control_characters_in_names_are_escaped() {
    let (dir, shown) = (Sandbox::new(), r"a\n\u{1b}[2J\xff\u{202e}");
    let run = |script: &str| dir.run(&format!(r"name=$'a\n\e[2J\xff\xe2\x80\xae'; {script}"));
    run(r#"huff "$name""#).fails(&format!("huff: {shown}: No such file"));
    run(r#"echo data > "$name"; huff -v -m fgk "$name""#).says(0, &[shown]);
    run(r#"huff "$name""#).fails(&format!("{shown}.huf already exists"));
    for script in [r#"huff --list "$name.huf""#, r#"huff --compare "$name""#] {
        assert!(String::from_utf8(run(script).silent()).unwrap().contains(shown));
    }
    let listed = json_lines(&run(r#"huff --list --json "$name.huf""#).silent());
    assert_eq!(listed[0]["input"], "a\n\u{1b}[2J\\xff\u{202e}.huf");
    assert!(!run(r#"huff -m "$name""#).err.contains(['\u{1b}', '\u{202e}']));
}

#[test]
fn a_walk_takes_regular_files_and_follows_no_link() {
    let dir = Sandbox::with(b"outside");
    dir.ok("mkdir -p d/e && echo 1 > d/a && echo 2 > d/e/.b && ln -s ../f d/link && ln -s .. d/up && mkfifo d/fifo");
    let note = "huff: d: passed over 2 symbolic links, 1 special file";
    dir.run("huff -r --rm d").says(0, &[note]);
    assert_eq!(dir.listing(), "d/a.huf d/e/.b.huf d/fifo d/link d/up f");
    dir.run("echo 3 > d/plain && huff -tr d").says(0, &[&format!("{note}, 1 file not named *.huf")]);
    assert_eq!(json_lines(&dir.ok("huff -q --list --json -r d")).len(), 2);
    assert_eq!(dir.ok("huff -qxr --rm d && cat d/a d/e/.b"), b"1\n2\n");
    assert_eq!(dir.listing(), "d/a d/e/.b d/fifo d/link d/plain d/up f");
}

#[test]
fn a_walk_that_takes_nothing_says_so() {
    let dir = Sandbox::new();
    dir.run("mkdir d; huff -tr d").says(0, &["huff: d: no archive found"]);
    dir.run("touch d/a; huff -tr d").says(0, &["huff: d: no archive found; passed over 1 file not named *.huf"]);
    dir.ok("huff -r d && huff -tr d && rm d/a");
    dir.run("huff -r d").says(0, &["huff: d: no file found; passed over 1 file named *.huf"]);
}

#[test]
fn the_suffix_may_be_in_any_case() {
    let dir = Sandbox::with(b"data");
    dir.ok("huff --rm f -o A.HUF && head -c -1 A.HUF > b.Huf");
    dir.run("huff -tr .").fails("b.Huf: truncated");
    assert_eq!(dir.ok("huff -x A.HUF && huff -r . && cat A"), b"data");
    assert_eq!(dir.listing(), "A A.HUF A.huf b.Huf");
    dir.run("huff -xf --rm A.HUF A.huf").fails("huff: A.huf: A is already the output of A.HUF");
    assert_eq!(dir.listing(), "A A.huf b.Huf");
}

#[test]
fn likely_slips_get_one_note_and_are_done() {
    let dir = Sandbox::with(b"data");
    dir.ok("cp f g && huff --rm f g");
    dir.run("huff *").says(0, &["huff: f.huf and 1 other: compressed again"]);
    dir.run("huff --range 1:2 f.huf").says(0, &["huff: f: only a part was written under the original's name"]);
    assert_eq!((dir.listing().as_str(), dir.read("f")), ("f f.huf f.huf.huf g.huf g.huf.huf", b"at".to_vec()));
    dir.ok("huff --range 1:2 f.huf -o part && huff -qf f.huf");
}

#[test]
fn a_walk_picks_up_nothing_of_huffs_own() {
    let dir = Sandbox::with(b"data");
    dir.ok("echo left > .huff-abc123.tmp && huff -r . -l log && huff -rf . -l log > out 2> errors");
    assert_eq!(dir.listing(), ".huff-abc123.tmp errors f f.huf log out");
    assert_eq!(dir.ok("rm errors log out && huff -r . -o - > all && huff -dc < all"), b"data");
}

#[test]
fn a_walk_goes_on_past_a_directory_that_it_cannot_read() {
    let dir = Sandbox::new();
    dir.ok("mkdir d && mkdir -m 0 d/locked && echo data > d/z");
    let outcome = dir.run_unprivileged("-r d");
    dir.ok("chmod 700 d/locked");
    outcome.fails("huff: d/locked: Permission denied");
    assert_eq!(dir.listing(), "d/z d/z.huf");
}

#[test]
fn a_directory_without_recursion_gets_advice() {
    let dir = Sandbox::new();
    dir.run("mkdir d; huff d").fails("huff: d: is a directory; use -r for each file in it, or tar");
}

#[test]
fn other_programs_files_are_named_as_such() {
    let dir = Sandbox::new();
    let magics: [(&[u8], _); 4] =
        [(b"\x1f\x8b\x08", "gzip"), (b"\x28\xb5\x2f\xfd", "zstd"), (b"\xfd7zXZ\0", "xz"), (b"PK\x03\x04", "zip")];
    for (magic, program) in magics {
        dir.write("theirs", [magic, &[0; 20]].concat());
        for args in ["-x theirs", "-x < theirs", "-t theirs", "--list theirs", "--recover -i theirs"] {
            // The first three are read, as far as the name and the zeros allow.
            if program == "zip" || args.starts_with("--") {
                dir.run(&format!("huff {args}")).fails(&format!("this is {program} data"));
            }
        }
    }
    assert_eq!(dir.listing(), "theirs");
}

#[test]
fn a_batch_opens_no_more_files_than_it_may() {
    let dir = Sandbox::new();
    dir.ok("mkdir d; for i in {1..200}; do echo $i > d/$i; done");
    dir.ok("(ulimit -n 8; huff -r d) && (ulimit -n 12; exec 3< d 4< d 5< d 6< d; huff -xfr d)");
    assert_eq!(dir.listing().split(' ').count(), 400);
}

#[test]
fn files_of_one_wide_chunk_are_worked_on_side_by_side() {
    let dir = Sandbox::with(&vec![0; 5 << 20]);
    dir.ok("cp f g");
    let trace = dir.ok_text("strace -f -qq -e trace=openat -P f -P g -o /dev/stdout huff -8 -T2 f g 2> /dev/null");
    let threads: std::collections::HashSet<_> = trace.lines().map(|line| line.split(' ').next()).collect();
    assert_eq!(threads.len(), std::thread::available_parallelism().unwrap().get().min(2), "{trace}");
}
