//! The flags. Help, the manual page and the completions all come from this one definition.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgAction, Parser, ValueEnum, ValueHint};
use huffpack::internals::WINDOW_BITS;

use super::level::LevelFlags;

/// Each command, and what it does.
pub const EXAMPLES: [(&str, &str); 9] = [
    ("huff model.safetensors", "Write model.safetensors.huf, and keep the source"),
    ("huff -x model.safetensors.huf", "Get it back"),
    ("huff -c -i in -o out -l huff.log", "Name each file, and append a JSON line to a log"),
    ("huff -dc notes.huf | less", "Extract to standard output"),
    ("tar -I huff -cf photos.tar.huf photos", "Compress a directory into one archive"),
    ("tail -f log | huff --live | ssh host huff -x", "Send each line as it comes"),
    ("huff --format gzip report.csv", "Write report.csv.gz, which any machine opens"),
    ("huff --explain --text abracadabra", "Watch Vitter's algorithm, step by step"),
    ("huff --compare FILE", "Tabulate all four methods"),
];

pub const EXIT_STATUS: &str = "0 success, 1 some input failed (the others were still done), 2 usage error.";

/// Each variable, and what it does.
pub const ENVIRONMENT: [(&str, &str); 3] = [
    ("HUFF_KERNEL", "Force a code path: portable, avx2, avx512 or neon. All write the same bytes"),
    ("NO_COLOR", "Use no colour"),
    (
        "TMPDIR",
        "Where -m static, --format cse13s and --compare keep a copy of a pipe, and where a window goes that memory has no room for",
    ),
];

fn after_help() -> String {
    let table = |rows: &[(&str, &str)]| {
        let width = rows.iter().map(|(term, _)| term.len()).max().unwrap_or(0);
        rows.iter().map(|(term, meaning)| format!("\n  {term:width$}  {meaning}")).collect::<String>()
    };
    format!("Exit status: {EXIT_STATUS}\n\nEnvironment:{}\n\nExamples:{}", table(&ENVIRONMENT), table(&EXAMPLES))
}

/// A fast Huffman compressor for everyday files and numeric data
#[derive(Parser, Debug)]
#[command(name = "huff", version, after_help = after_help(), args_override_self = true, max_term_width = 100)]
#[command(override_usage = "huff [MODE] [OPTIONS] [FILE]...")]
pub struct Args {
    /// Files to work on: FILE becomes FILE.huf, and back. None, or -, means standard input and output
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,

    /// Compress (the default)
    #[arg(short, long, help_heading = "Modes")]
    pub compress: bool,
    /// The same as -c; -zc compresses to standard output
    #[arg(short = 'z', overrides_with_all = ["extract", "decompress"], help_heading = "Modes")]
    pub zip: bool,
    /// Extract .huf, gzip, zstd, xz or bzip2; the format is read from the archive
    #[arg(short = 'x', long, help_heading = "Modes")]
    pub extract: bool,
    /// The same as -x; -dc extracts to standard output
    #[arg(short, long, visible_alias = "uncompress", help_heading = "Modes")]
    pub decompress: bool,
    /// Decode and verify, and write nothing
    #[arg(short, long, help_heading = "Modes")]
    pub test: bool,
    /// Turn archives of any format that -x reads into .huf, or into --format gzip
    #[arg(long, help_heading = "Modes")]
    pub recompress: bool,
    /// Show method, chunks, sizes and ratio of archives without decoding them
    #[arg(long, help_heading = "Modes")]
    pub list: bool,
    /// Show the coding of a message step by step
    #[arg(long, help_heading = "Modes")]
    pub explain: bool,
    /// Run every method on the same inputs and tabulate the results
    #[arg(long, help_heading = "Modes")]
    pub compare: bool,

