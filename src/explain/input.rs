//! Reading a message or its bits, as people save them, and never more than a limit allows.

use std::io::Read;

use super::alphabet::Alphabet;
use super::error::Error;
use super::error::Position;
use super::escape::Accented;

/// No symbol takes more bytes than this, in UTF-8 or UTF-16, be it a character or a CR LF.
const CHARACTER_BYTES: usize = 4;

/// Text of bits may take so many bytes for each symbol of the limit: a long code, with white space, in UTF-16.
const BIT_TEXT_BYTES: usize = 64;

/// Reads a message of at most `limit` symbols.
pub fn message(input: &mut dyn Read, alphabet: &Alphabet, limit: usize) -> Result<Vec<u8>, Error> {
    let characters = match alphabet {
        Alphabet::Bytes => return read_at_most(input, limit)?.ok_or(Error::TooLong { limit }),
        Alphabet::Characters(_) => 1,
        Alphabet::Names(names) => names.iter().map(|name| name.chars().count() + ", ".len()).fold(0, usize::max),
    };
    // The two extra characters are the byte order mark and the final line break.
    let bytes = read_at_most(input, (limit * characters + 2) * CHARACTER_BYTES)?.ok_or(Error::TooLong { limit })?;
    let mut text = decode(&bytes, alphabet.has('\0'))?;
    if !alphabet.has('\r') {
        text = text.replace("\r\n", "\n");
    }
    let unlisted = |ending: &&str| text.ends_with(ending) && !ending.chars().all(|part| alphabet.has(part));
    let line_break = ["\r\n", "\n", "\r"].into_iter().find(unlisted).unwrap_or_default();
    symbols(&text[..text.len() - line_break.len()], alphabet, limit)
}

/// White space and commas that are no symbols may stand between names.
fn symbols(text: &str, alphabet: &Alphabet, limit: usize) -> Result<Vec<u8>, Error> {
    let (mut message, mut offset) = (Vec::new(), 0);
    while let Some(character) = text[offset..].chars().next() {
        offset += match alphabet.symbol_at(&text[offset..]) {
            Some(_) if message.len() == limit => return Err(Error::TooLong { limit }),
            Some((symbol, len)) => {
                message.push(symbol);
                len
            }
            None if matches!(alphabet, Alphabet::Names(_)) && (character.is_whitespace() || character == ',') => {
                character.len_utf8()
            }
            None => return Err(not_in_alphabet(text, offset, character)),
        };
    }
    Ok(message)
}

fn not_in_alphabet(text: &str, offset: usize, character: char) -> Error {
    let at = Position::after(&text[..offset]);
    match Accented::all(text).find(|letter| [letter.offset, letter.offset + letter.base.len_utf8()].contains(&offset)) {
        Some(letter) => Error::AccentedNotInAlphabet { character, at, letter },
        None => Error::NotInAlphabet { character, at },
    }
}

/// Reads the bits of a message of at most `limit` symbols, and gives them without white space.
pub fn bits(input: &mut dyn Read, limit: usize) -> Result<String, Error> {
    let bytes = limit * BIT_TEXT_BYTES;
    let mut text = decode(&read_at_most(input, bytes)?.ok_or(Error::TooManyBits { bytes, limit })?, false)?;
    let stray =
        text.char_indices().find(|&(_, character)| !matches!(character, '0' | '1') && !character.is_whitespace());
    if let Some((offset, character)) = stray {
        return Err(Error::NotABit { character, at: Position::after(&text[..offset]) });
    }
    text.retain(|character| !character.is_whitespace());
    Ok(text)
}

/// All of `input`, or `None` if it has more than `limit` bytes.
fn read_at_most(input: &mut dyn Read, limit: usize) -> Result<Option<Vec<u8>>, Error> {
    let mut bytes = Vec::new();
    input.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(Error::Read)?;
    Ok((bytes.len() <= limit).then_some(bytes))
}

/// Decodes UTF-8, or UTF-16 with a byte order mark. A NUL that is not expected betrays UTF-32, or unmarked UTF-16.
fn decode(bytes: &[u8], expect_nul: bool) -> Result<String, Error> {
    let acceptable = |character: &char| expect_nul || *character != '\0';
    let utf8 = |rest: &[u8]| {
        let valid = rest.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let text: String = valid.chars().take_while(acceptable).collect();
        (rest.len() - text.len(), text)
    };
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = rest.as_chunks().0.iter().copied().map(unit);
        let text: String = char::decode_utf16(units).map_while(Result::ok).take_while(acceptable).collect();
        (rest.len() - 2 * text.encode_utf16().count(), text)
    };
    let (unread, text) = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => utf8(rest),
    };
    if unread == 0 { Ok(text) } else { Err(Error::Encoding { byte: bytes.len() - unread + 1 }) }
}
