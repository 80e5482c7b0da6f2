//! Alphabets that are valid, but hardly what was meant.

use super::escape::{self, Accented};

/// What people write between the ends of a range.
const THROUGH: [&str; 5] = ["-", "–", "...", "..", "…"];

/// Says how `alphabet` is taken, if it looks like a range or has a letter typed as base and accent.
pub fn alphabet_hint(alphabet: &str) -> Option<String> {
    match alphabet.char_indices().find_map(|(start, _)| range_at(&alphabet[start..])) {
        Some(range) => Some(format!(
            "{} in the alphabet is {} symbols, not a range; write each character out",
            escape::quoted(range.as_bytes()),
            range.chars().count()
        )),
        None => {
            Accented::all(alphabet).next().map(|letter| format!("the alphabet has {letter}, which are two symbols"))
        }
    }
}

/// The start of `text`, if that reads like `a-z` or `0..9`.
fn range_at(text: &str) -> Option<&str> {
    let kind = |character: char| (character.is_numeric(), character.is_lowercase(), character.is_uppercase());
    let first = text.chars().next().filter(|first| first.is_alphanumeric())?;
    let mut rest = THROUGH.iter().find_map(|through| text[first.len_utf8()..].strip_prefix(through))?.chars();
    let last = rest.next().filter(|last| last.is_alphanumeric())?;
    (first < last && kind(first) == kind(last)).then(|| &text[..text.len() - rest.as_str().len()])
}
