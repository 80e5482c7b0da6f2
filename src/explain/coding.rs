//! The first run of a coder: from a message to its bits or back, with every check.

use super::alphabet::Alphabet;
use super::error::Error;
use super::header;
use super::request::{Direction, Method};
use super::weights::Weight;
use crate::adaptive::{self, Coder, Observer, Rule, Step};
use crate::bits::{BitReader, BitWriter, Bits};
use crate::error::Damage;
use crate::static_huffman::{Encoder, Histogram, Node, Tree};

/// A message and its bits, known to match.
pub struct Coding {
    pub method: Method,
    pub direction: Direction,
    /// Whether the weights were given, and not counted.
    pub from_table: bool,
    pub alphabet: Alphabet,
    pub message: Vec<u8>,
    /// The characters `0` and `1`.
    pub bits: String,
    /// How many of the bits are the tree header, or fixed codes.
    pub model_bits: usize,
    pub model: Model,
}

/// What gives the bits their meaning.
pub enum Model {
    Static(StaticCode),
    /// The rule by which the tree grows.
    Adaptive(Rule),
}

/// A tree that was built, or read from a header.
pub struct StaticCode {
    pub tree: Tree,
    /// By symbol. A header holds none.
    pub weights: Option<Vec<Weight>>,
}

impl StaticCode {
    /// A leaf for each symbol of a table, even for one of weight 0.
    fn of_table(weights: &[Weight]) -> Self {
        let tree = Tree::of_leaves((0..).zip(weights.iter().map(|weight| weight.units)));
        Self { tree, weights: Some(weights.to_vec()) }
    }

    fn of_message(message: &[u8], with_pseudo_eof: bool) -> Self {
        let counts: Vec<u64> = Histogram::of(message).counts.into_iter().chain(with_pseudo_eof.then_some(1)).collect();
        Self { tree: Tree::build(&counts), weights: Some(counts.into_iter().map(Weight::count).collect()) }
    }

    pub fn weight(&self, symbol: u16) -> Option<Weight> {
        Some(self.weights.as_ref()?[usize::from(symbol)])
    }

    /// The only symbol, if there is not even a pseudo-EOF. Its path is empty, so it gets the code 0 instead.
    pub fn lone_symbol(&self) -> Option<u8> {
        if let [Node::Leaf(symbol)] = self.tree.nodes[..] { symbol.try_into().ok() } else { None }
    }

    /// Each symbol and its code, by symbol.
    pub fn words(&self) -> Vec<(u16, String)> {
        let mut words: Vec<_> = match self.lone_symbol() {
            Some(symbol) => vec![(symbol.into(), "0".to_owned())],
            None => self.tree.codes().iter().map(|(symbol, code)| (*symbol, digits(code))).collect(),
        };
        words.sort();
        words
    }
}

impl Method {
    fn rule(self) -> Option<Rule> {
        match self {
            Self::Huffman | Self::Static => None,
            Self::Fgk => Some(Rule::Fgk),
            Self::Vitter => Some(Rule::Vitter),
            Self::LevelOrder => Some(Rule::LevelOrder),
        }
    }
}

impl Coding {
    /// Encodes `message`. Only the plain Huffman method takes `weights`, in place of the message's own.
    pub fn encode(
        method: Method,
        weights: Option<&[Weight]>,
        message: Vec<u8>,
        alphabet: Alphabet,
    ) -> Result<Self, Error> {
        const HAS_LEAVES: &str = "every symbol of the message has a leaf";
        let mut writer = BitWriter::default();
        let (model, model_bits) = if let Some(rule) = method.rule() {
            let (mut coder, mut fixed) = (Coder::with_alphabet(rule, alphabet.size()), FixedBits(0));
            message.iter().for_each(|&symbol| coder.encode_symbol(symbol, &mut writer, &mut fixed));
            (Model::Adaptive(rule), fixed.0)
        } else if method == Method::Static {
            let code = StaticCode::of_message(&message, true);
            code.tree.write_header(&mut writer);
            let header_bits = writer.len();
            Encoder::new(&code.tree).encode(&message, &mut writer).expect(HAS_LEAVES);
            (Model::Static(code), header_bits)
        } else {
            let code = match weights {
                Some(weights) => StaticCode::of_table(weights),
                None if message.is_empty() => return Err(Error::NoWeights),
                None => StaticCode::of_message(&message, false),
            };
            match code.lone_symbol() {
                Some(_) => message.iter().for_each(|_| writer.put(0, 1)),
                None => Encoder::new(&code.tree).encode_bytes(&message, &mut writer).expect(HAS_LEAVES),
            }
            (Model::Static(code), 0)
        };
        let (bits, from_table) = (digits(&writer.to_bits()), weights.is_some());
        Ok(Self { method, direction: Direction::Encode, from_table, alphabet, message, bits, model_bits, model })
    }

    /// Decodes a message of at most `limit` symbols. The plain Huffman method needs `weights`.
    pub fn decode(
        method: Method,
        weights: Option<&[Weight]>,
        bits: String,
        alphabet: Alphabet,
        limit: usize,
    ) -> Result<Self, Error> {
        let bytes = pack(&bits);
        let mut source = Source { reader: BitReader::new(&bytes), len: bits.len(), alphabet: &alphabet, limit };
        let (message, model, model_bits) = if let Some(rule) = method.rule() {
            let mut fixed = FixedBits(0);
            (source.adaptive_message(rule, &mut fixed)?, Model::Adaptive(rule), fixed.0)
        } else if method == Method::Static {
            let tree = source.header()?;
            let header_bits = source.reader.position();
            (source.static_message(&tree)?, Model::Static(StaticCode { tree, weights: None }), header_bits)
        } else {
            let code = StaticCode::of_table(weights.ok_or(Error::NoWeights)?);
            (source.plain_message(&code)?, Model::Static(code), 0)
        };
        let from_table = weights.is_some();
        Ok(Self { method, direction: Direction::Decode, from_table, alphabet, message, bits, model_bits, model })
    }

