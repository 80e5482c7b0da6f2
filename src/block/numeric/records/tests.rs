//! Every stage forwards and back, in any combination and on every kernel, and what the decoder must refuse.

use fastrand::Rng;

use super::linear::Shape;
use super::mix::{MOST_REFERENCES, Reference};
use super::padding::Padding;
use super::predictor::{MOST_DIFFERENCES, Predictor};
use super::quotients::{GREATEST, Quotient};
use super::values::{Scale, Values};
use super::*;
use crate::block::entropy::payload::Payload;
use crate::block::{self, Level, plane};
use crate::error::{Damage, Fault, Feature};
use crate::kernels::{Kernel, MAX_ORDER, Rows, SEGMENT_UNIT};

/// The block for `bytes`, whether they shrink or not.
fn encode(kernel: &'static Kernel, bytes: &[u8], layout: &Layout) -> Vec<u8> {
    let most = 8 * bytes.len() + 64 * layout.fields.len() + 64;
    let (mut planes, mut out) = (plane::Encoder::new(kernel), vec![0xa5; block::Encoder::room(most)]);
    let settings = Level::default().settings().planes;
    let written = Encoder::new(kernel).encode(bytes, layout, &mut planes, settings, most, &mut out).unwrap();
    out[..written].to_vec()
}

fn decode(decoder: &mut block::Decoder, coded: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let (padded, mut out) =
        ([coded, &[0xff; block::Decoder::MARGIN]].concat(), vec![0x5a; len + block::Decoder::MARGIN]);
    decoder.decode(&padded, coded.len(), &mut out, len).map(|()| out[..len].to_vec())
}

/// Words of `size` bytes at the edges: the least and greatest integers, and as floats both zeros, subnormals,
/// infinities and NaNs with payloads.
fn edge(random: &mut Rng, size: usize) -> u64 {
    let sign = 1u64 << (8 * size - 1);
    let infinity = (sign - 1) & !((sign - 1) >> if size == 8 { 11 } else { 8 });
    let magnitudes = [0, 1, sign - 1, infinity, infinity | 1, infinity | 1954, infinity.wrapping_sub(1)];
    random.choice(magnitudes).unwrap() | if random.bool() { sign } else { 0 }
}

/// The words of one field: a walk, a square wave at full scale, edges, near decimals or noise, with a stray word now and then.
fn column(random: &mut Rng, size: usize, count: usize) -> Vec<u64> {
    let (kind, step, period) = (random.u8(..5), random.u64(..) >> random.u32(..64), random.usize(1..50));
    let (mut walk, top) = (random.u64(..), (1u64 << (8 * size - 1)) - 1);
    let word = |at: usize| match kind {
        _ if random.u8(..) == 0 => edge(random, size),
        0 => {
            walk = walk.wrapping_add(step.wrapping_mul(random.i64(-3..=3) as u64));
            walk
        }
        1 => [top, !top][at / period % 2],
        2 => edge(random, size),
        3 if size >= 4 => {
            let decimal = Quotient { base: 0, divisor: 100 }.bits(random.i32(-999..999), size);
            decimal.wrapping_add((random.i64(-200..200) >> random.u32(..16)) as u64)
        }
        _ => random.u64(..),
    };
    (0..count).map(word).collect()
}

