//! The ways to write a symbol in a table.

use super::error::{EntryError, MAX_NAME};
use super::syntax::unquoted;
use crate::explain::escape::Accented;

/// The characters that cannot stand for themselves, and what they are called, in any case.
const NAMES: [(&str, char); 10] = [
    ("space", ' '),
    ("comma", ','),
    ("semicolon", ';'),
    ("colon", ':'),
    ("equals", '='),
    ("tab", '\t'),
    ("newline", '\n'),
    ("\\t", '\t'),
    ("\\n", '\n'),
    ("\\r", '\r'),
];

/// The character or the longer name that `text` stands for.
pub fn parse(text: &str) -> Result<String, EntryError> {
    let probability_of = text.strip_prefix(['P', 'p']).and_then(|rest| rest.strip_prefix('(')?.strip_suffix(')'));
    let text = unquoted(probability_of.unwrap_or(text));
    if let Some(&(_, character)) = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(character.into());
    }
    if let Some(digits) = text.strip_prefix("U+").or_else(|| text.strip_prefix("u+")) {
        let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        return character.map(String::from).ok_or(EntryError::NoSuchCharacter);
    }
    match (text.chars().count(), Accented::all(text).next()) {
        (0, _) => Err(EntryError::NoSymbol),
        (2, _) if text.starts_with('\\') => Ok(text[1..].to_owned()),
        (_, Some(accented)) => Err(EntryError::Accented(accented)),
        (..=MAX_NAME, _) => Ok(text.to_owned()),
        _ => Err(EntryError::LongName),
    }
}
