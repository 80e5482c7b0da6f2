//! Recovery keeps each intact chunk in its place, and reports the rest.

use std::ops::Range;

use huffpack::internals::{self, Loss};
use huffpack::{Error, Input, Method, compress};

use crate::support::*;

pub fn recover(archive: &[u8]) -> Result<(Vec<u8>, Vec<Loss>), Error> {
    let (mut out, mut losses) = (Vec::new(), Vec::new());
    internals::recover(&Input::bytes(archive), &mut out, &mut |loss| losses.push(loss))?;
    Ok((out, losses))
}

#[track_caller]
pub fn assert_loses(archive: &[u8], original: &[u8], lost: Range<usize>) {
    let (out, losses) = recover(archive).unwrap();
    assert_eq!(losses, [Loss::Zeroed { start: lost.start as u64, end: lost.end as u64 }]);
    assert!(out == [&original[..lost.start], &vec![0; lost.len()], &original[lost.end..]].concat());
}

/// An original of three chunks and a bit, its archive, and the places of its data chunks and end marker.
fn sample(method: Method) -> (Vec<u8>, Vec<u8>, Vec<Range<usize>>) {
    let original = text(1, 3 * chunk_len(method) + 5000);
    let archive = compress(&original, options(method));
    let parts = parts(&archive);
    (original, archive, parts[parts.len() - 5..].to_vec())
}

#[test]
fn an_intact_archive_loses_nothing() {
    let archive = METHODS.map(|method| compress(&text(0, 3000), options(method))).join(&[0; 100][..]);
    assert_eq!(recover(&archive).unwrap(), (text(0, 3000).repeat(4), Vec::new()));
}

#[test]
fn a_flipped_bit_loses_one_chunk() {
    for method in METHODS {
        let ((original, archive, chunks), len) = (sample(method), chunk_len(method));
        for (index, within) in [(0, 30), (1, 40), (2, 5000), (3, 100)] {
            let mut damaged = archive.clone();
            damaged[chunks[index].start + within] ^= 4;
            assert_loses(&damaged, &original, index * len..original.len().min((index + 1) * len));
        }
    }
}

#[test]
fn an_overwritten_missing_or_added_stretch_loses_the_chunks_that_it_touches() {
    for method in [Method::Block, Method::Static] {
        let ((original, archive, chunks), len) = (sample(method), chunk_len(method));
        let stretch = chunks[1].end - 1000..chunks[2].start + 1000;
        for other in [vec![0; 2000], noise(2, 2000), Vec::new(), noise(3, 2 * MIB)] {
            assert_loses(
                &[&archive[..stretch.start], &other, &archive[stretch.end..]].concat(),
                &original,
                len..3 * len,
            );
        }
        assert_loses(&[&archive[..chunks[1].start], &archive[chunks[2].start..]].concat(), &original, len..2 * len);
    }
}

#[test]
fn one_bad_byte_in_a_header_is_corrected() {
    let (original, archive, chunks) = sample(Method::Block);
    for at in [chunks[0].start, chunks[2].start, chunks[4].start].into_iter().flat_map(|start| start..start + 13) {
        let mut damaged = archive.clone();
        damaged[at] ^= 0x24;
        assert!(recover(&damaged).unwrap() == (original.clone(), vec![Loss::Corrected { at: at as u64 }]), "{at}");
    }
}

#[test]
fn a_damaged_first_header_and_a_cut_end_keep_the_chunks_between() {
    let original = text(12, 9 * MIB);
    let mut archive = compress(&original, options(Method::Block).level(7).window(0));
    let (second, len) = (parts(&archive)[2].start, archive.len());
    archive[6..11].fill(b'X');
    for cut in [1, 12, 5000] {
        let (out, losses) = recover(&archive[..len - cut]).unwrap();
        let Loss::Zeroed { start: 0, end } = losses[0] else { panic!("{losses:?}") };
        let end = end as usize;
        assert!(second < end && out.len() > end && out[end..] == original[end..out.len()], "{losses:?}");
        assert!(cut > 12 || out.len() == original.len());
    }
}

