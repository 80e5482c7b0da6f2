//! File systems that refuse a call or fail it, as network mounts do. strace gives their answers.

use std::os::unix::fs::MetadataExt;

use crate::support::{MIB, Sandbox, noise, text, with};

/// Without an exclusive rename. Only on x86-64 is a plain one always another call, so elsewhere only the first fails.
fn no_exclusive_rename(error: &str) -> String {
    format!("renameat2:error={error}:when=1")
}

#[test]
fn an_error_from_close_is_a_failed_write() {
    let dir = Sandbox::with(b"data");
    dir.ok("huff f");
    let failing = |path: &str, when: &str| format!("{} -P {path} huff", with(&[&format!("close:error=EDQUOT{when}")]));
    for args in ["-i f", "-dc f.huf", "f -o /dev/stdout", "--list f.huf", "--generate man", "--version"] {
        // The second close is that of the descriptor itself, after its copy.
        for when in ["", ":when=2"] {
            dir.run(&format!("{} {args} > out", failing("$PWD/out", when))).fails("Disk quota exceeded");
        }
    }
    dir.run(&format!("{} f -o /dev/zero", failing("/dev/zero", ""))).fails("cannot write /dev/zero: Disk quota");
    dir.run(&format!("{} -t f.huf -l log", failing("$PWD/log", ""))).fails("log: cannot write the log: Disk quota");
}

#[test]
fn an_output_needs_neither_hard_links_nor_an_exclusive_rename() {
    let dir = Sandbox::with(b"data");
    for error in ["EINVAL", "ENOSYS", "EPERM", "EOPNOTSUPP", "EACCES"] {
        let (rename, link) = (no_exclusive_rename(error), format!("linkat:error={error}"));
        for faults in [with(&[&rename]), with(&[&rename, &link])] {
            assert_eq!(dir.ok(&format!("{faults} huff f && {faults} huff -f f && huff -dc f.huf")), b"data");
            assert_eq!(dir.listing(), "f f.huf");
            dir.ok("rm f.huf");
        }
    }
}

#[test]
fn without_them_a_file_that_appears_meanwhile_still_stays() {
    let rename = no_exclusive_rename("EINVAL");
    for faults in [with(&[&rename]), with(&[&rename, "linkat:error=EPERM"])] {
        let dir = Sandbox::new();
        let huff = dir.start(&format!("{faults} huff -o out"));
        dir.temporary(0);
        dir.write("out", "theirs");
        huff.finish().fails("cannot create out: File exists");
        assert_eq!((dir.listing().as_str(), dir.read("out")), ("out", b"theirs".to_vec()));
    }
}

/// The plain rename must be a call of its own.
#[cfg(target_arch = "x86_64")]
#[test]
fn a_file_that_cannot_be_renamed_over_steps_aside_or_stays() {
    let dir = Sandbox::with(b"data");
    for (fault, cause) in [
        ("EBUSY", "cannot replace f.huf: it is a mount point, as a bind-mounted file is; to write into it, use -o - >"),
        ("EPERM", "cannot replace f.huf: it may not be renamed over (Operation not permitted); to write into it"),
        ("EPERM:when=1+2", "cannot replace f.huf"),
        ("EIO", "cannot create f.huf: Input/output error"),
    ] {
        dir.write("f.huf", "old");
        dir.run(&format!("{} huff -f --rm f", with(&[&format!("renameat:error={fault}")]))).fails(cause);
        assert_eq!((dir.listing().as_str(), dir.read("f.huf")), ("f f.huf", b"old".to_vec()));
    }
    assert_eq!(dir.ok(&format!("{} huff -f f && huff -dc f.huf", with(&["renameat:error=EEXIST:when=1"]))), b"data");
    assert_eq!(dir.listing(), "f f.huf");
}

#[test]
fn a_sync_that_is_not_offered_is_no_obstacle_and_one_that_fails_keeps_the_source() {
    let dir = Sandbox::new();
    // The file is synced first, and then its directory.
    for (faults, is_real) in
        [("EINVAL ENOSYS EOPNOTSUPP EBADF:when=2 EACCES:when=2", false), ("EIO EIO:when=2 ENOSPC", true)]
    {
        for fault in faults.split(' ') {
            dir.write("f", "data");
            let outcome = dir.run(&format!("{} huff -f --rm f", with(&[&format!("fsync:error={fault}")])));
            outcome.says(is_real.into(), &["huff: f: cannot "][..is_real.into()]);
            assert_eq!(dir.path("f").exists(), is_real, "{fault}");
        }
    }
}

#[test]
fn mode_and_times_do_not_depend_on_each_other() {
    let dir = Sandbox::with(b"data");
    dir.ok("chmod 664 f && touch -d @1000000000 f");
    let attributes = || Some(dir.metadata("f.huf")).map(|found| (found.mode() & 0o777, found.mtime() == 1_000_000_000));
    dir.run(&format!("{} huff f", with(&["fchmod:error=EPERM"]))).says(0, &["f.huf: cannot set the mode"]);
    assert_eq!(attributes(), Some((0o600, true)));
    dir.run(&format!("{} huff -f f", with(&["utimensat:error=ENOSYS"]))).says(0, &["f.huf: cannot set the times"]);
    assert_eq!(attributes(), Some((0o664, false)));
    dir.ok(&format!("{} huff -f f", with(&["fchown:error=ENOSYS"])));
    assert_eq!(attributes(), Some((0o664, true)));
}

