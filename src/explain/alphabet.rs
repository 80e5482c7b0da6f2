//! The symbols of a message, and what they are called.

use super::{Error, escape};
use crate::static_huffman::PSEUDO_EOF;

/// What the coders' symbols stand for.
pub enum Alphabet {
    /// Each symbol is a byte.
    Bytes,
    /// Each symbol is an index into these 2 to 256 distinct characters.
    Characters(Vec<char>),
}

impl Alphabet {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let characters: Vec<char> = text.chars().collect();
        if !(2..=256).contains(&characters.len()) {
            return Err(Error::AlphabetSize(characters.len()));
        }
        for (second, &character) in characters.iter().enumerate() {
            if let Some(first) = characters[..second].iter().position(|&other| other == character) {
                return Err(Error::RepeatedInAlphabet { character, first: first + 1, second: second + 1 });
            }
        }
        Ok(Self::Characters(characters))
    }

    /// The number of symbols, without the pseudo-EOF.
    pub fn size(&self) -> usize {
        match self {
            Self::Bytes => 256,
            Self::Characters(characters) => characters.len(),
        }
    }

    /// The bytes that `message` stands for.
    pub fn text(&self, message: &[u8]) -> Vec<u8> {
        match self {
            Self::Bytes => message.to_vec(),
            Self::Characters(characters) => {
                message.iter().map(|&symbol| characters[usize::from(symbol)]).collect::<String>().into_bytes()
            }
        }
    }

    /// What stands for `symbol` in a box of its own: `a`, `space`, `0xFF`, `U+0301`, `EOF`.
    pub fn label(&self, symbol: u16) -> String {
        self.spell(symbol, escape::label)
    }

    /// What stands for `symbol` in running text: `'a'`, `space`, `0xFF`, `U+0301`, `EOF`.
    pub fn name(&self, symbol: u16) -> String {
        self.spell(symbol, escape::name)
    }

    fn spell(&self, symbol: u16, spell: fn(char) -> String) -> String {
        let character = match self {
            Self::Bytes => u8::try_from(symbol)
                .ok()
                .filter(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\r' | b'\t'))
                .map(char::from),
            Self::Characters(characters) => characters.get(usize::from(symbol)).copied(),
        };
        match character {
            Some(character) => spell(character),
            None if symbol == PSEUDO_EOF => "EOF".to_owned(),
            None => format!("0x{symbol:02X}"),
        }
    }
}
