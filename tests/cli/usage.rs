//! Usage errors: one line, status 2, and no file touched.

use crate::support::{Sandbox, text};

#[test]
fn a_usage_error_names_its_cause() {
    let dir = Sandbox::with(b"data");
    for (args, cause) in [
        ("--lsit f", "a similar argument exists: '--list'"),
        ("-0 f", "'-0'"),
        ("f -o", "a value is required"),
        ("-m lzw f", "block, static, fgk, vitter"),
        ("-T many f", "'many'"),
        ("-xc f", "-c and -x cannot be used together; -dc"),
        ("-t --list f", "-t and --list cannot be used together"),
        ("-i f f", "cannot be used with"),
        ("f f -o out", "-o takes one input"),
        ("-r . -o out", "-o takes one input"),
        ("f --stdout -o out", "cannot be used with"),
        ("f --output-dir d -o out", "cannot be used with"),
        ("-dc f --output-dir d", "takes no --output-dir"),
        ("--output-dir d", "standard input has no name"),
        ("f - --output-dir d", "standard input has no name"),
        ("-t f --output-dir d", "--output-dir needs -c or -x"),
        ("-t f -o out", "-t writes nothing"),
        ("-m level-order f", "only for --explain"),
        ("--live -m static f", "cannot be --live"),
        ("--live --format raw f", "--live needs the .huf format"),
        ("--format gzip -m fgk f", "gzip has one method"),
        ("--format gzip --long=27 f", "need the .huf format"),
        ("--format zstd f", "are only read"),
        ("--recompress --format raw f", "--recompress writes .huf or gzip"),
        ("--recompress --live f", "does not apply"),
        ("--format raw -m vitter f", "always -m fgk"),
        ("--format cse13s -m block f", "always -m static"),
        ("--format raw f f -o -", "only .huf and gzip streams can follow one another"),
        ("--format raw --list f", "--format needs"),
        ("--format raw --recover f", "--recover needs the checksums"),
        ("-c --range 1 f", "need -x or -t"),
        ("--range 1 --recover f", "cannot be used with"),
        ("--range 1-2 f", "such as 3M:512K"),
        ("--range 1.5M f", "whole numbers"),
        ("--range 99999999999G f", "whole numbers"),
        ("--json f", "--json needs"),
        ("--text a", "--text needs"),
        ("--compare --alphabet ab f", "need --explain"),
        ("--compare --rm f", "do not apply"),
        ("--list -l log f", "-l logs only"),
        ("-l - f", "-l needs a file"),
        ("--generate man f", "--generate"),
    ] {
        let outcome = dir.run(&format!("huff {args}"));
        assert!(outcome.err.starts_with("huff: ") && outcome.err.ends_with("; see huff --help\n"), "{}", outcome.err);
        assert!(outcome.says(2, &[cause]).is_empty());
    }
    assert_eq!(dir.listing(), "f");
}

#[test]
fn flags_are_taken_as_people_type_them() {
    let dir = Sandbox::with(&text(5000));
    dir.ok("huff f");
    for (typed, plain) in [
        ("--stdout f", "-i f"),
        ("-c --to-stdout --threads=AUTO f", "-i f"),
        ("-m FGK --format Raw -i f", "--format raw -i f"),
        ("--uncompress --stdout f.huf", "-dc f.huf"),
        ("--range 1KiB:2kb -i f.huf", "--range 1024:2048 -i f.huf"),
        ("--range 10B:1MB -i f.huf", "--range 10 -i f.huf"),
        ("--explain --show DOT --text ab", "--explain --show dot --text ab"),
        ("--generate Bash", "--generate bash"),
    ] {
        assert!(dir.ok(&format!("huff {typed}")) == dir.ok(&format!("huff {plain}")), "{typed}");
    }
}

#[test]
fn an_unknown_kernel_is_a_usage_error_that_lists_the_known_ones() {
    let dir = Sandbox::with(b"data");
    dir.run("HUFF_KERNEL=mmx huff f").says(2, &["no kernel \"mmx\" on this processor, which runs portable"]);
    dir.ok("HUFF_KERNEL= huff f");
}
