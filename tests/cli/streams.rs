//! Where data comes from and goes to: standard streams, pipes, FIFOs and tar.

use huffpack::internals::block::Kernel;

use crate::support::{METHODS, MIB, Sandbox, noise, text};

#[test]
fn every_method_goes_through_pipes() {
    let dir = Sandbox::new();
    for data in [Vec::new(), b"a".to_vec(), text(MIB + 1)] {
        dir.write("f", &data);
        for method in METHODS.into_iter().chain(["adaptive"]) {
            assert!(dir.ok(&format!("cat f | huff -m {method} | huff -x")) == data, "{method}");
        }
    }
    assert_eq!(dir.listing(), "f");
}

#[test]
fn each_spelling_of_a_standard_stream_works() {
    let dir = Sandbox::with(&text(1000));
    let archive = dir.ok("huff f && cat f.huf");
    for args in ["< f", "- < f", "-c -i f", "-i - -o - < f", "f -o -", "f -o /dev/stdout", "/dev/stdin < f"] {
        assert_eq!(dir.ok(&format!("huff {args}")), archive, "{args}");
    }
    for args in
        ["-dc f.huf", "-cd f.huf", "-d -c < f.huf", "--decompress < f.huf", "-x -i f.huf", "-9 -m fgk -dc f.huf"]
    {
        assert_eq!(dir.ok(&format!("huff {args}")), text(1000), "{args}");
    }
    assert_eq!(dir.listing(), "f f.huf");
}

#[test]
fn several_inputs_follow_one_another_and_extract_as_one() {
    let dir = Sandbox::with(b"one ");
    assert_eq!(dir.ok("printf 'two ' | huff f - f -o - | huff -x"), b"one two one ");
    assert_eq!(dir.ok("huff f && huff -m fgk -i f >> f.huf && huff -dc f.huf f.huf"), b"one one one one ");
}

#[test]
fn standard_streams_keep_their_positions() {
    let dir = Sandbox::with(b"head\nbody");
    assert_eq!(dir.ok("{ read -r line; huff; cat; } < f | huff -x"), b"body");
    assert_eq!(dir.ok("huff f; { echo 1; huff -x f.huf -o /dev/stdout; echo 2; } > out; cat out"), b"1\nhead\nbody2\n");
}

#[test]
fn gzips_habit_gets_a_note_that_names_the_file() {
    let dir = Sandbox::with(b"data");
    dir.run("cp f g; huff -c f g > out")
        .says(0, &["huff: f.huf: written, since -c means compress; for standard output use -o -"]);
    assert_eq!((dir.listing().as_str(), dir.read("out").len()), ("f f.huf g g.huf out", 0));
    dir.run("huff -qfc f > out").says(0, &["f.huf: written"]);
    dir.ok(
        "huff -f f > out && huff -c f -o named > out && huff -qfc f | cat && echo started > out && huff -qfc f >> out",
    );
}

#[test]
fn gzips_habit_fills_a_file_that_is_named_as_an_archive() {
    let dir = Sandbox::with(b"data");
    assert_eq!(dir.ok("mkdir d && huff -qc f > d/f.huf && huff -c f f > d/TWO.HUF && huff -dc d/*"), b"datadatadata");
    assert_eq!(dir.listing(), "d/TWO.HUF d/f.huf f");
}

#[test]
fn process_substitution_fifos_and_links_are_inputs() {
    let dir = Sandbox::with(&text(100_000));
    dir.ok("mkfifo fifo && ln -s f link");
    for method in ["block", "static"] {
        for script in [
            "huff -m $m <(cat f) | huff -x",
            "huff -x <(huff -m $m < f)",
            "huff -m $m f -o >(huff -x)",
            "cat f > fifo & huff -f -m $m fifo && huff -dc fifo.huf",
            "huff -f -m $m link && huff -dc link.huf",
        ] {
            assert!(dir.ok(&format!("m={method}; {script}")) == text(100_000), "{script}");
        }
    }
    assert_eq!(dir.listing(), "f fifo fifo.huf link link.huf");
}

