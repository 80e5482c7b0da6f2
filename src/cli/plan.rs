//! From flags to what is to be done. Every usage error is found here, before any file is touched.

use std::path::Path;

use huffpack::internals::block::Kernel;
use huffpack::internals::explain::Table;
use huffpack::{Method, Options};

use super::args::{Args, Format, MethodName, Show};
use crate::cli::system;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Compress,
    Extract,
    Test,
    List,
    Explain,
    Compare,
}

pub struct Plan {
    pub args: Args,
    pub mode: Mode,
    /// The method that compression uses.
    pub method: Method,
    /// What `--weights` gives.
    pub table: Option<Table>,
}

/// The name of a standard stream.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Plan {
    pub fn new(mut args: Args) -> Result<Self, String> {
        // gzip's -dc extracts to standard output.
        if args.decompress && std::mem::take(&mut args.compress) || args.stdout {
            args.output.get_or_insert_with(|| "-".into());
        }
        args.files = system::expand_wildcards(args.files);
        let mode = mode(&args)?;
        check_options(&args, mode)?;
        Kernel::forced().map_err(|error| error.to_string())?;
        let method = if mode == Mode::Compress { method(&args)? } else { Method::default() };
        let table =
            args.weights.as_deref().map(Table::parse).transpose().map_err(|error| format!("--weights: {error}"))?;
        Ok(Self { args, mode, method, table })
    }

    /// For an input that may use so many threads.
    pub fn options(&self, threads: usize) -> Options {
        Options::default().method(self.method).level(self.args.level.0).threads(threads)
    }

    /// Whether each input is coded on its own, and does not go into one report on all of them.
    pub fn converts(&self) -> bool {
        matches!(self.mode, Mode::Compress | Mode::Extract | Mode::Test)
    }

    pub fn reads_archives(&self) -> bool {
        matches!(self.mode, Mode::Extract | Mode::Test | Mode::List)
    }
}

fn mode(args: &Args) -> Result<Mode, String> {
    let flags = [
        (args.compress, "-c", Mode::Compress),
        (args.extract || args.decompress, "-x", Mode::Extract),
        (args.test, "-t", Mode::Test),
        (args.list, "--list", Mode::List),
        (args.explain, "--explain", Mode::Explain),
        (args.compare, "--compare", Mode::Compare),
    ];
    let mut given = flags.into_iter().filter(|&(given, ..)| given);
    match (given.next(), given.next()) {
        (Some((.., Mode::Compress)), Some((.., Mode::Extract))) => {
            Err("-c and -x cannot be used together; -dc or -x -o - extracts to standard output".to_owned())
        }
        (Some((_, one, _)), Some((_, other, _))) => Err(format!("{one} and {other} cannot be used together")),
        (Some((.., mode)), None) => Ok(mode),
        _ if args.recover || args.range.is_some() => Ok(Mode::Extract),
        _ => Ok(Mode::Compress),
    }
}

