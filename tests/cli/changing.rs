//! Files that change while they are read, or whose size is not what they report.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::FileExt;

use crate::support::{METHODS, MIB, Outcome, Sandbox, noise, text};

/// Its archive is several times what a pipe and one thread's buffers hold.
const LEN: usize = 12 * MIB;

/// Changes `f` once `huff` has begun to write, which a static run does after its first pass. The unread pipe keeps
/// it from getting far.
fn change_midway(dir: &Sandbox, args: &str, change: impl FnOnce(&mut File)) -> Outcome {
    let mut huff = dir.start(&format!("huff -T1 {args} -i f"));
    let start = huff.receive(1);
    change(&mut File::options().write(true).open(dir.path("f")).unwrap());
    let mut outcome = huff.finish();
    outcome.out.splice(..0, start);
    dir.write("archive", &outcome.out);
    outcome
}

fn grow(file: &mut File) {
    file.write_all_at(&noise(MIB + 1), LEN as u64).unwrap();
}

#[test]
fn a_file_that_grows_gives_a_valid_archive() {
    let dir = Sandbox::with(&text(LEN));
    change_midway(&dir, "", grow).silent();
    let back = dir.ok("huff -dc < archive");
    assert!(back.len() >= LEN && dir.read("f").starts_with(&back));
}

#[test]
fn two_passes_over_a_growing_file_give_what_the_first_saw() {
    for args in ["-m static", "--format cse13s"] {
        let dir = Sandbox::with(&text(LEN));
        change_midway(&dir, args, grow).silent();
        assert!(dir.ok("huff -dc < archive") == text(LEN), "{args}");
    }
}

#[test]
fn a_file_that_shrinks_is_an_error() {
    for args in ["-m block", "-m static", "--format cse13s"] {
        let dir = Sandbox::with(&text(LEN));
        change_midway(&dir, args, |file| file.set_len(9 * MIB as u64 + 5).unwrap())
            .says(1, &["huff: f: the file changed while it was being read"]);
        dir.run("huff -t archive").fails("truncated");
    }
}

#[test]
fn an_archive_that_shrinks_gives_only_verified_bytes() {
    let dir = Sandbox::new();
    dir.write("plain", text(LEN));
    dir.ok("huff plain -o f");
    let out = change_midway(&dir, "-x", |file| file.set_len(4 * MIB as u64).unwrap()).says(1, &["huff: f: "]);
    assert!(out.len() < LEN && text(LEN).starts_with(&out));
}

#[test]
fn new_symbols_between_the_passes_never_give_a_bad_archive() {
    let rewrite = |file: &mut File| file.write_all(&[text(LEN - 100), noise(100)].concat()).unwrap();
    let dir = Sandbox::with(&text(LEN));
    change_midway(&dir, "-m static", rewrite).silent();
    assert!(dir.ok("huff -dc < archive") == dir.read("f"));

    // This format cannot store bytes that have no code.
    change_midway(&Sandbox::with(&text(LEN)), "--format cse13s", rewrite).says(1, &["the file changed"]);
}

#[test]
fn files_in_proc_are_read_to_their_end() {
    let (dir, version) = (Sandbox::new(), fs::read("/proc/version").unwrap());
    for args in METHODS.map(|method| format!("-m {method}")).into_iter().chain(["--format cse13s".to_owned()]) {
        assert_eq!(dir.ok(&format!("huff {args} -i /proc/version | huff -x")), version);
        // This one differs each time that it is read.
        assert!(dir.ok(&format!("huff {args} -i /proc/self/status | huff -x")).starts_with(b"Name:"));
    }
}
