use super::tree::ROOT;
use super::*;
use crate::bits::{BitReader, BitWriter};
use crate::error::Damage;
use crate::samples;
use crate::static_huffman::{self, Histogram};

const RULES: [Rule; 2] = [Rule::Fgk, Rule::Vitter];

/// The bits of each symbol, with spaces between.
fn codes(rule: Rule, alphabet: usize, message: &[u8]) -> String {
    let mut coder = Coder::with_alphabet(rule, alphabet);
    let code = |&symbol: &u8| {
        let mut writer = BitWriter::default();
        coder.encode_symbol(symbol, &mut writer, &mut ());
        writer.to_bits().iter().map(|bit| if *bit { '1' } else { '0' }).collect::<String>()
    };
    message.iter().map(code).collect::<Vec<_>>().join(" ")
}

/// Huffman's optimal cost, the sum of all merged weights, for weights that may be zero.
fn optimal_cost(mut weights: Vec<u64>) -> u64 {
    let mut cost = 0;
    while weights.len() > 1 {
        weights.sort_unstable_by(|a, b| b.cmp(a));
        let merged = weights.split_off(weights.len() - 2).iter().sum();
        cost += merged;
        weights.push(merged);
    }
    cost
}

fn assert_huffman_tree(tree: &Tree, rule: Rule, counts: &[u64]) {
    let mut cost = 0;
    for order in tree.nyt()..=ROOT {
        let weight = tree.weight(order);
        match tree.node(order) {
            Node::Nyt => assert_eq!(weight, 0),
            Node::Leaf(symbol) => assert_eq!((weight, tree.leaf(symbol)), (counts[usize::from(symbol)], Some(order))),
            Node::Inner(left) => {
                assert_eq!(weight, tree.weight(left) + tree.weight(left + 1));
                assert!(
                    left % 2 == 0 && left + 1 < order && [left, left + 1].map(|child| tree.parent(child)) == [order; 2]
                );
                cost += weight;
            }
        }
        assert!(weight <= tree.weight(order + 1), "the sibling property is broken");
        let inner = |order: usize| matches!(tree.node(order), Node::Inner(_));
        let leaf_after_inner = weight == tree.weight(order + 1) && inner(order) && !inner(order + 1);
        assert!(rule == Rule::Fgk || !leaf_after_inner, "Vitter's invariant is broken");
    }
    assert_eq!(cost, optimal_cost(counts.iter().copied().filter(|&count| count > 0).chain([0]).collect()));
}

#[derive(Default)]
struct PathBits(u64);

impl Observer for PathBits {
    fn step(&mut self, step: Step, _: &Tree) {
        if let Step::Coded { path_bits, .. } = step {
            self.0 += u64::from(path_bits);
        }
    }
}

#[test]
fn known_bit_strings() {
    let aardvark = b"aardvark".map(|letter| letter - b'a');
    assert_eq!(codes(Rule::Fgk, 26, &aardvark), "00000 1 010001 0000011 0001011 0 10 110001010");
    assert_eq!(codes(Rule::Vitter, 26, &aardvark), "00000 1 010001 0000011 1101011 11 111 111001010");
    assert_eq!(
        codes(Rule::Fgk, 256, b"mississippi"),
        "01101101 001101001 0001110011 101 11 0 0 01 00001110000 1001 11"
    );
    assert_eq!(
        codes(Rule::Vitter, 256, b"mississippi"),
        "01101101 001101001 1001110011 01 10 0 0 01 10001110000 1011 10"
    );
}

#[test]
fn every_update_leaves_a_huffman_tree() {
    for (rule, seed) in RULES.into_iter().flat_map(|rule| (0..40).map(move |seed| (rule, seed))) {
        let alphabet = [2, 3, 7, 26, 256][seed as usize % 5];
        let mut coder = Coder::with_alphabet(rule, alphabet);
        let mut counts = [0; 256];
        for symbol in samples::skewed(seed, 400, alphabet) {
            coder.update(symbol, &mut ());
            counts[usize::from(symbol)] += 1;
            assert_huffman_tree(&coder.tree, rule, &counts);
        }
    }
}

#[test]
fn messages_come_back_for_every_alphabet() {
    for (rule, alphabet) in RULES.into_iter().flat_map(|rule| (2..=256).map(move |alphabet| (rule, alphabet))) {
        let mut message = samples::skewed(alphabet as u64, 1500, alphabet);
        message.extend((0..alphabet).cycle().take(3 * alphabet).map(|symbol| symbol as u8));
        let (mut encoder, mut writer) = (Coder::with_alphabet(rule, alphabet), BitWriter::default());
        let mut decoder = encoder.clone();
        message.iter().for_each(|&symbol| encoder.encode_symbol(symbol, &mut writer, &mut ()));
        let mut reader = BitReader::new(writer.finish());
        let back: Vec<u8> = message.iter().map(|_| decoder.decode_symbol(&mut reader, &mut ()).unwrap()).collect();
        assert_eq!((reader.finish(), back), (Ok(()), message));
    }
}