/// Any stages for these `words`, after the `earlier` fields.
fn field(random: &mut Rng, size: usize, words: &[u64], earlier: &[Field]) -> Field {
    let (mut field, count) = (Field::plain(size, random.bool()), words.len());
    let (len, unused) = (field.word_len(), 64 - 8 * size);
    let any_word = |random: &mut Rng| random.u64(..) << random.u32(..8 * len as u32) & u64::MAX >> (64 - 8 * len);
    field.values = match random.u8(..4) {
        3 if size >= 4 => {
            let [base, divisor] = [(); 2].map(|()| random.u64(..=GREATEST) >> random.u32(..64));
            let decimal = Quotient { base: 0, divisor: 100 };
            Values::Quotients(if random.bool() {
                decimal
            } else {
                Quotient { base: -(base as i64), divisor: divisor.max(1) }
            })
        }
        0 | 3 => Values::Plain,
        1 => Values::Scaled(Scale { base: any_word(random), divisor: any_word(random).max(1) }),
        _ => {
            let mut entries: Vec<i64> = words.iter().map(|&word| (word << unused) as i64 >> unused).collect();
            entries.sort_unstable();
            entries.dedup();
            entries.rotate_left(random.usize(..2));
            Values::Dictionary(entries.iter().flat_map(|entry| entry.to_le_bytes().into_iter().take(len)).collect())
        }
    };
    let len = field.number_len();
    let alike: Vec<usize> =
        (1..=earlier.len()).filter(|back| earlier[earlier.len() - back].number_len() == len).collect();
    for _ in 0..random.usize(..=MOST_REFERENCES) {
        let weight = if random.bool() { mix::WHOLE } else { random.i8(..) };
        field.references.extend(random.choice(&alike).map(|&back| Reference { back, weight }));
    }
    let row = random.usize(1..=count.min(200));
    let segment = SEGMENT_UNIT * random.usize(1..=count.div_ceil(SEGMENT_UNIT).min(40));
    let (order, shift) = (random.usize(1..=MAX_ORDER.min(segment)), if len == 4 { random.u32(..=16) } else { 0 });
    let predictors = [
        Predictor::None,
        Predictor::Differences(random.usize(1..=MOST_DIFFERENCES)),
        Predictor::Rows(Rows { len: row, weights: None }),
        Predictor::Rows(Rows { len: row, weights: Some([(); 3].map(|()| random.i8(..))) }),
        Predictor::Linear(Shape { order, segment, shift }),
    ];
    let suitable: Vec<Predictor> = predictors.into_iter().filter(|predictor| predictor.suits(len)).collect();
    Field { predictor: random.choice(suitable).unwrap(), ..field }
}

/// A block that starts and ends within a record and may have padding, and a layout for it.
fn case(seed: u64) -> (Vec<u8>, Layout) {
    let random = &mut Rng::with_seed(seed);
    let (most_fields, most_records) = [(1, 9000), (4, 2500), (4, 20), (12, 700), (128, 40)][seed as usize % 5];
    let (count, mut fields, mut columns) = (random.usize(1..=most_records), Vec::new(), Vec::new());
    for _ in 0..random.usize(1..=most_fields) {
        let size = random.choice(WORD_SIZES).unwrap();
        columns.push(column(random, size, count));
        fields.push(field(random, size, &columns[fields.len()], &fields));
    }
    let head = random.usize(..width(&fields));
    let mut bytes: Vec<u8> = (0..head).map(|_| random.u8(..)).collect();
    for (record, (field, column)) in
        (0..count).flat_map(|record| fields.iter().zip(&columns).map(move |one| (record, one)))
    {
        let (little, big) = (column[record].to_le_bytes(), column[record].to_be_bytes());
        bytes.extend(if field.big_endian { &big[8 - field.size..] } else { &little[..field.size] });
    }
    bytes.extend((0..random.usize(..width(&fields))).map(|_| random.u8(..)));
    if bytes.len() < 2 || random.bool() {
        return (bytes, Layout { padding: None, head, fields });
    }
    let (len, row) = (random.usize(1..5), random.usize(1..bytes.len().min(300)));
    let padding = Padding { len, period: len + row, start: random.usize(..=row) };
    let mut padded = bytes[..padding.start].to_vec();
    for row in bytes[padding.start..].chunks(row) {
        padded.extend((0..len).map(|_| random.u8(..2)).chain(row.iter().copied()));
    }
    (padded, Layout { padding: Some(padding), head, fields })
}

#[test]
fn any_stages_give_every_bit_back() {
    let mut decoders: Vec<_> = Kernel::available().map(block::Decoder::new).collect();
    for seed in 0..600 {
        let (bytes, layout) = case(seed);
        let coded = encode(Kernel::selected(), &bytes, &layout);
        for (kernel, decoder) in Kernel::available().zip(&mut decoders) {
            assert!(encode(kernel, &bytes, &layout) == coded, "{} writes other bytes for seed {seed}", kernel.name());
            assert!(decode(decoder, &coded, bytes.len()).as_ref() == Ok(&bytes), "{} at seed {seed}", kernel.name());
        }
    }
}

