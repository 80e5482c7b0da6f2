//! One self-contained page that plays the steps. The message reaches it only as JSON, which the script shows as text.

mod animation;

use std::io::{self, Write};

use super::coding::Coding;
use super::json;
use animation::Animation;

const MARKUP: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// Writes the markup, with each `{{name}}` in it replaced.
pub fn write(coding: &Coding, out: &mut impl Write) -> io::Result<()> {
    for part in MARKUP.split("{{").flat_map(|part| part.split("}}")) {
        match part {
            "style" => out.write_all(STYLE.as_bytes())?,
            "script" => out.write_all(SCRIPT.as_bytes())?,
            "animation" => json::write_value(&Animation::of(coding), out)?,
            markup => out.write_all(markup.as_bytes())?,
        }
    }
    Ok(())
}
