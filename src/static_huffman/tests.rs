use super::*;
use crate::bits::{BitReader, BitWriter};
use crate::error::Damage;
use crate::samples;

fn round_trip(tree: &Tree, message: &[u8]) {
    let mut writer = BitWriter::default();
    tree.write_header(&mut writer);
    Encoder::new(tree).encode(message, &mut writer).unwrap();
    let mut reader = BitReader::new(writer.finish());
    let decoder = Decoder::new(Tree::read_header(&mut reader).unwrap());
    let mut back = vec![0; message.len()];
    decoder.decode(&mut reader, &mut back).unwrap();
    assert_eq!((reader.finish(), &back[..]), (Ok(()), message));
}

fn read_header(fields: &[(u64, u32)]) -> Damage {
    let mut writer = BitWriter::default();
    fields.iter().for_each(|&(value, count)| writer.put(value, count));
    Tree::read_header(&mut BitReader::new(writer.finish())).unwrap_err()
}

#[test]
fn the_histogram_counts_every_byte() {
    for len in 0..100 {
        let bytes = samples::skewed(len as u64, len, 256);
        let counts =
            std::array::from_fn(|value| bytes.iter().filter(|&&byte| usize::from(byte) == value).count() as u64);
        assert_eq!(Histogram::of(&bytes), Histogram { counts });
    }
}

#[test]
fn costs_are_the_known_optima() {
    for (text, plain, with_end) in
        [("this is course work", 66, 72), ("mama mila ramy", 36, 41), ("help me !!!", 30, 35)]
    {
        let histogram = Histogram::of(text.as_bytes());
        assert_eq!(Tree::build(&histogram.counts).cost(&histogram), plain);
        let mut writer = BitWriter::default();
        Encoder::new(&Tree::with_pseudo_eof(&histogram)).encode(text.as_bytes(), &mut writer).unwrap();
        assert_eq!(writer.len(), with_end);
    }
}

#[test]
fn ties_go_to_the_lower_symbol_and_to_leaves() {
    let codes = Tree::with_pseudo_eof(&Histogram::of(b"aabcd")).codes();
    let shown: Vec<(u16, String)> = codes
        .iter()
        .map(|(symbol, code)| (*symbol, code.iter().map(|bit| if *bit { '1' } else { '0' }).collect()))
        .collect();
    let expected = [(100, "00"), (256, "01"), (97, "10"), (98, "110"), (99, "111")];
    assert_eq!(shown, expected.map(|(symbol, code)| (symbol, code.to_owned())));
}

#[test]
fn messages_come_back() {
    for seed in 0..300 {
        let message = samples::skewed(seed, (seed * seed / 20) as usize, 1 + seed as usize % 256);
        round_trip(&Tree::with_pseudo_eof(&Histogram::of(&message)), &message);
    }
}

#[test]
fn codes_longer_than_a_word_work() {
    let mut histogram = Histogram::default();
    histogram.counts[..2].copy_from_slice(&[1, 2]);
    (2..90).for_each(|index| histogram.counts[index] = histogram.counts[index - 1] + histogram.counts[index - 2]);
    let tree = Tree::with_pseudo_eof(&histogram);
    assert_eq!(Encoder::new(&tree).code(0).unwrap().len(), 90);
    round_trip(&tree, &(0..90).cycle().take(1000).collect::<Vec<u8>>());
}

#[test]
fn the_deepest_tree_works() {
    let mut nodes = vec![Node::Leaf(PSEUDO_EOF)];
    for symbol in 0..256 {
        nodes.extend([Node::Leaf(symbol), Node::Inner([nodes.len() - 1, nodes.len()])]);
    }
    round_trip(&Tree { nodes }, &(0..=255).collect::<Vec<u8>>());
}

#[test]
fn a_byte_without_a_leaf_is_refused() {
    let encoder = Encoder::new(&Tree::with_pseudo_eof(&Histogram::of(b"ab")));
    assert_eq!(encoder.encode(b"ababcaba", &mut BitWriter::default()), None);
}

#[test]
fn malformed_headers_are_typed_errors() {
    let leaf = |symbol: u64| (512 | symbol, 10);
    assert_eq!(read_header(&[(0, 50); 6]), Damage::TreeTooDeep);
    assert_eq!(read_header(&[(0, 1), leaf(7), leaf(7)]), Damage::RepeatedSymbol(7));
    assert_eq!(read_header(&[(0, 1), leaf(7), leaf(8)]), Damage::NoPseudoEof);
    assert_eq!(read_header(&[(0, 1), leaf(256), leaf(257)]), Damage::UnknownSymbol(257));
    assert_eq!(read_header(&[(0, 1), leaf(256)]), Damage::TreeCutShort);
}

#[test]
fn the_pseudo_eof_must_end_the_message() {
    let message = samples::skewed(1, 100, 5);
    let tree = Tree::with_pseudo_eof(&Histogram::of(&message));
    let mut writer = BitWriter::default();
    Encoder::new(&tree).encode(&message, &mut writer).unwrap();
    for len in [50, 99, 101, 200] {
        let outcome = Decoder::new(tree.clone()).decode(&mut BitReader::new(writer.finish()), &mut vec![0; len]);
        assert_eq!(outcome, Err(Damage::MisplacedPseudoEof));
    }
}
