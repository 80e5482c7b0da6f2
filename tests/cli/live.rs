//! `--live`.

use crate::support::{Sandbox, json_lines, text, with};

#[test]
fn each_line_comes_out_before_the_next_goes_in() {
    let dir = Sandbox::new();
    for method in ["vitter", "fgk", "block"] {
        for threads in [0, 1, 2, 100] {
            let mut pipeline = dir.start(&format!("huff --live -m {method} -T{threads} | huff -x -T{threads}"));
            for line in [b"first\n".to_vec(), b"\n".to_vec(), text(5000), b"no line break".to_vec()] {
                pipeline.send(&line);
                assert_eq!(pipeline.receive(line.len()), line, "{method}, {threads} threads");
            }
            assert!(pipeline.finish().silent().is_empty());
        }
    }
}

#[test]
fn a_line_comes_out_after_a_burst_has_started_threads() {
    let dir = Sandbox::with(&text(3_000_000));
    let mut pipeline = dir.start("cat f - | huff --live -m block | huff -x -T2");
    assert!(pipeline.receive(3_000_000) == text(3_000_000));
    for _ in 0..3 {
        pipeline.send(b"line\n");
        assert_eq!(pipeline.receive(5), b"line\n");
    }
    pipeline.finish().silent();
}

#[test]
fn short_lines_shrink_because_the_model_carries_over() {
    let (dir, lines) = (Sandbox::new(), text(100 * 60));
    let mut pipeline = dir.start("huff --live | tee live.huf | huff -x");
    for line in lines.chunks(60) {
        pipeline.send(line);
        assert_eq!(pipeline.receive(60), line);
    }
    pipeline.finish().silent();
    let listed = &json_lines(&dir.ok("huff --list --json live.huf"))[0];
    assert_eq!((listed["method"].as_str(), listed["chunks"].as_u64()), (Some("vitter"), Some(100)));
    assert!(listed["ratio"].as_f64().unwrap() < 0.65, "{listed}");
    assert_eq!(dir.ok("huff --range 5000:100 -i live.huf"), lines[5000..5100]);
}

#[test]
fn input_that_never_pauses_is_still_sent() {
    // The loop writes single bytes until something has come out, and gives up before they could fill a chunk.
    let script = "for ((i = 0; i < 1000000; i++)); do test -s out && exit; printf x; done; exit 1";
    let dir = Sandbox::new();
    dir.ok(&format!("({script}) | huff --live | huff -x > out"));
    assert!(dir.read("out").iter().all(|&byte| byte == b'x'));
}

#[test]
fn a_regular_file_has_no_pauses() {
    let dir = Sandbox::with(&text(100_000));
    assert!(dir.ok("huff --live -i f") == dir.ok("huff -m vitter -i f"));
}

#[test]
fn where_nothing_tells_whether_input_is_waiting_each_line_is_sent_at_once() {
    // The poll then names no event that we know, as for a terminal on macOS.
    let dir = Sandbox::new();
    let mut pipeline = dir.start(&format!("{} huff --live | huff -x", with(&["ppoll:retval=1"])));
    for _ in 0..4 {
        pipeline.send(b"line\n");
        assert_eq!(pipeline.receive(5), b"line\n");
    }
    pipeline.finish().silent();
}
