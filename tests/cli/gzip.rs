//! `--format gzip`, read back by zlib-rs.

use zlib_rs::{Inflate, InflateFlush};

use crate::support::{MIB, Sandbox, json_lines, text};

#[test]
fn files_pipes_batches_and_tar_get_the_same_member() {
    let dir = Sandbox::with(&text(2 * MIB));
    dir.ok("mkdir d && cp f d/a && cp f d/b && huff --format gzip -r --rm d -l log && huff --format gzip -r d 2> /dev/null");
    dir.ok("cat f | HUFF_KERNEL=portable huff --format gzip -T1 | cmp - d/a.gz && huff --format gzip -c f > f.gz && cmp f.gz d/b.gz");
    assert_eq!(dir.listing(), "d/a.gz d/b.gz f f.gz log");
    let line = &json_lines(&dir.read("log"))[0];
    assert_eq!(
        (line["method"].as_str(), line["coded_size"].as_u64()),
        (Some("gzip"), Some(dir.metadata("f.gz").len()))
    );
    assert!(dir.ok("huff --format gzip f f -o - | huff -x") == text(2 * MIB).repeat(2));
    assert!(
        dir.ok("tar -I 'huff --format gzip' -cf a.tgz f && tar -I 'huff --format gzip' -xOf a.tgz") == text(2 * MIB)
    );
    dir.ok("huff f && huff --recompress --format gzip -i f.huf | cmp - f.gz");
}

#[test]
fn a_live_line_can_be_read_at_once_and_refers_to_those_before() {
    let (dir, mut sent) = (Sandbox::new(), 0);
    let (mut huff, mut inflate) = (dir.start("huff --live --format gzip"), Inflate::new(true, 16 + 15));
    for number in 0..50 {
        let (line, mut got) = ([text(200), format!(" {number}\n").into_bytes()].concat(), [0; 300]);
        huff.send(&line);
        let (coded, before) = (huff.receive_until(|bytes| bytes.ends_with(b"\0\0\xff\xff")), inflate.total_out());
        inflate.decompress(&coded, &mut got, InflateFlush::NoFlush).unwrap();
        assert_eq!(got[..(inflate.total_out() - before) as usize], line);
        sent += coded.len();
    }
    assert!(sent < 50 * 20, "{sent}");
    huff.finish().silent();
}

#[test]
fn each_line_of_a_live_stream_is_extracted_at_once() {
    let dir = Sandbox::new();
    let mut pipeline = dir.start("huff --live --format gzip | huff -x");
    for line in [b"first\n".to_vec(), text(60_000), b"no line break".to_vec()] {
        pipeline.send(&line);
        assert!(pipeline.receive(line.len()) == line);
    }
    pipeline.finish().silent();
}
