//! `--explain`: from flags to a request.

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use huffpack::internals::explain::{self, Direction, Method, Request};

use super::args::{Args, Format, MethodName, Show};

/// Finds the usage errors of a command that has `--explain`.
pub fn check(args: &Args) -> Result<(), String> {
    let foreign = [
        ("--rm", args.rm),
        ("--live", args.live),
        ("--range", args.range.is_some()),
        ("--recover", args.recover),
        ("--format", args.format != Format::Huf),
    ];
    if let Some((flag, _)) = foreign.into_iter().find(|&(_, given)| given) {
        return Err(format!("{flag} does not apply to --explain"));
    }
    let has_file = !args.files.is_empty() || args.input.is_some();
    let is_document = matches!(show(args), explain::Show::Html | explain::Show::Dot);
    let mistake = if args.method == Some(MethodName::Block) {
        "--explain cannot show the block method; use -m vitter, fgk, static or level-order"
    } else if args.text.len() > 1 {
        "--explain takes one --text; --compare takes several"
    } else if !args.text.is_empty() && has_file {
        "--explain takes either --text or a file; put quotes around a text with spaces"
    } else if args.json && args.show.is_some() {
        "--json and --show each choose the output; give one of them"
    } else if is_document && (args.files.len() > 1 || args.recursive) {
        "a page or a graph shows one message; give one file"
    } else {
        return Ok(());
    };
    Err(mistake.to_owned())
}

/// Explains the value of `--text` or `--bits`, or else `input`. The flags have passed [`check`].
pub fn run(args: &Args, name: &str, input: &mut dyn Read, out: &mut dyn Write) -> Result<(), explain::Error> {
    let method = match args.method {
        Some(MethodName::Static) => Method::Static,
        Some(MethodName::Fgk) => Method::Fgk,
        Some(MethodName::LevelOrder) => Method::LevelOrder,
        Some(MethodName::Vitter | MethodName::Block) | None => Method::Vitter,
    };
    let direction = if args.bits.is_some() { Direction::Decode } else { Direction::Encode };
    let request = Request { method, alphabet: args.alphabet.as_deref(), direction, show: show(args), name };
    match literal(args) {
        Some(mut bytes) => explain::run(&request, &mut bytes, out),
        None => explain::run(&request, input, out),
    }
}

/// The input, if the command line itself holds it.
pub fn literal(args: &Args) -> Option<&[u8]> {
    let bits = args.bits.as_deref().filter(|&bits| bits != "-").map(str::as_bytes);
    bits.or(args.text.first().map(|text| text.as_encoded_bytes()))
}

fn show(args: &Args) -> explain::Show {
    let file = args.output.as_deref().filter(|&path| path != Path::new("-"));
    let is_page = file.and_then(Path::extension).is_some_and(|suffix| suffix.eq_ignore_ascii_case("html"));
    match args.show {
        None if args.json => explain::Show::Json,
        None if is_page => explain::Show::Html,
        None | Some(Show::Steps) => explain::Show::Steps,
        Some(Show::Result) => explain::Show::Result { escaped: file.is_none() && io::stdout().is_terminal() },
        Some(Show::Dot) => explain::Show::Dot,
        Some(Show::Html) => explain::Show::Html,
    }
}