    /// The bytes that the message stands for.
    pub fn text(&self) -> Vec<u8> {
        self.alphabet.text(&self.message)
    }

    /// How many of the bits are paths through the tree.
    pub fn code_bits(&self) -> usize {
        self.bits.len() - self.model_bits
    }

    /// The size of the message in a code whose words all have the same length.
    pub fn uncoded_bits(&self) -> usize {
        self.message.len() * fixed_length(self.alphabet.size())
    }
}

/// The bits that tell so many symbols apart in a code of one length.
pub fn fixed_length(symbols: usize) -> usize {
    symbols.max(2).next_power_of_two().ilog2() as usize
}

/// `bits` as the characters `0` and `1`.
fn digits(bits: &Bits) -> String {
    bits.iter().map(|bit| if *bit { '1' } else { '0' }).collect()
}

/// The bytes that hold the bits in `digits`.
pub fn pack(digits: &str) -> Vec<u8> {
    let mut writer = BitWriter::default();
    digits.bytes().for_each(|digit| writer.put((digit == b'1').into(), 1));
    writer.finish().to_vec()
}

/// Adds up the lengths of the fixed codes.
struct FixedBits(usize);

impl Observer for FixedBits {
    fn step(&mut self, step: Step, _: &adaptive::Tree) {
        if let Step::Coded { fixed_bits, .. } = step {
            self.0 += fixed_bits as usize;
        }
    }
}

/// Bits to decode. They may end inside a byte, which the reader cannot know.
struct Source<'a> {
    reader: BitReader<'a>,
    len: usize,
    alphabet: &'a Alphabet,
    limit: usize,
}

impl Source<'_> {
    fn adaptive_message(&mut self, rule: Rule, observer: &mut impl Observer) -> Result<Vec<u8>, Error> {
        let mut coder = Coder::with_alphabet(rule, self.alphabet.size());
        let mut message = Vec::new();
        while self.reader.position() < self.len {
            let (symbol, start) = (message.len() + 1, self.reader.position() + 1);
            let decoded = coder.decode_symbol(&mut self.reader, observer);
            let end = self.reader.position();
            match decoded {
                Ok(decoded) if end <= self.len => self.append(&mut message, decoded)?,
                Err(Damage::RepeatedSymbol(again)) if end <= self.len => {
                    return Err(Error::AlreadySent { name: self.alphabet.name(again), symbol, start, end });
                }
                _ => return Err(Error::EndInsideSymbol { symbol, start }),
            }
        }
        Ok(message)
    }

    fn header(&mut self) -> Result<Tree, Error> {
        let header = Tree::read_header(&mut self.reader);
        let end = self.reader.position();
        let tree = match header {
            _ if end > self.len => return Err(Error::EndInsideHeader { end: self.len }),
            Err(Damage::RepeatedSymbol(again)) => {
                return Err(Error::SecondLeaf { name: self.alphabet.name(again), end });
            }
            other => other.map_err(|damage| Error::Header { damage, end })?,
        };
        let last = self.alphabet.size() - 1;
        for field in header::fields(&tree, end) {
            if let Some(symbol) = field.symbol.filter(|&symbol| (last + 1..256).contains(&symbol.into())) {
                return Err(Error::LeafNotInAlphabet { symbol, last, start: field.bits.start + 1 });
            }
        }
        Ok(tree)
    }

    fn static_message(&mut self, tree: &Tree) -> Result<Vec<u8>, Error> {
        let mut message = Vec::new();
        loop {
            let start = self.reader.position() + 1;
            let symbol = tree.read_symbol(&mut self.reader);
            let end = self.reader.position();
            match u8::try_from(symbol) {
                _ if end > self.len && start > self.len => return Err(Error::NoPseudoEof { end: self.len }),
                _ if end > self.len => return Err(Error::EndInsideSymbol { symbol: message.len() + 1, start }),
                Ok(symbol) => self.append(&mut message, symbol)?,
                Err(_) if end < self.len => return Err(Error::BitsAfterPseudoEof { end, last: self.len }),
                Err(_) => return Ok(message),
            }
        }
    }

    fn plain_message(&mut self, code: &StaticCode) -> Result<Vec<u8>, Error> {
        let mut message = Vec::new();
        while self.reader.position() < self.len {
            let start = self.reader.position() + 1;
            if code.lone_symbol().is_some() && self.reader.take(1) == 1 {
                return Err(Error::NotTheLoneCode(start));
            }
            let symbol = code.tree.read_symbol(&mut self.reader) as u8;
            if self.reader.position() > self.len {
                return Err(Error::EndInsideCode { symbol: message.len() + 1, start });
            }
            self.append(&mut message, symbol)?;
        }
        Ok(message)
    }

    fn append(&self, message: &mut Vec<u8>, symbol: u8) -> Result<(), Error> {
        message.push(symbol);
        if message.len() > self.limit { Err(Error::TooLong { limit: self.limit }) } else { Ok(()) }
    }
}
