//! Reading gzip, zstd, xz and bzip2. The files in `compressed/` come from those programs.

use std::os::unix::fs::MetadataExt;

use crate::support::{MIB, Sandbox, json_lines, noise, text};

/// One file of each format, with a checksum.
const FILES: [&str; 4] = ["named.gz", "sized.zst", "plain.xz", "plain.bz2"];

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cli/compressed/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn content() -> Vec<u8> {
    (1..=2000).flat_map(|number| format!("{number}\n").into_bytes()).collect()
}

fn with_samples() -> Sandbox {
    let dir = Sandbox::new();
    FILES.iter().for_each(|name| dir.write(name, sample(name)));
    dir
}

#[test]
fn what_the_formats_own_tools_write_is_read() {
    for name in FILES.into_iter().chain(["long-unchecked.zst", "skippable.zst", "filters-sha256.xz", "blocks.xz"]) {
        let dir = Sandbox::with(&sample(name));
        assert!(dir.ok("huff -t f && huff -dc f") == content(), "{name}");
        assert!(
            dir.ok("cat f <(head -c 1000 /dev/zero) f | dd bs=1 status=none | huff -x") == content().repeat(2),
            "{name}"
        );
        assert_eq!(dir.ok("huff --range 5000:10 -i f"), content()[5000..5010], "{name}");
        assert_eq!(dir.ok("huff --range -5 -i f && cat f | huff --range -10:5"), b"2000\n1999\n", "{name}");
    }
}

#[test]
fn every_field_of_a_gzip_header_is_taken_and_its_name_is_never_used() {
    let body = &sample("named.gz")[10 + "plain\0".len()..];
    let header = [b"\x1f\x8b\x08\x1f\0\0\0\0\0\x03", &b"\x04\0AB\0\0"[..], b"../other\0", b"a comment\0"].concat();
    let crc = crc32fast::hash(&header) as u16;
    let dir = Sandbox::new();
    dir.write("a.gz", [&header, &crc.to_le_bytes()[..], body].concat());
    dir.ok("huff -x --rm a.gz");
    assert!(dir.listing() == "a" && dir.read("a") == content());
    dir.write("b.gz", [&header, &(!crc).to_le_bytes()[..], body].concat());
    dir.run("huff -t b.gz").fails("damaged gzip data");
}

#[test]
fn no_cut_and_no_changed_bit_gives_other_bytes_and_success() {
    let mut random = fastrand::Rng::with_seed(1);
    for name in FILES {
        let (dir, whole) = (Sandbox::new(), sample(name));
        let places: Vec<_> =
            (4..40).chain(whole.len() - 40..whole.len()).chain((0..60).map(|_| random.usize(4..whole.len()))).collect();
        dir.ok("mkdir cut changed out");
        for &at in &places {
            dir.write(format!("cut/{at}"), &whole[..at]);
            let mut changed = whole.clone();
            changed[at] ^= 1 << random.u8(..8);
            dir.write(format!("changed/{at}.gz"), changed);
        }
        let count = std::fs::read_dir(dir.path("cut")).unwrap().count();
        dir.run("huff -t cut/*").says(1, &vec!["truncated: the archive stops at byte"; count]);
        let outcome = dir.run("huff -x changed/* --output-dir out");
        let outputs: Vec<_> = std::fs::read_dir(dir.path("out")).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert!(
            outcome.status.code() == Some(1) && outcome.err.lines().count() + outputs.len() == count,
            "{}",
            outcome.err
        );
        assert!(outputs.len() < 20 && outputs.iter().all(|path| dir.read(path) == content()), "{name}");
    }
}

#[test]
fn other_data_after_the_end_is_an_error_and_the_source_stays() {
    for name in FILES {
        let dir = Sandbox::new();
        dir.write("f.gz", [sample(name), b"junk".to_vec()].concat());
        for mode in ["-x", "--recompress"] {
            dir.run(&format!("huff {mode} --rm f.gz")).fails("unexpected data after the end");
            assert_eq!(dir.listing(), "f.gz");
        }
    }
}

