//! Every kernel, the portable one included, against the plainest statement of each primitive.

use super::*;
use crate::kernels::ALL;
use crate::kernels::support::{cases, noise};

#[test]
fn running_sum_undoes_difference() {
    let shapes =
        [(1, 1), (2, 1), (3, 1), (4, 1), (6, 1), (8, 1), (2, 2), (4, 2), (6, 2), (8, 2), (4, 4), (8, 4), (8, 8)];
    for ((kernel, records, at), (width, word)) in cases().flat_map(|case| shapes.map(|shape| (case, shape))) {
        let (len, bytes) = (records * width, noise((records + 1) * width));
        let difference = |kernel: &Kernel| {
            let mut out = noise(at + len + MARGIN);
            kernel.sweep(Sweep::Difference { word, later: &bytes[width..], earlier: &bytes, out: &mut out[at..] });
            out
        };
        let mut differences = difference(kernel);
        assert_eq!(differences, difference(ALL[0]));
        kernel.sweep(Sweep::Unzigzag { word, bytes: &mut differences[at..at + len] });
        let mut out = [&bytes[..width], &noise(len + MARGIN)].concat();
        kernel.running_sum(&differences[at..], len, Lanes { width, word }, &mut out);
        assert_eq!(out[..bytes.len()], bytes, "{} at {records} of {width}, {word}", kernel.name);
    }
}

#[test]
fn split_and_join_deal_bytes_out() {
    for ((kernel, len, at), width) in cases().flat_map(|case| [2, 3, 4, 6, 8].map(|width| (case, width))) {
        let records = &noise(at + len * width)[at..];
        let mut planes = vec![vec![0; len]; width];
        kernel
            .sweep(Sweep::Split { records, planes: &mut planes.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>() });
        assert!(records.iter().enumerate().all(|(index, &byte)| planes[index % width][index / width] == byte));
        let mut back = vec![0; len * width];
        kernel.sweep(Sweep::Join { planes: &planes.iter().map(Vec::as_slice).collect::<Vec<_>>(), records: &mut back });
        assert_eq!(back, records, "{} at {len} of {width}", kernel.name);
    }
}

#[test]
fn rotations_move_one_bit() {
    for (kernel, len, at) in cases() {
        let bytes = &noise(at + len)[at..];
        let (mut rotated, mut back) = (vec![0; len], vec![0; len]);
        kernel.sweep(Sweep::RotateLeft { before: *bytes.last().unwrap_or(&0), bytes, out: &mut rotated });
        assert!((0..len).all(|index| rotated[index] == bytes[index] << 1 | bytes[(index + len - 1) % len] >> 7));
        kernel.sweep(Sweep::RotateRight { bytes: &rotated, after: *rotated.first().unwrap_or(&0), out: &mut back });
        assert_eq!(back, bytes, "{} at {len}", kernel.name);
    }
}

/// What `pass` makes of a column of `len` bytes of noise, with `rubbish` in the least room around it.
fn on_column(kernel: &Kernel, len: usize, rubbish: u8, pass: impl for<'a> Fn(&Kernel, &'a mut [u8])) -> Vec<u8> {
    let mut column = [&[rubbish; LEAD][..], &noise(len), &[rubbish; MARGIN]].concat();
    pass(kernel, &mut column);
    column[LEAD..][..len].to_vec()
}

#[test]
fn deal_and_collect_transpose_records() {
    for ((kernel, count, at), width) in cases().flat_map(|case| [1, 5, 16, 17, 34].map(|width| (case, width))) {
        let (records, stride) = (&noise(at + count * width)[at..], count + 1);
        let (mut rows, mut back) = (vec![0; width * stride], vec![0; count * width + at]);
        kernel.serial(Serial::ToRows { records, count, width, rows: &mut rows, stride });
        assert!(records.iter().enumerate().all(|(index, &byte)| rows[index % width * stride + index / width] == byte));
        kernel.serial(Serial::FromRows { rows: &rows, stride, count, width, records: &mut back });
        assert!(back.starts_with(records), "{} at {count} of {width}", kernel.name);
    }
}

#[test]
fn rows_are_added_as_the_plain_loop_adds_them() {
    let mut random = fastrand::Rng::with_seed(1);
    for (row, word) in (1..=100).chain([255, 256, 257]).flat_map(|row| [1, 2, 4].map(|word| (row, word))) {
        for weights in [None, Some([(); 3].map(|()| random.i8(..))), Some([i8::MIN; 3])] {
            let (len, rows) = (word * random.usize(row..80 * row), Rows { len: row, weights });
            let add = |kernel: &Kernel, column: &mut [u8]| kernel.serial(Serial::AddRows { column, len, word, rows });
            let expected = on_column(ALL[0], len, 0, add);
            for kernel in Kernel::available() {
                assert!(on_column(kernel, len, 0xa5, add) == expected, "{} at {len} of {word}, {rows:?}", kernel.name);
            }
        }
    }
}

/// Coefficients that are all the least number, any numbers, or small ones.
fn coefficients(random: &mut fastrand::Rng, count: usize) -> Vec<Short> {
    let kind = random.u32(..8);
    (0..count).map(|_| if kind == 7 { i16::MIN } else { random.i16(..) >> (2 * kind) }.to_le_bytes()).collect()
}

#[test]
fn filters_are_added_as_the_plain_loop_adds_them() {
    let mut random = fastrand::Rng::with_seed(2);
    for (count, word) in (1..=300).chain([1000, 4099]).flat_map(|count: usize| [(count, 2), (count, 4)]) {
        let segment = SEGMENT_UNIT * random.usize(1..=count.div_ceil(SEGMENT_UNIT * (1 + count % 20)));
        let (order, shift) = (random.usize(1..=MAX_ORDER), if word == 4 { random.u32(..=16) } else { 0 });
        let (len, coefficients) = (count * word, &coefficients(&mut random, count.div_ceil(segment) * order));
        let filters = Filters { segment, shift, order, coefficients };
        let add = |kernel: &Kernel, column: &mut [u8]| kernel.serial(Serial::AddFilters { column, len, word, filters });
        let expected = on_column(ALL[0], len, 0, add);
        for kernel in Kernel::available() {
            assert!(on_column(kernel, len, 0xa5, add) == expected, "{} at {count} of {word}", kernel.name);
        }
    }
}

#[test]
fn convolutions_are_those_of_the_plain_loop() {
    let mut random = fastrand::Rng::with_seed(3);
    for (order, len) in (0..=MAX_ORDER).flat_map(|order| (0..12).map(move |units| (order, units * PREDICTION_UNIT))) {
        let [history, coefficients] = &[len + MAX_ORDER, order].map(|count| coefficients(&mut random, count));
        let convolve = |kernel: &Kernel| {
            let mut predictions = vec![Short::ZERO; len];
            kernel.serial(Serial::Convolve { history, coefficients, predictions: &mut predictions });
            predictions
        };
        assert!(Kernel::available().all(|kernel| convolve(kernel) == convolve(ALL[0])), "{len} of order {order}");
    }
}