fn check_options(args: &Args, mode: Mode) -> Result<(), String> {
    use Mode::{Compare, Compress, Explain, Extract, List, Test};
    let only_with: [(bool, &[Mode], &str); _] = [
        (
            args.rm || args.live,
            &[Compress, Extract, Test, List],
            "--rm and --live do not apply to --explain or --compare",
        ),
        (args.recover || args.range.is_some(), &[Extract, Test], "--range and --recover need -x or -t"),
        (args.json, &[List, Compare, Explain], "--json needs --list, --compare or --explain; -l logs the other modes"),
        (!args.text.is_empty(), &[Explain, Compare], "--text needs --explain or --compare"),
        (
            args.bits.is_some() || args.alphabet.is_some() || args.weights.is_some() || args.show.is_some(),
            &[Explain],
            "--bits, --alphabet, --weights and --show need --explain",
        ),
        (args.log.is_some(), &[Compress, Extract, Test], "-l logs only -c, -x and -t; use --json"),
        (
            args.output_dir.is_some(),
            &[Compress, Extract],
            "--output-dir needs -c or -x; -o names the file for a report",
        ),
        (args.format != Format::Huf, &[Compress, Extract, Test], "--format needs -c, -x or -t"),
    ];
    let several = args.files.len() > 1 || args.recursive && args.files.iter().any(|path| path.is_dir());
    let to_file = args.output.as_deref().is_some_and(|path| !is_dash(path));
    let has_file = !args.files.is_empty() || args.input.is_some();
    let reads_stdin = !has_file || args.files.iter().chain(&args.input).any(|path| is_dash(path));
    let conflicts = [
        (
            args.output_dir.is_some() && args.output.is_some(),
            "-dc writes to standard output, so it takes no --output-dir",
        ),
        (args.output_dir.is_some() && reads_stdin, "standard input has no name for --output-dir; use -o"),
        (mode == Test && to_file, "-t writes nothing, so it takes no -o"),
        (
            several && to_file && matches!(mode, Compress | Extract),
            "-o takes one input; --output-dir takes several, and -o - sends them to standard output",
        ),
        (
            several && mode == Compress && args.output.is_some() && args.format != Format::Huf,
            "only .huf streams can follow one another",
        ),
        (
            mode == Explain && args.method == Some(MethodName::Block),
            "--explain cannot show the block method; use -m vitter, fgk, huffman, static or level-order",
        ),
        (
            args.weights.is_some() && args.method.is_some_and(|method| method != MethodName::Huffman),
            "--weights is for -m huffman; the other methods count the message",
        ),
        (
            args.bits.is_some() && args.weights.is_none() && args.method == Some(MethodName::Huffman),
            "-m huffman sends no tree, so --bits needs --weights",
        ),
        (mode == Explain && args.text.len() > 1, "--explain takes one --text; --compare takes several"),
        (
            mode == Explain && !args.text.is_empty() && has_file,
            "--explain takes either --text or a file; put quotes around a text with spaces",
        ),
        (args.json && args.show.is_some(), "--json and --show each choose the output; give one of them"),
        (
            several && matches!(show(args), Show::Html | Show::Dot | Show::Svg) && mode == Explain,
            "a page or a graph shows one message; give one file",
        ),
        (args.recover && args.format != Format::Huf, "--recover needs the checksums of the .huf format"),
        (args.log.as_deref().is_some_and(is_dash), "-l needs a file, such as /dev/stderr"),
    ];
    let misplaced = only_with.into_iter().map(|(given, modes, message)| (given && !modes.contains(&mode), message));
    misplaced.chain(conflicts).find(|&(broken, _)| broken).map_or(Ok(()), |(_, message)| Err(message.to_owned()))
}

/// What `--explain` prints: what a flag says, or else the suffix of `-o`.
pub fn show(args: &Args) -> Show {
    let suffix = args.output.as_deref().and_then(Path::extension).unwrap_or_default().to_ascii_lowercase();
    args.show.unwrap_or(match suffix.to_str() {
        _ if args.json => Show::Json,
        Some("svg") => Show::Svg,
        Some("dot" | "gv") => Show::Dot,
        Some("json") => Show::Json,
        Some("html" | "htm") => Show::Html,
        _ => Show::Steps,
    })
}

fn method(args: &Args) -> Result<Method, String> {
    let named = match args.method {
        None => None,
        Some(MethodName::Block) => Some(Method::Block),
        Some(MethodName::Static) => Some(Method::Static),
        Some(MethodName::Fgk) => Some(Method::Fgk),
        Some(MethodName::Vitter) => Some(Method::Vitter),
        Some(MethodName::LevelOrder) => return Err("-m level-order exists only for --explain".to_owned()),
        Some(MethodName::Huffman) => {
            return Err("-m huffman exists only for --explain; files take -m static".to_owned());
        }
    };
    let method = match (args.format, named) {
        (Format::Raw | Format::Cse13s, _) if args.live => Err("--live needs the .huf format"),
        (Format::Huf, Some(Method::Static)) if args.live => Err("-m static needs two passes, so it cannot be --live"),
        (Format::Huf, _) => Ok(named.unwrap_or(if args.live { Method::Vitter } else { Method::Block })),
        (Format::Raw, None | Some(Method::Fgk)) => Ok(Method::Fgk),
        (Format::Raw, _) => Err("--format raw is always -m fgk"),
        (Format::Cse13s, None | Some(Method::Static)) => Ok(Method::Static),
        (Format::Cse13s, _) => Err("--format cse13s is always -m static"),
    };
    method.map_err(str::to_owned)
}
