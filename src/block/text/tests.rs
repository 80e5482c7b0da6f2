//! Text of each kind through the block method, whole and mangled, on every kernel.

use fastrand::Rng;

use super::digits::{BATCH, PRINTED_ROOM, Printed, Scratch, Spelling};
use super::form::{DECIMAL_DIGITS, DIGIT, Decimal, Form, Picture};
use super::value::{LEAD, PADDING, Placed, Value};
use crate::block::tests::round_trip;
use crate::block::{Encoder, Level};
use crate::kernels::Kernel;
use crate::samples::{self, TEXT_KINDS};

const ODD_VALUES: [&[u8]; 20] = [
    b"007",
    b"-0",
    b"1.50",
    b"1e5",
    b"123456789012345678901234567890",
    b"9223372036854775808",
    b"-9223372036854775808",
    b"\"",
    b"'",
    b"\0",
    b"\xff\xc3",
    b"\n",
    b"\r\n",
    b"",
    b".5",
    b"1.",
    b"-",
    b"\\",
    b"24:00:60",
    b"<",
];

/// The share of `text` that became templates and columns, in percent.
fn share(text: &[u8], level: u32) -> u64 {
    let mut out = vec![0; Encoder::room(text.len())];
    let shares = Encoder::new(Kernel::selected()).encode(text, Level::new(level), &mut out).unwrap().1.described();
    shares.iter().filter(|(name, _)| name.starts_with("text: ")).map(|share| share.1).sum::<u64>() * 100
        / text.len() as u64
}

#[test]
fn each_kind_is_found_after_any_offset_and_beats_matches() {
    for kind in 0..TEXT_KINDS {
        let text = &samples::text(kind, 1, 150_000)[kind * 7..];
        let [matched, quick, best] = [4, 5, 9].map(|level| round_trip(text, level));
        assert!(quick < matched * 7 / 8 && best <= quick + quick / 50, "kind {kind}: {matched}, {quick}, {best}");
        assert!(share(text, 5) > 90 && share(text, 4) == 0, "kind {kind}");
    }
}

#[test]
fn mangled_text_comes_back() {
    for seed in 0..240 {
        let random = &mut Rng::with_seed(seed);
        let len = random.usize(4000..if seed % 8 == 0 { 150_000 } else { 20_000 });
        let mut text = samples::text(seed as usize % TEXT_KINDS, seed, len);
        for _ in 0..random.usize(..1 << (seed % 10)) {
            let at = random.usize(..text.len());
            let end = text.len().min(at + random.usize(..6));
            let long =
                vec![*random.choice(b"7x ,").unwrap(); random.usize(..if seed % 16 == 0 { 70_000 } else { 600 })];
            let odd = if random.u8(..50) == 0 { &long } else { random.choice(ODD_VALUES).unwrap() };
            text.splice(at..end, odd.iter().copied());
        }
        round_trip(&text, if seed % 7 == 0 { 9 } else { 5 });
    }
}