#[test]
fn short_cuts_change_no_bit() {
    for (rule, seed) in RULES.into_iter().flat_map(|rule| (0..24).map(move |seed| (rule, seed))) {
        // Statistics that turn over move large subtrees, and halving odds make codes too long for a route.
        let mut random = fastrand::Rng::with_seed(seed);
        let mut message = samples::skewed(seed, 5000, [3, 30, 256][seed as usize % 3]);
        message.extend((0..60_000).map(|_| 200 + random.u32(1..).leading_zeros() as u8));
        message.extend((0..=255).cycle().take(2000));
        let (mut coder, mut expected) = (Coder::with_alphabet(rule, 256), BitWriter::default());
        let (mut encoder, mut decoder) = (Model::new(rule), Model::new(rule));
        for (index, piece) in message.chunks(1 + 300 * seed as usize).enumerate() {
            expected.clear();
            piece.iter().for_each(|&symbol| coder.encode_symbol(symbol, &mut expected, &mut ()));
            if index % 5 == 4 {
                encoder.learn(piece);
                decoder.learn(piece);
                continue;
            }
            let (mut writer, mut back) = (BitWriter::default(), vec![0; piece.len()]);
            encoder.encode(piece, &mut writer);
            assert_eq!(writer.finish(), expected.finish(), "{rule:?}, seed {seed}");
            decoder.decode(&mut BitReader::new(writer.finish()), &mut back).unwrap();
            assert_eq!(back, piece, "{rule:?}, seed {seed}");
        }
    }
}

#[test]
fn path_bits_keep_the_published_bounds() {
    for (rule, seed) in RULES.into_iter().flat_map(|rule| (0..200).map(move |seed| (rule, seed))) {
        let message = samples::skewed(seed, 30 + 10 * seed as usize, 4 + seed as usize);
        let histogram = Histogram::of(&message);
        let s = static_huffman::Tree::build(&histogram.counts).cost(&histogram) as u64;
        let (t, n) = (message.len() as u64, histogram.symbols() as u64);
        let (mut coder, mut sent) = (Coder::with_alphabet(rule, 256), PathBits::default());
        message.iter().for_each(|&symbol| coder.encode_symbol(symbol, &mut BitWriter::default(), &mut sent));
        let most = if rule == Rule::Vitter { s + t + 1 - 2 * n } else { 2 * s + t };
        assert!((s + 1 - n..=most).contains(&sent.0), "{rule:?}, seed {seed}");
    }
}

#[test]
fn huge_weights_and_codes_longer_than_a_word_work() {
    // Each symbol is more than twice as heavy as all lighter ones but its neighbour, so the tree is one long spine.
    let mut counts = vec![4u64, 8];
    (2..80).for_each(|index| counts.push(counts[index - 1] + counts[index - 2] + 4));
    for rule in RULES {
        let mut encoder = Model::new(rule);
        let tree = &mut encoder.coder.tree;
        for symbol in (0..80).rev() {
            let leaf = tree.split_nyt(symbol);
            tree.set_weight(leaf, counts[usize::from(symbol)]);
        }
        for left in (tree.nyt()..ROOT).step_by(2) {
            tree.set_weight(tree.parent(left), tree.weight(left) + tree.weight(left + 1));
            if tree.key(left) > tree.key(left + 1) {
                tree.exchange(left, left + 1);
            }
        }
        assert_huffman_tree(tree, rule, &counts);
        assert!(tree.path(tree.nyt()).len() == 80 && tree.weight(ROOT) > 1 << 56);

        let (mut decoder, mut writer) = (encoder.clone(), BitWriter::default());
        let message: Vec<u8> = (0..100).chain(0..100).collect();
        encoder.encode(&message, &mut writer);
        let mut back = vec![0; message.len()];
        decoder.decode(&mut BitReader::new(writer.finish()), &mut back).unwrap();
        assert_eq!(back, message);
    }
}

#[test]
fn bad_bits_are_typed_errors() {
    let decode = |bytes: &[u8]| Model::new(Rule::Vitter).decode(&mut BitReader::new(bytes), &mut [0; 2]);
    assert_eq!(decode(&[0x61, 0x30, 0x80]), Err(Damage::RepeatedSymbol(0x61)));
    assert_eq!(decode(&[0x61, 0x31]), Err(Damage::CodesCutShort));
}
