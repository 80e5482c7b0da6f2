//! `--long`, `--patch-from`, `--rsyncable`, and the budget of memory.

use crate::common;
use crate::support::*;

#[test]
fn long_takes_a_power_of_two_or_a_size() {
    let dir = Sandbox::with(&noise(3 * MIB / 2).repeat(2));
    let listed = |flags: &str| json_lines(&dir.ok(&format!("huff {flags} -i f | huff --list --json"))).remove(0);
    let windows = [("", 25), ("-7", 27), ("--long", 30), ("-1 --long=36", 36), ("--long=3M", 22), ("--long -11", 30)];
    for (flags, bits) in windows {
        let listed = listed(flags);
        assert!(listed["window"] == 1u64 << bits && listed["ratio"].as_f64() < Some(0.51), "{flags}");
    }
    assert!(["-4", "--long=0", "--rsyncable --long=0"].map(listed).iter().all(|listed| listed["window"] == 0));
    dir.ok("huff --long=36 -i f | huff --long --rsyncable -d | cmp - f");
    for flags in ["=19", "=37", "=65G", "=x", " --rsyncable", " -m fgk", " --format gzip"] {
        dir.run(&format!("huff --long{flags} -i f")).says(2, &["--long"]);
    }
}

#[test]
fn a_patch_needs_its_base_and_never_harms_it() {
    let old = noise(3 * MIB);
    let dir = Sandbox::with(&[&old[..MIB], b"one more line\n", &old[MIB..]].concat());
    dir.write("old", &old);
    dir.ok("huff --patch-from old f; huff --patch-from <(cat old) -T1 < f | cmp - f.huf");
    assert!(dir.read("f.huf").len() < 300);
    dir.ok("huff -x --patch-from old -i f.huf | cmp - f; huff --recover --patch-from old -i f.huf | cmp - f");
    assert!(dir.ok("huff --patch-from old --range -2M:9 < <(cat f.huf)") == old[MIB..][..9]);
    assert!(dir.ok_text("huff --list f.huf").contains("a patch against a file of 3145728 bytes"));

    dir.write("other", [&old[1..], b"x"].concat());
    for mode in ["-x", "--recover", "--range 2M"] {
        dir.run(&format!("huff {mode} -i f.huf")).fails("--patch-from needs the file of 3145728 bytes");
        dir.run(&format!("huff {mode} --patch-from other -i f.huf")).fails("another file");
    }
    dir.run("huff -xf --patch-from old f.huf -o old").fails("is an input");
    dir.run("huff --patch-from missing f").fails("--patch-from missing");
    dir.ok("huff -q --rm --patch-from old old");
    assert!(dir.read("old") == old);

    // The word on the base is lost, but the chunks' own checksums confirm it.
    dir.ok("dd if=/dev/zero of=f.huf bs=1 seek=7 count=9 conv=notrunc status=none");
    assert!(dir.run("huff --recover --patch-from old -i f.huf").says(1, &["skipped", "damaged"]) == dir.read("f"));
}

#[test]
fn an_edit_leaves_most_of_an_rsyncable_archive_as_it_was() {
    let old = common::text(1, 12 * MIB);
    let dir = Sandbox::with(&[&old[..MIB], b"one more line\n", &old[MIB..]].concat());
    dir.write("old", &old);
    dir.ok("huff --rsyncable old f; cat f | huff --rsyncable -T1 | cmp - f.huf; huff -dc f.huf | cmp - f");
    let (before, after) = (dir.read("old.huf"), dir.read("f.huf"));
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    assert!(same_end > after.len() * 2 / 3, "{same_end} of {}", after.len());
}

#[test]
fn a_window_beyond_the_budget_goes_to_a_file_and_changes_no_byte() {
    let part = noise(5 * MIB);
    let dir = Sandbox::with(&[&part[..], &common::noise(9, MIB), &part[7..], &part[99..], &part].concat());
    dir.ok("huff --long=23 f; cat f | huff --long=23 --memory 16M | cmp - f.huf");
    dir.ok("cat f.huf | huff -x --memory 16M | cmp - f; huff --range 19M --memory 16M -i f.huf | cmp - <(tail -c +$(((19 << 20) + 1)) f)");
    assert!(dir.read("f.huf").len() < 7 * MIB);
    dir.run("TMPDIR=missing huff --memory 16M f -o out").fails("cannot keep the window in a temporary file");
    assert_eq!(dir.listing(), "f f.huf");
}

#[test]
fn too_little_memory_gets_one_line_and_leaves_nothing() {
    let dir = Sandbox::with(&text(9 * MIB));
    dir.run("huff -9 --memory 8M f").fails("not enough memory");
    dir.run("huff --memory 5 f").says(2, &["--memory"]);
    for limit in (2..=50).step_by(6) {
        let outcome = |threads: u32| {
            dir.ok_text(&format!("(ulimit -d {}; huff -7 -T{threads} f 2>&1 || echo $?); rm -f f.huf", limit << 10))
        };
        let (one, two) = (outcome(1), outcome(2));
        let is_refusal = two.contains("not enough memory") && two.lines().skip(1).eq(["1"]);
        assert!(one == two && (two.is_empty() || is_refusal) && dir.listing() == "f", "{limit}: {one} {two}");
    }
}
