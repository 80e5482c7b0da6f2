//! The symbols of a message, and what they are called.

use super::error::Error;
use super::escape;
use crate::static_huffman::PSEUDO_EOF;

/// What the coders' symbols stand for.
pub enum Alphabet {
    /// Each symbol is a byte.
    Bytes,
    /// Each symbol is an index into these distinct characters, at most 256.
    Characters(Vec<char>),
    /// Each symbol is an index into these distinct names, such as `a1`, of which some have several characters.
    Names(Vec<String>),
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

    /// The alphabet of a table of weights.
    pub fn of_symbols(symbols: &[String]) -> Self {
        let characters = symbols.iter().map(|symbol| symbol.parse()).collect::<Result<_, _>>();
        characters.map_or_else(|_| Self::Names(symbols.to_vec()), Self::Characters)
    }

    /// Whether `character` is a symbol of an alphabet of text.
    pub fn has(&self, character: char) -> bool {
        match self {
            Self::Bytes => false,
            Self::Characters(characters) => characters.contains(&character),
            Self::Names(names) => names.iter().any(|name| name.parse() == Ok(character)),
        }
    }

    /// The symbol with the longest name that `text` starts with, and the bytes that it takes there.
    pub fn symbol_at(&self, text: &str) -> Option<(u8, usize)> {
        let (index, len) = match self {
            Self::Bytes => (usize::from(*text.as_bytes().first()?), 1),
            Self::Characters(characters) => {
                let first = text.chars().next()?;
                (characters.iter().position(|&other| other == first)?, first.len_utf8())
            }
            Self::Names(names) => {
                let fitting = names.iter().enumerate().filter(|(_, name)| text.starts_with(*name));
                fitting.map(|(index, name)| (index, name.len())).max_by_key(|&(_, len)| len)?
            }
        };
        Some((index as u8, len))
    }

    /// The number of symbols, without the pseudo-EOF.
    pub fn size(&self) -> usize {
        match self {
            Self::Bytes => 256,
            Self::Characters(characters) => characters.len(),
            Self::Names(names) => names.len(),
        }
    }

    /// The bytes that `message` stands for.
    pub fn text(&self, message: &[u8]) -> Vec<u8> {
        match self {
            Self::Bytes => message.to_vec(),
            Self::Characters(characters) => {
                message.iter().map(|&symbol| characters[usize::from(symbol)]).collect::<String>().into_bytes()
            }
            Self::Names(names) => {
                let names: Vec<&str> = message.iter().map(|&symbol| &*names[usize::from(symbol)]).collect();
                names.join(if self.has(' ') { "" } else { " " }).into_bytes()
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
            Self::Names(names) => match names.get(usize::from(symbol)).map(|name| (name, name.parse())) {
                Some((name, Err(_))) => return escape::word(name),
                other => other.and_then(|(_, character)| character.ok()),
            },
        };
        match character {
            Some(character) => spell(character),
            None if symbol == PSEUDO_EOF => "EOF".to_owned(),
            None => format!("0x{symbol:02X}"),
        }
    }
}