#[test]
fn damage_gives_all_kernels_the_same_result() {
    let mut decoders: Vec<_> = Kernel::available().map(block::Decoder::new).collect();
    let (mut random, mut refused) = (Rng::with_seed(1), 0);
    for seed in 0..150 {
        let (bytes, layout) = case(seed);
        let good = encode(Kernel::selected(), &bytes, &layout);
        for _ in 0..20 {
            let mut coded = good.clone();
            coded[random.usize(..good.len().min(1 << (3 + seed % 12)))] ^= random.u8(1..) >> random.u8(..7) | 1;
            let results: Vec<_> = decoders.iter_mut().map(|decoder| decode(decoder, &coded, bytes.len())).collect();
            assert!(results.iter().all(|result| *result == results[0]), "seed {seed}");
            refused += usize::from(results[0].is_err());
        }
    }
    assert!((1000..2900).contains(&refused), "{refused}");
}

#[test]
fn a_layout_that_does_not_fit_its_block_is_refused() {
    let read = |bytes: &[u8], size| {
        let padded = [bytes, &[0; block::Decoder::MARGIN]].concat();
        description::read(&mut Payload::new(&padded, bytes.len()), size).map(drop)
    };
    // Each has a byte that is as high, or as low, as a block of 40 bytes allows, and the value that goes too far.
    let cases: [(&[u8], usize, u8); 18] = [
        (&[3, 4, 0, 1, 0, 1, 0], 0, 4),
        (&[3, 40, 0, 1, 0, 1, 0], 1, 41),
        (&[3, 10, 9, 1, 0, 1, 0], 2, 10),
        (&[9, 10, 0, 4, 0, 4, 0], 4, 1),
        (&[0, 1, 0, 1, 0], 1, 0),
        (&[0, 4, 3, 4, 0], 2, 4),
        (&[0, 4, 0, 4, 0], 3, 8),
        (&[0, 1, 0, 1, 0x40, 0, 1], 6, 0),
        (&[0, 2, 0, 2, 0x80, 20], 5, 21),
        (&[0, 2, 0, 2, 0x80, 1], 5, 0),
        (&[0, 4, 0, 4, 0xc0, 0, 1], 6, 0),
        (&[0, 2, 0, 1, 0, 1, 0x10, 1, 32], 7, 2),
        (&[0, 4, 0, 2, 0, 2, 0x10, 1, 32], 5, 1),
        (&[0, 2, 0, 2, 9, 20], 5, 21),
        (&[0, 8, 0, 8, 8, 5], 4, 9),
        (&[0, 2, 0, 2, 11, 3, 1, 0], 5, 4),
        (&[0, 2, 0, 2, 11, 1, 8, 0], 6, 9),
        (&[0, 4, 0, 4, 11, 1, 8, 16], 7, 17),
    ];
    for (good, at, value) in cases {
        let mut bad = good.to_vec();
        bad[at] = value;
        assert_eq!((read(good, 40), read(&bad, 40)), (Ok(()), Err(Damage::Layout.into())), "{bad:?}");
    }
    assert_eq!(read(&[0, 0x81, 0x08, 0], 5000), Err(Damage::Layout.into()));
    assert_eq!(read(&[0, 2, 0, 2, 0x80, 0x81, 0x80, 0x04], 1 << 20), Err(Damage::Layout.into()));
    for field in [0x0500u16, 0x0000, 0x0130, 0x010c] {
        assert_eq!(
            read(&[&[0, 8, 0][..], &field.to_be_bytes()].concat(), 40),
            Err(Fault::Newer(Feature::Field(field)))
        );
    }
}

#[test]
fn an_index_outside_its_dictionary_is_refused() {
    // The entries are 7 and 9, and the last plane has the indices.
    let block = |index: u8| [4, TRANSFORM, 0, 1, 0, 1, 0x80, 2, 7, 0, 0, 2, 0, 0, 1, index, 0];
    let decoder = &mut block::Decoder::new(Kernel::selected());
    assert_eq!(decode(decoder, &block(1), 4), Ok(vec![7, 9, 9, 7]));
    assert_eq!(decode(decoder, &block(2), 4), Err(Damage::DictionaryIndex.into()));
}

#[test]
fn the_example_of_the_format_page() {
    let coded =
        [13, 0x80, 0, 4, 1, 0x82, 0x41, 0, 0, 10, 0, 0x82, 0x10, 1, 0x40, 0xee, 100, 0, 0, 0, 2, 5, 1, 0, 1, 2, 1, 0];
    let bytes = [0xee, 0x03, 0xe8, 0x00, 0xc9, 0x03, 0xf2, 0x00, 0xcb, 0x03, 0xd4, 0x00, 0xc5];
    assert_eq!(decode(&mut block::Decoder::new(Kernel::selected()), &coded, 13), Ok(bytes.to_vec()));
}
