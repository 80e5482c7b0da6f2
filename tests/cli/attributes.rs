//! The mode, owner and times of an output.

use std::os::unix::fs::{FileTypeExt, MetadataExt};

use rustix::process::geteuid;

use crate::support::{Sandbox, text, with};

fn mode(dir: &Sandbox, name: &str) -> u32 {
    dir.metadata(name).mode() & 0o7777
}

#[test]
fn an_output_is_private_while_it_is_written() {
    let dir = Sandbox::new();
    let huff = dir.start("umask 0; huff -o out");
    assert_eq!(dir.temporary(0).mode() & 0o7777, 0o600);
    huff.finish().silent();
    assert_eq!(mode(&dir, "out"), 0o666);
}

#[test]
fn mode_and_times_survive_a_round_trip_to_the_nanosecond() {
    let dir = Sandbox::with(&text(1000));
    dir.ok("chmod 654 f && touch -m -d @1000000000.123456789 f && touch -a -d @1100000000.987654321 f");
    let attributes = |name| {
        let found = dir.metadata(name);
        (mode(&dir, name), found.modified().unwrap(), found.accessed().unwrap())
    };
    let original = attributes("f");
    dir.ok("umask 077; huff f");
    assert_eq!(attributes("f.huf"), original);
    dir.ok("umask 077; huff -x -i f.huf -o back");
    assert_eq!(attributes("back"), original);
}

#[test]
fn the_owner_is_kept_where_that_is_allowed() {
    let dir = Sandbox::with(&text(1000));
    if geteuid().is_root() {
        dir.ok("chown 1234:5678 f");
    }
    dir.ok("chmod 4750 f && huff f");
    let [source, output] = ["f", "f.huf"].map(|name| dir.metadata(name)).map(|it| (it.uid(), it.gid(), it.mode()));
    assert_eq!(output, source);
}

#[test]
fn another_group_does_not_get_the_rights_of_the_sources() {
    let dir = Sandbox::with(&text(1000));
    dir.ok("chmod 664 f");
    dir.run_unprivileged("f").silent();
    // Only root can set up a source in a group that its owner is not in.
    let same_group = dir.metadata("f").gid() == dir.metadata("f.huf").gid();
    assert_eq!(mode(&dir, "f.huf"), if same_group { 0o664 } else { 0o644 });
}

#[test]
fn from_standard_input_the_umask_decides() {
    let dir = Sandbox::with(&text(1000));
    dir.ok("chmod 600 f; umask 027; huff -o a < f && cat f | huff -o b");
    assert_eq!([mode(&dir, "a"), mode(&dir, "b")], [0o640; 2]);
}

#[test]
fn a_default_acl_decides_instead_of_the_umask() {
    let dir = Sandbox::new();
    dir.ok("mkdir d && setfacl -dm u::rwx,g::rwx,o::-,u:1234:rw d; umask 077; huff -o d/ours && touch d/usual");
    assert_eq!((mode(&dir, "d/ours"), dir.listing().as_str()), (0o660, "d/ours d/usual"));
    assert_eq!(dir.ok("getfacl -c d/ours"), dir.ok("getfacl -c d/usual"));
}

#[test]
fn a_private_file_stays_private_when_a_stream_replaces_it() {
    let dir = Sandbox::with(b"old");
    dir.ok("touch empty && chmod 600 empty f && echo secret | huff -o empty && huff -xf -o f < empty");
    assert_eq!([mode(&dir, "empty"), mode(&dir, "f")], [0o600; 2]);
}

#[test]
fn a_fifo_is_written_to_and_neither_replaced_nor_changed() {
    let dir = Sandbox::with(&text(1000));
    dir.ok("chmod 600 f && mkfifo -m 622 fifo && ln -s fifo link");
    for output in ["-o fifo", "-f -o fifo", "-f -o link"] {
        assert_eq!(dir.ok(&format!("huff {output} f & huff -x < fifo && wait $!")), text(1000));
        assert!(dir.metadata("fifo").file_type().is_fifo() && dir.metadata("link").is_symlink());
        assert_eq!(mode(&dir, "fifo"), 0o622);
    }
}

#[test]
fn an_output_has_the_acl_of_its_source_and_not_that_of_its_directory() {
    let dir = Sandbox::with(b"data");
    dir.ok("chmod 600 f && setfacl -m u:1234:rw f && huff f && huff -x f.huf -o back");
    assert_eq!(dir.ok("getfacl -c f.huf back"), dir.ok("getfacl -c f f"));
    dir.ok("mkdir d && echo data > d/f && chmod 640 d/f && setfacl -dm u:777:r d && huff d/f");
    assert_eq!(dir.ok("getfacl -c d/f.huf"), dir.ok("getfacl -c d/f"));
}

#[test]
fn where_an_acl_is_lost_the_mode_gives_only_what_everybody_had() {
    let dir = Sandbox::with(b"data");
    for (before, entry, after) in [("600", "u:1234:rw", 0o600), ("644", "u:1234:-", 0o600), ("664", "g:99:r", 0o644)] {
        dir.ok(&format!("setfacl -b f && chmod {before} f && setfacl -m {entry} f"));
        dir.ok(&format!("{} huff -f f", with(&["fsetxattr:error=EOPNOTSUPP"])));
        assert_eq!(mode(&dir, "f.huf"), after, "{before} {entry}");
    }
    dir.ok("umask 0; mkdir -m 700 d && cp f d && setfacl -m u:1234:rwx d && huff -r d --output-dir out");
    dir.ok("umask 0; chmod 600 f && setfacl -m u:1234:rw f && echo secret | huff -fo f");
    assert_eq!([mode(&dir, "out/d"), mode(&dir, "f")], [0o700, 0o600]);
}