#[test]
fn a_report_waits_for_a_fifos_writer() {
    let dir = Sandbox::with(b"abc");
    let huff = dir.start("mkfifo fifo && huff --compare fifo -o report && cat report");
    dir.temporary(0);
    dir.ok("cat f > fifo");
    assert!(huff.finish().silent().starts_with(b"fifo: 3 bytes"));
}

#[test]
fn tar_uses_it_with_and_without_options() {
    let dir = Sandbox::with(&text(MIB));
    dir.ok("mkdir d && cp f d/a && echo short > d/b");
    for program in ["huff", "huff -9", "huff -m static -T2", "huff --live"] {
        let names = dir.ok_text(&format!("tar -I '{program}' --sort=name -cf d.huf d && tar -I '{program}' -tf d.huf"));
        assert_eq!(names, "d/\nd/a\nd/b\n");
        assert!(dir.read("d.huf").len() < MIB * 3 / 4);
        assert!(dir.ok(&format!("tar -I '{program}' -xOf d.huf d/a")) == text(MIB));
        // Into a pipe, tar may pad the archive with zeros.
        dir.ok(&format!("tar -I '{program}' -cf - d | huff -t"));
    }
}

#[test]
fn the_static_method_spools_a_pipe_to_a_file_without_a_name() {
    let dir = Sandbox::with(&text(3 * MIB));
    let mut huff = dir.start("huff -m static");
    huff.send(&text(3 * MIB));
    assert_eq!(dir.listing(), "f");
    assert!(huff.finish().silent() == dir.ok("huff -m static -i f"));
    dir.run("TMPDIR=missing huff -m static < <(echo data)").fails("set TMPDIR");
    dir.ok("TMPDIR=missing huff -m static f");
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_kernel_nor_source() {
    let ramp = (0..MIB as u32 / 8).flat_map(|step| (step * 3).to_le_bytes()).collect();
    let data = [text(MIB + 77), ramp, noise(MIB / 2), vec![0; 200_001]].concat();
    let dir = Sandbox::with(&data);
    for args in ["-1", "-5", "-9", "-m static", "-m fgk", "-m vitter"] {
        let archive = dir.ok(&format!("huff {args} -T1 -f f && cat f.huf"));
        let mut programs = vec!["huff -T2".to_owned(), "huff -T 100000".to_owned()];
        if !args.starts_with("-m") {
            programs.extend(Kernel::available().map(|kernel| format!("HUFF_KERNEL={} huff", kernel.name())));
        }
        for huff in programs {
            assert!(dir.ok(&format!("{huff} {args} -i f")) == archive, "{huff} {args}");
            assert!(dir.ok(&format!("cat f | {huff} {args}")) == archive, "{huff} {args}");
            assert!(dir.ok(&format!("cat f.huf | {huff} -x")) == data, "{huff} {args}");
        }
    }
}

#[test]
fn the_last_level_wins_and_two_digits_mean_the_best() {
    let dir = Sandbox::with(&[text(50_000), noise(50_000), text(50_000)].concat());
    let archive = |flags: &str| dir.ok(&format!("huff {flags} -i f"));
    let names: [(&str, &[&str]); 3] = [
        ("--fast", &["-1", "-9 -1", "-1 -1", "-1T11", "-19 --fast", "-1 -T 12"]),
        ("", &["-5", "-1 -5", "--best -5"]),
        ("--best", &["-9", "-1 -9", "-10", "-11", "-22", "-q19k", "-100T1"]),
    ];
    for (name, same) in names {
        same.iter().for_each(|flags| assert!(archive(flags) == archive(name), "{flags}"));
    }
    assert!(dir.ok("cp f ./-11; huff -o - -- -11") == archive(""));
    assert_eq!(dir.ok("huff --explain --show result --text -11"), dir.ok("huff --explain --show result --text=-11"));
    assert!(archive("--best").len() < archive("--fast").len());
}

#[test]
fn little_address_space_is_enough_for_any_thread_count() {
    let dir = Sandbox::with(&text(12 * MIB));
    for method in ["block", "static"] {
        let back = dir.ok(&format!("ulimit -v 100000; huff -m {method} -T 100000 < f | huff -x -T 100000"));
        assert!(back == text(12 * MIB));
    }
}
