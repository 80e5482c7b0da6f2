//! Damaged archives, with and without `--recover`.

use crate::support::{METHODS, MIB, Sandbox, json_lines, noise, text};

/// Three chunks of the block method at level 3.
const LEN: usize = 3 * MIB / 2;

/// `f.huf` has a flipped bit in its middle.
fn flipped(method: &str, data: &[u8]) -> Sandbox {
    let dir = Sandbox::with(data);
    let mut archive = dir.ok(&format!("huff -3 -m {method} -i f && rm f"));
    let middle = archive.len() / 2;
    archive[middle] ^= 4;
    dir.write("f.huf", archive);
    dir
}

#[test]
fn damage_leaves_no_file_and_no_unverified_byte() {
    let data = text(5 * MIB / 2);
    for method in METHODS {
        let dir = flipped(method, &data);
        dir.run("huff -x f.huf").fails("huff: f.huf: damaged at byte");
        dir.run("huff -t f.huf").fails("; --recover extracts what is intact");
        let out = dir.run("huff -x < <(cat f.huf)").says(1, &["huff: standard input: damaged"]);
        assert!(out == data[..MIB], "{method}");
        assert_eq!(dir.listing(), "f.huf");
    }
}

#[test]
fn truncation_leaves_no_file_and_no_unverified_byte() {
    let dir = Sandbox::with(&text(LEN));
    let archive = dir.ok("huff -3 -i f && rm f");
    for (len, verified) in [(3, 0), (20, 0), (archive.len() / 2, MIB / 2), (archive.len() - 1, LEN)] {
        dir.write("f.huf", &archive[..len]);
        dir.run("huff -x f.huf").fails(&format!("huff: f.huf: truncated: the archive stops at byte {len}"));
        assert!(dir.run("cat f.huf | huff -x").says(1, &["truncated"]) == text(LEN)[..verified], "{len}");
        assert_eq!(dir.listing(), "f.huf");
    }
}

#[test]
fn what_is_no_archive_is_called_so() {
    let dir = Sandbox::with(b"plain text");
    dir.run("huff -x").fails("huff: standard input: empty input");
    dir.run("huff -x -i f -o out").fails("huff: f: not a .huf archive, but plain text");
    dir.run("huff --recover -i f -o out").fails("huff: f: not a .huf archive");
    assert_eq!(dir.listing(), "f");
}

#[test]
fn a_read_error_names_the_file() {
    let dir = Sandbox::new();
    // The first page of a process is not mapped.
    dir.run("huff /proc/self/mem -o out").fails("huff: /proc/self/mem: cannot read: ");
    assert_eq!(dir.listing(), "");
}

#[test]
fn damage_ends_the_run_while_the_input_stays_open() {
    let dir = flipped("block", &noise(LEN));
    let mut huff = dir.start("huff -t -T2");
    // It reaches just into the third chunk, for the rest of which a thread may be waiting.
    huff.send(&dir.read("f.huf")[..MIB + 200]);
    huff.wait().fails("checksum mismatch");
}

#[test]
fn recovery_writes_zeros_names_the_range_and_keeps_both_files() {
    let dir = flipped("block", &text(LEN));
    let mut expected = text(LEN);
    expected[MIB / 2..MIB].fill(0);
    let lost = "lost bytes 524288-1048575 (524288 bytes), written as zeros";
    dir.run("huff --recover --rm f.huf")
        .says(1, &[lost, "huff: f.huf: damaged; what could be verified has been recovered"]);
    assert_eq!(dir.listing(), "f f.huf");
    assert!(dir.read("f") == expected);
    assert!(dir.run("cat f.huf | huff -qx --recover").says(1, &[lost, "damaged"]) == expected);
    assert!(dir.run("huff -t --recover f.huf").says(1, &[lost, "damaged; -x --recover extracts"]).is_empty());
}

#[test]
fn recovery_reports_a_lost_end_and_stray_bytes() {
    let dir = Sandbox::with(&text(LEN));
    dir.ok("huff -4 f");
    let lost_end =
        ["lost the end of a stream: whatever belonged from byte 1048576 on is missing", "unusable bytes", "damaged"];
    assert!(dir.run("head -c -100 f.huf | huff --recover").says(1, &lost_end) == text(LEN)[..MIB]);
    let skipped = ["skipped 5 unusable bytes at byte 0 of the archive", "damaged"];
    assert!(dir.run("echo junk | cat - f.huf | huff --recover").says(1, &skipped) == text(LEN));
}

#[test]
fn recovery_keeps_what_it_read_before_the_disk_died() {
    let dir = Sandbox::with(&noise(LEN));
    dir.ok("huff -1 f");
    let failing = |when: &str| format!("strace -o /dev/null -P \"$PWD/f.huf\" -e inject=pread64:error=EIO:when={when}");
    dir.run(&format!("{} huff --recover f.huf -o once", failing("4")))
        .says(1, &["only at the second try: Input/output error", "damaged"]);
    assert!(dir.read("once") == noise(LEN));
    dir.run(&format!("{} huff --recover f.huf -o dead", failing("4+")))
        .says(1, &["cannot read bytes", "lost the end of a stream", "unusable bytes", "damaged"]);
    assert!(dir.read("dead") == noise(LEN)[..MIB / 2]);
}

#[test]
fn wide_chunks_pass_through_every_mode() {
    let original = [text(9000), vec![1; 9 * MIB], text(9000)].concat();
    let dir = Sandbox::with(&original);
    dir.ok("huff -8 --long=0 f; cat f | huff -8 --long=0 | cmp - f.huf; cat f | huff --live -m block -8 | huff -x | cmp - f");
    assert_eq!(json_lines(&dir.ok("huff --list --json f.huf"))[0]["chunks"], 2);
    assert!(dir.ok("cat f.huf | huff --range 7M") == original[7 * MIB..]);
    let mut archive = dir.read("f.huf");
    archive[999] ^= 1;
    dir.write("f.huf", archive);
    let rescued = dir.run("huff --recover -i f.huf").says(1, &["lost bytes 0-8388607", "damaged"]);
    assert!(rescued[8 * MIB..] == original[8 * MIB..]);
}

#[test]
fn recovery_of_a_sound_archive_is_a_plain_success() {
    assert_eq!(Sandbox::with(b"data").ok("huff -i f | huff --recover"), b"data");
}

#[test]
fn an_archive_that_powershell_took_for_text_is_named_as_such() {
    let dir = Sandbox::with(b"data");
    let rest = String::from_utf8_lossy(&dir.ok("huff -i f")[2..]).into_owned();
    // The first two bytes in the code pages 437, 866, 932 and 65001, and after each was made ASCII.
    for start in ["ÅH", "ПH", "秋", "\u{fffd}H", "?H", "?"] {
        let (plain, marked) = (format!("{start}{rest}\r\n"), format!("\u{feff}{start}{rest}\r\n"));
        for bytes in
            [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes(), plain.into_bytes()]
        {
            dir.write("sent", bytes);
            for args in ["-x sent", "-x < sent", "-t sent", "--list sent", "--recover -i sent"] {
                dir.run(&format!("huff {args}")).fails("re-encoded as text, as > and | do in PowerShell");
            }
        }
    }
    for text in ["?HUFFMAN", "ÜHUF and more", "\u{feff}HUF\r\n"] {
        dir.write("sent", text);
        dir.run("huff -t sent").fails("not a .huf archive");
    }
}