#[test]
fn an_odd_value_costs_little_more_than_its_bytes() {
    let text = samples::text(0, 2, 300_000);
    let mut lines: Vec<Vec<u8>> = text.split_inclusive(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
    for (line, odd) in lines.iter_mut().step_by(200).zip(ODD_VALUES) {
        line.splice(..1, odd.iter().copied());
    }
    let (usual, mangled) = (round_trip(&text, 5), round_trip(&lines.concat(), 5));
    assert!(mangled < usual + 40 * ODD_VALUES.len(), "{mangled} against {usual}");
}

#[test]
fn members_of_a_tar_keep_their_gains() {
    let members = [
        samples::text(0, 3, 400_000),
        samples::words(3, 200_000),
        samples::text(2, 3, 400_000),
        samples::text(4, 3, 400_000),
    ];
    let (whole, parts) =
        (round_trip(&members.join(&[0; 700][..]), 5), members.iter().map(|one| round_trip(one, 5)).sum::<usize>());
    assert!(whole < parts + parts / 25, "{whole} against {parts}");
}

#[test]
fn prose_and_repeated_lines_stay_with_matches() {
    assert_eq!(share(&samples::words(4, 200_000), 5), 0);
    let repeated = samples::text(4, 4, 5000).repeat(60);
    assert!(round_trip(&repeated, 5) <= round_trip(&repeated, 4) + 8);
}

#[test]
fn text_beyond_the_limits_of_a_block_comes_back() {
    let random = &mut Rng::with_seed(5);
    let dense: Vec<u8> = (0..1_300_000)
        .flat_map(|at| {
            [["", "", "7", "x"][random.usize(..2) + at % 3], if at % 12 == 11 { "\n" } else { "," }]
                .concat()
                .into_bytes()
        })
        .collect();
    let wide: String = (0..100_000)
        .map(|at| format!("{}{}", at % 5000 * 3 + random.u32(..2), if at % 5000 == 4999 { '\n' } else { ',' }))
        .collect();
    let varied: String = (0..150_000).map(|at| format!("{at},k{:x}z\n", random.u32(..120_000))).collect();
    for text in [&dense, wide.as_bytes(), varied.as_bytes()] {
        assert!(round_trip(text, 5) < round_trip(text, 4), "{:?}", &text[..20]);
        assert!(share(text, 5) > 90, "{:?}", &text[..20]);
    }
}

#[test]
fn a_row_that_was_cut_short_is_no_template_for_a_whole_one() {
    let (table, long) = (samples::text(0, 6, 60_000), format!("\n5,{}\n", "x".repeat(40_000)));
    let odd = ["\n1,2,3", &long, "1,2,3\n4\n\n"].concat();
    assert!(share(&[&table, odd.as_bytes(), &table].concat(), 5) > 50);
    round_trip(&[&table, odd.as_bytes(), &table].concat(), 5);
}

/// Bytes that mean something to a tokeniser, in any order, in the midst of text that has rows.
#[test]
fn any_punctuation_comes_back() {
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let all = b"\"'\xff\\:=,;\t \n\r<>/[](){.-0019a";
        let choices: Vec<u8> = (0..random.usize(2..9)).map(|_| *random.choice(all).unwrap()).collect();
        let mut text = samples::text(seed as usize % TEXT_KINDS, seed, 16_000);
        text[9000..12_000].fill_with(|| *random.choice(&choices).unwrap());
        round_trip(&text, if seed % 3 == 0 { 9 } else { 5 });
    }
}

fn any_form(random: &mut Rng) -> Form {
    let mut bytes =
        |most: usize, choices: &[u8]| (0..random.usize(..=most)).map(|_| *random.choice(choices).unwrap()).collect();
    let (prefix, suffix, picture): (Vec<u8>, Vec<u8>, Vec<u8>) =
        (bytes(2, b"x1"), bytes(32, b"y0"), bytes(16, &[DIGIT, DIGIT, b'-', b'0']));
    let scale = random.usize(..DECIMAL_DIGITS) * random.usize(..2);
    let (least_digits, least_decimals) = (random.usize(1..=(DECIMAL_DIGITS - scale).min(4)), random.usize(..=scale));
    let bare =
        Decimal { width: 0, prefix: Vec::new(), suffix: Vec::new(), least_digits, point: b'.', scale, least_decimals };
    match random.u8(..3) {
        0 => Form::Decimal(bare),
        1 => Form::Decimal(Decimal { width: random.usize(..=32), prefix, suffix, ..bare }),
        _ => Form::Picture(Picture { bytes: picture, is_clock: random.bool() }),
    }
}

#[test]
fn a_form_parses_what_it_prints_and_nothing_else() {
    for (seed, kernel) in (0..4000).flat_map(|seed| Kernel::available().map(move |kernel| (seed, kernel))) {
        let random = &mut Rng::with_seed(seed);
        let form = Spelling::new(any_form(random));
        let print = |number: i64| {
            let (mut bytes, mut placed) = (vec![0; BATCH * PRINTED_ROOM], [Placed::default()]);
            let len = form.print(
                kernel,
                &[number],
                &mut Scratch::default(),
                Printed { bytes: &mut bytes, base: 0, placed: &mut placed },
            );
            bytes[..len].to_vec()
        };
        let parse = |value: &[u8]| {
            let (text, mut number) = ([&[b'1'; LEAD], value, &[b'1'; PADDING]].concat(), [0]);
            (form.parse(kernel, &text, &[Value::new(LEAD, value.len())], &mut number) == 1).then_some(number[0])
        };
        let mut value = print((random.i64(..) >> random.u32(1..64)) / 1000 * random.i64(999..1001));
        assert_eq!(parse(&value).map(print).as_ref(), Some(&value), "{:?}", form.form());
        for _ in 0..4 {
            let at = random.usize(..=value.len());
            value.splice(
                at..value.len().min(at + random.usize(..2)),
                random.choice(*b"0009-. x").filter(|_| random.bool()),
            );
            assert!(parse(&value).is_none_or(|number| print(number) == value), "{:?}: {value:?}", form.form());
        }
    }
}