#[test]
fn a_file_that_takes_its_bytes_only_in_order_gets_its_zeros_written() {
    let data = [vec![0; 100_000], text(10), vec![0; 100_000]].concat();
    let dir = Sandbox::with(&data);
    dir.ok("huff f");
    // The first seek asks for the position, and the first write follows a hole.
    for fault in ["lseek:error=ESPIPE:when=2+", "write:error=ESPIPE:when=1"] {
        dir.ok(&format!("{} -P $PWD/out huff -T1 -dc f.huf > out", with(&[fault])));
        assert!(dir.read("out") == data && dir.metadata("out").blocks() * 512 >= 200_000, "{fault}");
    }
}

#[test]
fn two_spellings_are_one_file_if_the_directory_does_not_list_both() {
    let dir = Sandbox::new();
    dir.ok("mkdir x y && echo 1 > x/a && echo 2 > y/A && touch x/A");
    // Through FUSE, exFAT gives each spelling an identity of its own, as two files have here.
    let unlisted = with(&["getdents64:retval=0"]);
    dir.run(&format!("{unlisted} huff -f --rm x/a -o x/A")).fails("x/A is the same file as x/a, since letter case");
    let both = "huff -f x/a y/A --output-dir out";
    assert_eq!(dir.ok(&format!("{both} && {both} && huff -dc out/a.huf out/A.huf")), b"1\n2\n");
    dir.run(&format!("{unlisted} {both} --rm")).says(1, &["is the same file as"; 2]);
    assert_eq!(dir.listing(), "out/A.huf out/a.huf x/A x/a y/A");
}

/// rclone would store it some time later.
#[test]
fn no_file_that_is_to_vanish_is_closed_without_a_write() {
    let dir = Sandbox::with(b"data");
    let faults = with(&[&no_exclusive_rename("EINVAL"), "linkat:error=EPERM"]).replace("/dev/null", "trace -y");
    for (args, files) in [("-o out < f", 3), ("-x f -o back", 1)] {
        _ = dir.run(&format!("{faults} huff {args}"));
        let trace = String::from_utf8(dir.read("trace")).unwrap();
        let created: Vec<_> = trace.lines().filter(|line| line.contains("O_EXCL")).collect();
        assert_eq!(created.len(), files, "{trace}");
        for (_, file) in created.iter().filter_map(|line| line.rsplit_once(" = ")) {
            assert!(["write", "writev"].iter().any(|call| trace.contains(&format!("{call}({file}"))), "{trace}");
        }
    }
}

#[test]
fn a_system_that_starts_no_thread_gives_the_same_bytes() {
    let dir = Sandbox::with(&text(3_000_000));
    let alone = with(&["clone,clone3:error=EAGAIN"]);
    dir.ok(&format!("{alone} huff -T2 f && huff -i f | cmp - f.huf && {alone} huff -T2 -dc f.huf | cmp - f"));
}

#[test]
fn room_that_is_allocated_ahead_is_given_back() {
    let data = [noise(5 * MIB), vec![0; 8 * MIB], noise(5 * MIB + 1)].concat();
    let dir = Sandbox::with(&data);
    dir.ok("touch -d @1000000000 f");
    for faults in [String::new(), with(&["fallocate:error=ENOSPC:when=2+"]), with(&["fallocate:error=EOPNOTSUPP"])] {
        dir.ok(&format!("rm -f f.huf back && {faults} huff -3 f && {faults} huff -x f.huf -o back"));
        assert!(dir.read("back") == data);
        for found in ["f.huf", "back"].map(|name| dir.metadata(name)) {
            assert!(found.blocks() * 512 < 11 * MIB as u64 && found.mtime() == 1_000_000_000, "{faults}");
        }
    }
    // A file that replaces another gets none.
    assert_eq!(dir.ok("strace -f -qq -e trace=fallocate huff -3f f 2>&1"), b"");
}

#[test]
fn no_failed_call_on_the_output_is_taken_for_one_that_is_not_offered() {
    let data = [text(10_000), vec![0; 100_000], noise(3 * MIB), vec![0; MIB], text(10)].concat();
    let dir = Sandbox::with(&data);
    dir.ok("huff --rm f");
    for call in ["write,writev", "lseek", "ftruncate", "fchown", "fchmod", "utimensat", "fgetxattr", "renameat2"] {
        // The first seek asks where the input stands.
        for when in if call == "lseek" { 2..5 } else { 1..5 } {
            for error in ["EIO", "EDQUOT"] {
                let faults = with(&[&format!("{call}:error={error}:when={when}")]).replace("/dev/null", "trace");
                let outcome = dir.run(&format!("{faults} huff -T1 -x f.huf"));
                let has_failed = String::from_utf8(dir.read("trace")).unwrap().contains("INJECTED");
                outcome.says(has_failed.into(), &["huff: f.huf: cannot "][..has_failed.into()]);
                assert_eq!(dir.listing(), if has_failed { "f.huf trace" } else { "f f.huf trace" });
                dir.ok("rm -f f");
            }
        }
    }
}
