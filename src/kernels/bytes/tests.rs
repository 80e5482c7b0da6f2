use std::array::from_fn;

use super::*;
use crate::kernels::Kernel;

fn check(ops: impl Bytes, random: &mut fastrand::Rng) {
    let [a, b]: [Span; 2] = from_fn(|_| from_fn(|_| random.u8(..) & 0x83));
    let mask = |test: &dyn Fn(usize) -> bool| (0..SPAN).map(|at| u32::from(test(at)) << at).sum::<u32>();
    let (low, high) = (a[0].min(b[0]), a[0].max(b[0]));
    assert_eq!(ops.equal(&a, low), mask(&|at| a[at] == low));
    assert_eq!(ops.within(&a, low, high), mask(&|at| (low..=high).contains(&a[at])));
    assert_eq!(ops.any(&a, [low, high]), mask(&|at| [low, high].contains(&a[at])));
    let any: Span = from_fn(|_| random.u8(..));
    assert_eq!(ops.letters(&any), mask(&|at| any[at].is_ascii_alphabetic() || any[at] >= 0x80));
    assert_eq!(ops.differing(&a, &b), mask(&|at| a[at] != b[at]));

    let numbers =
        from_fn(|_| [random.u32(..100_000_000), 99_999_999, random.u32(..10_000) * 10_000][random.usize(..3)]);
    let digits = ops.digits(&numbers);
    assert_eq!(digits, numbers.map(|number| format!("{number:08}")).concat().as_bytes());

    let parsed = |digits: &[u8]| digits.iter().fold(0, |number, digit| 10 * number + u64::from(digit - b'0'));
    let (from, other) = (random.usize(13..=SPAN), from_fn(|at| digits[SPAN - 1 - at]));
    let point = random.usize(from..=SPAN);
    let to = random.usize(point..=SPAN);
    let joined = [&digits[from..point], &other[point..to], &[b'0'; SPAN][to..]].concat();
    assert_eq!(ops.decimal(&digits, &other, from, point, to), parsed(&joined));

    let chosen: [usize; 16] = from_fn(|_| random.usize(..SPAN));
    let places = from_fn(|at| if chosen[at % 16] / 16 == at / 16 { chosen[at % 16] as u8 % 16 } else { NOWHERE });
    assert_eq!(ops.gather_digits(&digits, &places), parsed(&chosen.map(|at| digits[at])));
    let around = places.map(|place| if place == NOWHERE { b'-' } else { 0 });
    let scattered = places.map(|place| *digits[..16].get(usize::from(place)).unwrap_or(&b'-'));
    assert_eq!(ops.scatter_digits(digits.first_chunk().unwrap(), &places, &around), scattered);
}

#[test]
fn all_operations_agree_with_plain_loops() {
    for kernel in Kernel::available() {
        let random = &mut fastrand::Rng::with_seed(1);
        (0..5000).for_each(|_| with_bytes!(kernel, |ops| check(ops, random)));
    }
}