    /// Read IN, and write to standard output or -o
    #[arg(short, long, value_name = "IN", conflicts_with = "files", help_heading = "Files")]
    pub input: Option<PathBuf>,
    /// Write to OUT; - is standard output
    #[arg(short, long, value_name = "OUT", help_heading = "Files")]
    pub output: Option<PathBuf>,
    /// The same as -o -
    #[arg(long, visible_alias = "to-stdout", conflicts_with = "output", help_heading = "Files")]
    pub stdout: bool,
    /// Write the outputs into DIR, and create it; with -r, mirror the paths of the inputs there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, conflicts_with_all = ["output", "stdout"])]
    #[arg(help_heading = "Files")]
    pub output_dir: Option<PathBuf>,
    /// Replace an existing output; allow compressed data on a terminal; with -dc, pass other data through
    #[arg(short, long, help_heading = "Files")]
    pub force: bool,
    /// Keep the source (the default)
    #[arg(short, long, overrides_with = "rm", help_heading = "Files")]
    pub keep: bool,
    /// Remove the source once the output file is safely on disk
    #[arg(long, overrides_with = "keep", help_heading = "Files")]
    pub rm: bool,
    /// Walk directories, without following symbolic links
    #[arg(short, long, help_heading = "Files")]
    pub recursive: bool,
    /// Give archives this suffix, and know them by it
    #[arg(short = 'S', long, value_name = "SUFFIX", allow_hyphen_values = true, value_parser = parse_suffix)]
    #[arg(help_heading = "Files")]
    pub suffix: Option<String>,
    /// Store no name or time in the archive, which huff never does
    #[arg(short, long, help_heading = "Files")]
    pub no_name: bool,

    /// The coding method; level-order and huffman are only for --explain [default: block; vitter for --live and --explain]
    #[arg(short, long, value_name = "M", ignore_case = true, help_heading = "Compression")]
    pub method: Option<MethodName>,
    #[command(flatten)]
    pub level: LevelFlags,
    /// Find repeats up to 2^N bytes back, N from 20 to 36, or up to a size such as 4G; 0 for none beyond a chunk [default: 30; without the flag, 25 at -5 and -6, and 27 above]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "30")]
    #[arg(value_parser = parse_window, help_heading = "Compression")]
    pub long: Option<u64>,
    /// Store only what differs from the file OLD. Extraction needs the same option
    #[arg(long, value_name = "OLD", value_hint = ValueHint::FilePath, help_heading = "Compression")]
    pub patch_from: Option<PathBuf>,
    /// Keep an edit from changing the rest of the archive, for rsync and deduplicating backups
    #[arg(long, help_heading = "Compression")]
    pub rsyncable: bool,
    /// Send what has arrived whenever the input pauses
    #[arg(long, help_heading = "Compression")]
    pub live: bool,
    /// The format to write, or that -r takes with -x. zstd, xz and bzip2 are only read; raw and cse13s have no checksum
    #[arg(long, value_name = "F", ignore_case = true, default_value = "huf", help_heading = "Compression")]
    pub format: Format,
    /// Use up to N threads; 0 or auto means one for each core. The output never depends on it
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0, value_parser = parse_threads, help_heading = "Compression")]
    pub threads: usize,
    /// Plan for no more memory than SIZE, such as 200M: fewer threads, and the window in a temporary file. The output never depends on it
    #[arg(long, value_name = "SIZE", value_parser = parse_memory, help_heading = "Compression")]
    pub memory: Option<u64>,

    /// Extract only these bytes of the original, best with -o; -1M starts so far before the end. Sizes such as 4k, 1MiB or 2GB are powers of 1024
    #[arg(long, value_name = "START[:LEN]", value_parser = parse_range, allow_hyphen_values = true)]
    #[arg(help_heading = "Extraction")]
    pub range: Option<Span>,
    /// Extract what is intact, write zeros for what is not, and report each lost range
    #[arg(long, conflicts_with = "range", help_heading = "Extraction")]
    pub recover: bool,
    /// Write long runs of zeros, instead of leaving holes in the file
    #[arg(long, help_heading = "Extraction")]
    pub no_sparse: bool,

    /// The message itself, instead of a file; --compare takes several
    #[arg(long, value_name = "STRING", action = ArgAction::Append, allow_hyphen_values = true)]
    #[arg(help_heading = "Explaining and comparing")]
    pub text: Vec<OsString>,
    /// Explain the decoding of these 0s and 1s; - reads them from standard input
    #[arg(long, value_name = "BITS", conflicts_with_all = ["text", "files", "input"])]
    #[arg(help_heading = "Explaining and comparing")]
    pub bits: Option<String>,
    /// The symbols, in order: 2 to 256 distinct characters. Without it, symbols are bytes
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, help_heading = "Explaining and comparing")]
    pub alphabet: Option<String>,
    /// Build Huffman's code for these symbols and weights, such as a:45,b:13 or 'a=.75 b=.25'
    #[arg(long, value_name = "TABLE", allow_hyphen_values = true, conflicts_with = "alphabet")]
    #[arg(help_heading = "Explaining and comparing")]
    pub weights: Option<String>,
    /// What --explain prints [default: steps, or what the suffix of -o names]
    #[arg(long, value_name = "WHAT", ignore_case = true, help_heading = "Explaining and comparing")]
    pub show: Option<Show>,

    /// Append one JSON line per input to LOG, failures included
    #[arg(short, long, value_name = "LOG", help_heading = "Reports")]
    pub log: Option<PathBuf>,
    /// Print errors only
    #[arg(short, long, overrides_with = "verbose", help_heading = "Reports")]
    pub quiet: bool,
    /// Print statistics, even when standard error is no terminal
    #[arg(short, long, overrides_with = "quiet", help_heading = "Reports")]
    pub verbose: bool,
    /// One JSON line per input, for --list, --compare and --explain
    #[arg(long, help_heading = "Reports")]
    pub json: bool,
    /// Print the manual page, a shell's completions, or an entry for file(1)
    #[arg(long, value_name = "WHAT", ignore_case = true, exclusive = true, help_heading = "Reports")]
    pub generate: Option<Generate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum MethodName {
    Block,
    Static,
    Fgk,
    #[value(alias = "adaptive")]
    Vitter,
    LevelOrder,
    Huffman,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Huf,
    #[value(alias = "gz")]
    Gzip,
    #[value(alias = "zst")]
    Zstd,
    Xz,
    #[value(alias = "bz2")]
    Bzip2,
    Raw,
    Cse13s,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Show {
    Steps,
    Result,
    Svg,
    Dot,
    Html,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Generate {
    Man,
    Bash,
    Zsh,
    Fish,
    Magic,
}

/// The name of a standard stream.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn parse_threads(text: &str) -> Result<usize, &'static str> {
    if text.eq_ignore_ascii_case("auto") { Ok(0) } else { text.parse().map_err(|_| "expected a whole number, or auto") }
}

/// A power of two, or a size with a unit. Gives bytes.
fn parse_window(text: &str) -> Result<u64, &'static str> {
    let sizes = 1 << WINDOW_BITS.start()..=1 << WINDOW_BITS.end();
    let size = match text.parse::<u32>() {
        Ok(0) => return Ok(0),
        Ok(bits) => 1u64.checked_shl(bits),
        Err(_) => parse_size(text).ok(),
    };
    size.filter(|size| sizes.contains(size)).ok_or("expected 0, a power of two from 20 to 36, or a size from 1M to 64G")
}