#[test]
fn a_gap_as_wide_as_the_format_allows_is_filled() {
    let (first, len) = (crc(0, b"a"), 8 * MIB as u64);
    let chunk = |offset: u64| [header(0x01, &[offset, 1, 0], crc(offset, b"a"), first as u16), vec![b'a']].concat();
    // 200 chunks of one constant block take some 30 bytes each.
    let (far, mut losses) = (1 + 200 * len, Vec::new());
    let mut archive =
        [start(1), chunk(0), vec![0; 200 * 30], chunk(far), header(0x21, &[far + 1], 0, first as u16)].concat();
    archive[4] = 2;
    internals::recover(&Input::bytes(&archive), std::io::sink(), &mut |loss| losses.push(loss)).unwrap();
    assert_eq!(losses, [Loss::Zeroed { start: 1, end: far }]);
}

#[test]
fn a_lost_start_loses_the_first_chunk() {
    for method in [Method::Block, Method::Vitter] {
        let (original, archive, _) = sample(method);
        assert_loses(&archive[4096..], &original, 0..chunk_len(method));
    }
}

#[test]
fn a_damaged_stream_header_loses_no_byte() {
    for (method, at) in METHODS.into_iter().flat_map(|method| (0..6).map(move |at| (method, at))) {
        let mut archive = compress(&text(4, 3000), options(method));
        archive[at] ^= 2;
        let (out, losses) = recover(&archive).unwrap();
        assert!(out == text(4, 3000) && !losses.is_empty(), "{method}, byte {at}: {losses:?}");
    }
}

#[test]
fn a_lost_end_keeps_the_whole_chunks_and_the_next_stream() {
    let (original, archive, chunks) = sample(Method::Block);
    let (cut, start) = (&archive[..chunks[2].start + 999], chunks[2].start as u64);
    let end = || vec![Loss::End { at: MIB as u64 }, Loss::Skipped { start, end: start + 999 }];
    assert!(recover(cut).unwrap() == (original[..MIB].to_vec(), end()));
    for method in METHODS {
        let appended = [cut, &compress(&text(5, 3000), options(method))].concat();
        assert!(recover(&appended).unwrap() == ([&original[..MIB], &text(5, 3000)].concat(), end()), "{method}");
    }
}

#[test]
fn without_its_tree_a_static_stream_is_all_zeros() {
    let (original, mut archive, chunks) = sample(Method::Static);
    archive[chunks[0].start - 3] ^= 1;
    assert_loses(&archive, &original, 0..original.len());
}

#[test]
fn a_live_stream_is_lost_up_to_its_next_full_header() {
    let original = text(6, MIB + 200_000);
    let mut archive = flushed(Method::Vitter, original.chunks(1024));
    let third = parts(&archive)[3].start;
    archive[third + 50] ^= 1;
    assert_loses(&archive, &original, 2048..MIB);
}

#[test]
fn an_archive_stored_in_a_damaged_chunk_is_not_taken_for_data() {
    let inner = compress(&noise(7, 50_000), options(Method::Block));
    for index in 0..2 {
        let mut original = noise(8, 3 * MIB / 2);
        original[index * MIB / 2 + 1000..][..inner.len()].copy_from_slice(&inner);
        let mut archive = compress(&original, options(Method::Block));
        let chunk = parts(&archive)[1 + index].start;
        archive[chunk + 3..][..2].iter_mut().for_each(|byte| *byte ^= 1);
        assert_loses(&archive, &original, index * MIB / 2..(index + 1) * MIB / 2);
    }
}

