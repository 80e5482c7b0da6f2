//! File names, which are bytes, and how they are shown.

use std::ffi::{OsStr, OsString};
use std::fmt::Write;
use std::hash::{BuildHasher, RandomState};

/// Temporary files are named this, some random characters, and that.
const TEMPORARY: [&str; 2] = [".huff-", ".tmp"];

/// Another one at each call.
pub fn temporary() -> OsString {
    format!("{}{:08x}{}", TEMPORARY[0], RandomState::new().hash_one(()) as u32, TEMPORARY[1]).into()
}

pub fn is_temporary(name: &OsStr) -> bool {
    let name = name.as_encoded_bytes();
    name.starts_with(TEMPORARY[0].as_bytes()) && name.ends_with(TEMPORARY[1].as_bytes())
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// For JSON, which escapes control characters itself: only bytes that are not UTF-8 become `\xNN`.
pub fn as_text(name: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for chunk in name.as_ref().as_encoded_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02x}"));
    }
    text
}

/// For a terminal: also escapes whatever would move the cursor, start a line or turn the text around.
pub fn shown(name: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for character in as_text(name).chars() {
        let steers = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || steers {
            text.extend(character.escape_default());
        } else {
            text.push(character);
        }
    }
    text
}

/// An error as one line, without the number that Rust adds to a system's message.
pub fn describe(error: &anyhow::Error) -> String {
    let mut text = format!("{error:#}");
    if let Some(at) = text.rfind(" (os error ") {
        let len = text[at..].find(')').map_or(0, |end| end + 1);
        text.replace_range(at..at + len, "");
    }
    shown(text)
}

/// Whether `bytes` has control characters that text does not.
pub fn has_binary_bytes(bytes: &[u8]) -> bool {
    const ESCAPE: u8 = 0x1b;
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace() && *byte != ESCAPE;
    bytes.iter().any(is_binary)
}
