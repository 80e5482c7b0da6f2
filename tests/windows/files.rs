//! The promises about outputs and sources.

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;
use std::time::{Duration, SystemTime};

use windows_sys::Win32::Storage::FileSystem::FILE_SHARE_READ;

use crate::support::{Sandbox, binary, fails, silent, wait_until};

fn set_read_only(dir: &Sandbox, name: &str) {
    let mut permissions = dir.path(name).metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(dir.path(name), permissions).unwrap();
}

#[test]
fn a_file_comes_back_with_its_time_and_read_only() {
    let (dir, time) = (Sandbox::with(&binary(3 << 20)), SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000));
    File::options().write(true).open(dir.path("f")).unwrap().set_modified(time).unwrap();
    set_read_only(&dir, "f");
    for (args, name) in [("--rm f", "f.huf"), ("-x --rm f.huf", "f")] {
        dir.ok(args);
        let found = dir.path(name).metadata().unwrap();
        assert_eq!(
            (dir.listing().as_str(), found.modified().unwrap(), found.permissions().readonly()),
            (name, time, true)
        );
    }
    assert!(dir.read("f") == binary(3 << 20));
}

#[test]
fn replacing_needs_force_which_is_enough_for_a_read_only_file() {
    let dir = Sandbox::with(b"data");
    dir.write("F.HUF", b"old");
    set_read_only(&dir, "F.HUF");
    fails(dir.run("f"), "f.huf already exists");
    dir.ok("-f f");
    assert_eq!((dir.listing().to_lowercase().split(' ').count(), dir.ok("-dc f.huf")), (2, b"data".to_vec()));
}

#[test]
fn a_file_that_appears_meanwhile_stays() {
    let dir = Sandbox::with(b"");
    let huff = dir.start_writing("-o out");
    dir.write("out", b"theirs");
    fails(huff.wait_with_output().unwrap(), "cannot create out");
    assert_eq!((dir.listing().as_str(), dir.read("out")), ("f out", b"theirs".to_vec()));
}

#[test]
fn an_error_leaves_the_old_file_and_no_other() {
    let dir = Sandbox::with(b"old");
    let archive = dir.ok("-i f");
    dir.write("f.huf", &archive[..archive.len() - 1]);
    fails(dir.run("-xf --rm f.huf"), "truncated");
    assert_eq!((dir.listing().as_str(), dir.read("f")), ("f f.huf", b"old".to_vec()));
}

#[test]
fn the_output_is_never_the_input() {
    let dir = Sandbox::with(b"data");
    fs::hard_link(dir.path("f"), dir.path("link")).unwrap();
    for output in ["f", "F", r".\f", "f.", "link"] {
        fails(dir.run(&format!("-f --rm f -o {output}")), "is an input");
    }
    let appending = File::options().append(true).open(dir.path("f")).unwrap();
    fails(dir.command("-i f").stdout(appending).output().unwrap(), "is an input");
    fails(dir.command("-f -o f").stdin(File::open(dir.path("f")).unwrap()).output().unwrap(), "is an input");
    assert_eq!((dir.listing().as_str(), dir.read("f")), ("f link", b"data".to_vec()));
}

#[test]
fn a_file_that_another_program_holds_is_waited_for_but_not_for_ever() {
    let dir = Sandbox::with(b"data");
    let held = File::options().read(true).share_mode(FILE_SHARE_READ).open(dir.path("f")).unwrap();
    fails(dir.run("--rm f -o first"), "not removed");
    let huff = dir.command("--rm f").spawn().unwrap();
    wait_until(|| dir.path("f.huf").exists());
    drop(held);
    silent(huff.wait_with_output().unwrap());
    assert_eq!(dir.listing(), "f.huf first");
}

#[test]
fn runs_of_zeros_come_back() {
    let image = [vec![0; 1 << 20], binary(5000), vec![0; 1 << 20]].concat();
    let dir = Sandbox::with(&image);
    dir.ok("f");
    dir.ok("-x f.huf -o named");
    silent(dir.command("-dc f.huf").stdout(File::create(dir.path("redirected")).unwrap()).output().unwrap());
    assert!(dir.read("named") == image && dir.read("redirected") == image);
}

#[test]
fn an_output_directory_holds_all_and_tells_no_letter_case_apart() {
    let dir = Sandbox::with(b"1");
    dir.write(r"d\F", b"2");
    fails(dir.run(r"-T1 -f f d\F --output-dir flat"), "is already the output of another input");
    assert_eq!(dir.ok(r"-dc flat\f.huf"), b"1");
    silent(dir.command("-r --output-dir tree").arg(dir.path("d")).output().unwrap());
    assert!(dir.listing().split_once(r" tree\").unwrap().1.ends_with(r"\d\F.huf"));
}

#[test]
fn a_source_that_another_program_may_write_to_is_not_removed() {
    let dir = Sandbox::with(b"data");
    let writer = File::options().write(true).open(dir.path("f")).unwrap();
    fails(dir.run("--rm f"), "huff: f: ");
    dir.ok("f -o kept");
    drop(writer);
    assert_eq!(dir.listing(), "f kept");
}