fn parse_memory(text: &str) -> Result<u64, &'static str> {
    parse_size(text).ok().filter(|&size| size >= 1 << 20).ok_or("expected a size of 1M or more, such as 200M or 2G")
}

fn parse_suffix(text: &str) -> Result<String, &'static str> {
    let is_valid = !text.is_empty() && !text.contains(std::path::is_separator);
    is_valid.then(|| text.to_owned()).ok_or("expected the end of a file's name, such as .hf")
}

/// What `--range` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: u64,
    /// Whether `start` counts back from the end.
    pub from_end: bool,
    pub len: u64,
}

impl Span {
    pub const WHOLE: Self = Self { start: 0, from_end: false, len: u64::MAX };
}

/// `[-]START[:LEN]`.
fn parse_range(text: &str) -> Result<Span, String> {
    let (from_end, text) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    let (start, len) = match text.split_once(':') {
        Some((start, len)) => (parse_size(start)?, parse_size(len)?),
        None => (parse_size(text)?, u64::MAX),
    };
    Ok(Span { start, from_end, len })
}

fn parse_size(text: &str) -> Result<u64, String> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "ki" | "kib" => Some(10),
        "m" | "mb" | "mi" | "mib" => Some(20),
        "g" | "gb" | "gi" | "gib" => Some(30),
        "t" | "tb" | "ti" | "tib" => Some(40),
        _ => None,
    };
    let size =
        digits.trim_end().parse::<u64>().ok().zip(shift).and_then(|(number, shift)| number.checked_mul(1 << shift));
    size.ok_or_else(|| "expected whole numbers of bytes with an optional K, M, G or T, such as 3M:512K".to_owned())
}
