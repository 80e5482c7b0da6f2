//! What the two forms of a table share: entries, signs and quotes.

use super::error::{EntryError, TableError};

/// What stands between a symbol and its weight.
pub const SIGNS: [char; 4] = [':', '=', '：', '＝'];

/// Opening and closing quotes, also as word processors set them.
const QUOTES: [(char, char); 5] = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”'), ('«', '»')];

/// A symbol and its weight, both still text.
pub struct Entry<'a> {
    /// All of it, for an error to quote.
    pub text: String,
    pub symbol: &'a str,
    pub weight: &'a str,
}

impl Entry<'_> {
    pub fn error(&self, cause: EntryError) -> TableError {
        TableError::Entry { entry: self.text.clone(), cause }
    }
}

/// Splits `text` before the first character that `ends` a word. A quote or a backslash at its start protects what follows.
pub fn word(text: &str, ends: impl Fn(char) -> bool) -> (&str, &str) {
    let escaped = || {
        let mut after = text.strip_prefix('\\')?.chars();
        let character = after.next()?;
        // In `\:3` the backslash is the symbol, and in `\::3` the colon.
        (!SIGNS.contains(&character) || after.as_str().starts_with(SIGNS)).then(|| 1 + character.len_utf8())
    };
    let protected = quotation(text).map(|(_, len)| len).or_else(escaped).unwrap_or(0);
    text.split_at(text[protected..].find(ends).map_or(text.len(), |end| protected + end))
}

/// `text` without the quotes around it, if it has any.
pub fn unquoted(text: &str) -> &str {
    quotation(text).filter(|&(_, len)| len == text.len()).map_or(text, |(inside, _)| inside)
}

/// The inside of a quotation at the start of `text`, and its length with the quotes. It holds any one character, or
/// several without a sign or a line break, so that a quote can also be a symbol.
fn quotation(text: &str) -> Option<(&str, usize)> {
    let (open, close) = QUOTES.into_iter().find(|&(open, _)| text.starts_with(open))?;
    let rest = &text[open.len_utf8()..];
    let first = rest.chars().next()?.len_utf8();
    let escapes_quote = rest.strip_prefix('\\').is_some_and(|after| after.starts_with(&String::from_iter([close; 2])));
    let least = if escapes_quote { 1 + close.len_utf8() } else { first };
    let inside = &rest[..least + rest[least..].find(close)?];
    let plain = inside.len() == first || !inside.contains(SIGNS) && !inside.contains('\n');
    plain.then_some((inside, open.len_utf8() + inside.len() + close.len_utf8()))
}
