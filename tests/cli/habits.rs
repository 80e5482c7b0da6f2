//! The names and flags that users of other compressors expect, and their likely mistakes.

use crate::support::{MIB, Sandbox, text};

#[test]
fn the_name_chooses_the_mode() {
    let dir = Sandbox::with(b"data");
    dir.ok("for name in unhuff huffcat; do ln -s \"$(type -P huff)\" $name; done; huff --rm f");
    assert_eq!(dir.ok("./unhuff -t f.huf && ./unhuff -c f.huf && ./unhuff < f.huf && ./unhuff f.huf"), b"datadata");
    assert_eq!(dir.ok("./huffcat f f.huf && ./huffcat < f && ./unhuff -z < f | ./huffcat"), b"data".repeat(4));
}

#[test]
fn the_flags_of_gzip_and_xz_are_taken() {
    let dir = Sandbox::with(b"data");
    assert_eq!(dir.ok("huff -znc f | huff -z --no-name -d"), b"data");
    dir.ok("huff -z -S .hf --rm f && huff -xr --suffix .HF --rm . && huff -S -z f && huff -xS -z f-z -o g");
    assert_eq!(dir.listing(), "f f-z g");
    dir.run("huff -S a/b f").says(2, &["the end of a file's name"]);
}

#[test]
fn a_range_can_count_from_the_end() {
    let (dir, all) = (Sandbox::with(&text(3 * MIB)), [text(3 * MIB), b"end".to_vec()].concat());
    dir.ok("huff f && printf end | huff >> f.huf");
    for (range, expected) in [("-2M", &all[MIB + 3..]), ("-1G", &all), ("-3:2", b"en"), ("-0", b"")] {
        assert!(dir.ok(&format!("huff --range {range} -i f.huf")) == expected, "{range}");
        assert!(dir.ok(&format!("cat f.huf | huff --range={range}")) == expected, "{range}");
    }
}

#[test]
fn the_entry_for_file_has_the_magic_number_and_a_mime_type() {
    let entry = Sandbox::new().ok_text("huff --generate magic");
    assert!(entry.contains("\n0\tstring\t\\x8fHUF\thuff compressed data\n!:mime\tapplication/x-huff\n"), "{entry}");
}

#[test]
fn likely_mistakes_get_one_note() {
    let dir = Sandbox::with(b"data");
    for script in ["huff f -o x.gz", "huff -c f > x.gz", "huff < f > x.gz"] {
        dir.run(script).says(0, &["x.gz: not gzip data, despite its name; --format gzip"]);
    }
    dir.run("cp x.gz y.xz && huff -r .")
        .says(0, &["./x.gz and 1 other: compressed again, though named as an archive; --recompress"]);
    dir.run("tar -caf a.tar.huf f && huff -x a.tar.huf")
        .fails("a plain tar; tar -a does not know huff, so use tar -I huff");
    dir.run(r"printf '\1\2\3\4\5\6\7' | huff -x").fails("needs --format raw");
}