#[test]
fn nor_is_one_that_the_input_ends_in_or_just_after() {
    let inner = compress(&text(7, 100_000), options(Method::Block));
    let original = [noise(8, MIB / 2 + 1000), inner.clone(), vec![0; 300], noise(9, MIB)].concat();
    let archive = compress(&original, options(Method::Block));
    let chunk = parts(&archive)[2].clone();
    let inner_end = chunk.end - MIB / 2 + 1000 + inner.len();
    let cases = [(inner_end - 5, false), (inner_end - 5, true), (inner_end, false), (inner_end + 9, true)];
    for (end, header_is_hit) in cases {
        let mut damaged = archive[..end].to_vec();
        damaged[chunk.start + 3..][..2].iter_mut().for_each(|byte| *byte ^= u8::from(header_is_hit));
        assert!(recover(&damaged).unwrap().0 == original[..MIB / 2], "cut at {end}");
        damaged.extend(vec![0; 2 * MIB]);
        assert!(recover(&damaged).unwrap().0 == original[..MIB / 2], "zeros from {end}");
    }
}

#[test]
fn live_streams_that_were_killed_and_appended_to_lose_only_their_ends() {
    let archive = flushed(Method::Vitter, text(11, 900).chunks(100));
    let killed = &archive[..parts(&archive)[10].start];
    let ends = [900, 1800, 2700].map(|at| Loss::End { at });
    assert_eq!(recover(&killed.repeat(3)).unwrap(), (text(11, 900).repeat(3), ends.into()));
}

#[test]
fn damage_to_many_chunks_that_shrink_to_nothing_loses_only_those() {
    let mut archive = compress(&vec![1; 100 * MIB], options(Method::Block));
    parts(&archive)[1..200].iter().step_by(2).for_each(|chunk| archive[chunk.end - 1] ^= 2);
    let (out, losses) = recover(&archive).unwrap();
    assert_eq!((out.len(), losses.len()), (100 * MIB, 100));
}

#[test]
fn a_mixture_of_two_archives_is_reported() {
    let (mixture, _) = mixture();
    assert_eq!(recover(&mixture).unwrap().1, [Loss::Mixture { end: 3 * MIB as u64 / 2 }]);
}

#[test]
fn whatever_the_damage_each_byte_is_right_or_reported() {
    let original = text(9, 5 * MIB / 2);
    let archive = compress(&original, options(Method::Block));
    for seed in 0..100 {
        let (mut random, mut damaged) = (fastrand::Rng::with_seed(seed), archive.clone());
        for _ in 0..random.usize(1..4) {
            let (start, most) = (random.usize(..damaged.len()), 1 << random.usize(..19));
            let (end, from) = (damaged.len().min(start + random.usize(..=most)), random.usize(..archive.len() / 2));
            let other = [noise(seed, end - start), vec![], archive[from..][..most].to_vec()];
            damaged.splice(start..end, other[random.usize(..3)].iter().copied());
        }
        let (out, losses) = recover(&damaged).unwrap();
        let mut expected = original.clone();
        for loss in &losses {
            match *loss {
                Loss::Zeroed { start, end } => expected[start as usize..end as usize].fill(0),
                Loss::End { at } => expected.truncate(at as usize),
                Loss::Omitted { .. } | Loss::Skipped { .. } | Loss::Corrected { .. } => {}
                Loss::Copies { .. } | Loss::Mixture { .. } | Loss::Unreadable { .. } => panic!("seed {seed}: {loss:?}"),
            }
        }
        assert!(out == expected, "seed {seed}: {losses:?}");
    }
}

#[test]
fn a_claimed_offset_cannot_fill_the_disk() {
    let (first, far) = (crc(0, b"a"), 1 << 50);
    let chunk = |offset: u64| [header(0x01, &[offset, 1, 0], crc(offset, b"a"), first as u16), vec![b'a']].concat();
    let archive = [start(1), chunk(0), chunk(far), header(0x21, &[far + 1], 0, first as u16)].concat();
    assert_eq!(recover(&archive).unwrap(), (b"aa".to_vec(), vec![Loss::Omitted { at: 1, len: far - 1 }]));
}

#[test]
fn what_holds_no_archive_is_an_error() {
    assert!(matches!(recover(&text(10, 100_000)), Err(Error::NotHuf)));
    assert!(matches!(recover(b""), Err(Error::Empty)));
}