#[test]
fn a_zstd_frame_has_the_size_that_it_states_and_a_window_within_reason() {
    // A raw last block of one byte, after the descriptor and the size or the window.
    let frame = |header: &[u8]| [b"\x28\xb5\x2f\xfd", header, b"\x09\0\0a"].concat();
    assert_eq!(Sandbox::with(&frame(b"\x20\x01")).ok("huff -dc f"), b"a");
    for (header, cause) in [
        (&b"\x20\x02"[..], "does not have the stated size"),
        (b"\x28\x01", "a reserved bit"),
        (b"\x00\xf0", "needs more memory than huff may use"),
        (b"\x21\x07\x01", "needs the dictionary"),
    ] {
        Sandbox::with(&frame(header)).run("huff -t f").fails(cause);
    }
}

#[test]
fn names_follow_custom_and_a_walk_takes_one_format() {
    let dir = with_samples();
    dir.ok("mv plain.bz2 a.TBZ2 && cp named.gz b.tgz && echo c | huff > c.huf && huff -xr --rm .");
    assert_eq!(dir.listing(), "a.TBZ2 b.tgz c named.gz plain.xz sized.zst");
    dir.ok("huff -xr --rm --format gzip . && huff -xr --rm --format zstd .");
    assert_eq!(dir.listing(), "a.TBZ2 b.tar c named plain.xz sized");
    dir.ok("huff -x --rm a.TBZ2 plain.xz -l log");
    assert_eq!(dir.listing(), "a.tar b.tar c log named plain sized");
    let methods: Vec<_> = json_lines(&dir.read("log")).iter().map(|line| line["method"].to_string()).collect();
    assert_eq!(methods, ["\"bzip2\"", "\"xz\""]);
}

#[test]
fn force_to_standard_output_passes_other_data_through() {
    let dir = with_samples();
    dir.ok("seq 2000 > plain && huff plain && touch empty");
    assert!(dir.ok("huff -dcf *") == content().repeat(6));
    assert_eq!(dir.ok(r"printf '\x1f' | huff -dcf && printf 'PK\3\4' | huff -dcf"), b"\x1fPK\x03\x04");
    for args in ["-dc plain", "-xf plain -o out", "-tf plain", "-xf < plain"] {
        dir.run(&format!("huff {args}")).fails("not a .huf archive, but plain text");
    }
    dir.run("head -c 8 plain.huf | huff -dcf").fails("truncated");
}

#[test]
fn recompress_takes_the_files_that_need_it_and_keeps_their_attributes() {
    let dir = with_samples();
    dir.ok("mv plain.bz2 a.tbz && chmod 640 a.tbz && touch -d @1000000000 a.tbz && echo b > b && huff b");
    dir.ok("huff --recompress -r --rm .");
    assert_eq!(dir.listing(), "a.tar.huf b b.huf named.huf plain.huf sized.huf");
    assert!(dir.ok("huff -dc a.tar.huf named.huf plain.huf sized.huf") == content().repeat(4));
    assert_eq!((dir.metadata("a.tar.huf").mode() & 0o777, dir.metadata("a.tar.huf").mtime()), (0o640, 1_000_000_000));
    dir.run("huff --recompress -f b.huf").fails("already named for that format");
    dir.run("huff --recompress b -o out").fails("not a .huf archive");
}

#[test]
fn recompress_writes_what_compressing_would_and_no_end_after_damage() {
    let dir = Sandbox::with(&[text(3 * MIB), noise(MIB)].concat());
    dir.ok("huff -1 f && huff --recompress -4 -i f.huf | cmp - <(huff -4 -i f)");
    dir.run("head -c -1 f.huf | huff --recompress > out").fails("truncated");
    dir.run("huff -t out").fails("out: ");
    dir.run("huff --recompress f.huf -o /dev/full").fails("cannot write /dev/full: No space");
}

#[test]
fn a_window_beyond_the_budget_is_refused() {
    let dir = with_samples();
    dir.write("long.zst", sample("long-unchecked.zst"));
    for name in ["long.zst", "plain.xz"] {
        dir.run(&format!("huff --memory 12M -x {name}")).fails("needs more memory than huff may use");
    }
    assert!(dir.ok("huff --memory 12M -dc named.gz sized.zst plain.bz2") == content().repeat(3));
}
