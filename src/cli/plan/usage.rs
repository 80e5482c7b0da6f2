//! Which flags go together.

use std::path::Path;

use crate::cli::args::{Args, Format, MethodName, Show, is_dash};

/// The flag that names the mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeFlag {
    Compress,
    Extract,
    Test,
    Recompress,
    List,
    Explain,
    Compare,
}

/// The one that was given or is implied.
pub fn mode_flag(args: &Args) -> Result<ModeFlag, String> {
    let flags = [
        (args.compress || args.zip, "-c", ModeFlag::Compress),
        (args.extract || args.decompress, "-x", ModeFlag::Extract),
        (args.test, "-t", ModeFlag::Test),
        (args.recompress, "--recompress", ModeFlag::Recompress),
        (args.list, "--list", ModeFlag::List),
        (args.explain, "--explain", ModeFlag::Explain),
        (args.compare, "--compare", ModeFlag::Compare),
    ];
    let mut given = flags.into_iter().filter(|&(given, ..)| given);
    match (given.next(), given.next()) {
        (Some((.., ModeFlag::Compress)), Some((.., ModeFlag::Extract))) => {
            Err("-c and -x cannot be used together; -dc or -x -o - extracts to standard output".to_owned())
        }
        (Some((_, one, _)), Some((_, other, _))) => Err(format!("{one} and {other} cannot be used together")),
        (Some((.., mode)), None) => Ok(mode),
        _ if args.recover || args.range.is_some() => Ok(ModeFlag::Extract),
        _ => Ok(ModeFlag::Compress),
    }
}

pub fn check_options(args: &Args, mode: ModeFlag) -> Result<(), String> {
    use ModeFlag::{Compare, Compress, Explain, Extract, List, Recompress, Test};
    let only_with: [(bool, &[ModeFlag], &str); _] = [
        (
            args.rm || args.live,
            &[Compress, Extract, Test, List, Recompress],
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
        (args.log.is_some(), &[Compress, Extract, Test, Recompress], "-l logs only -c, -x and -t; use --json"),
        (
            args.output_dir.is_some(),
            &[Compress, Extract, Recompress],
            "--output-dir needs -c or -x; -o names the file for a report",
        ),
        (args.patch_from.is_some(), &[Compress, Extract, Test, List], "--patch-from needs -c, -x or -t"),
        (args.format != Format::Huf, &[Compress, Extract, Test, Recompress], "--format needs -c, -x or -t"),
    ];
    let several = args.files.len() > 1 || args.recursive && args.files.iter().any(|path| path.is_dir());
    let to_file = args.output.as_deref().is_some_and(|path| !is_dash(path));
    let has_file = !args.files.is_empty() || args.input.is_some();
    let reads_stdin = !has_file || args.files.iter().chain(&args.input).any(|path| is_dash(path));
    let is_bare = matches!(args.format, Format::Raw | Format::Cse13s);
    // tar -I gives the flags of compression to extraction too.
    let (writes, has_window) = (matches!(mode, Compress | Recompress), args.long.is_some_and(|window| window > 0));
    let is_block = args.method.map_or(!args.live, |method| method == MethodName::Block);
    let conflicts = [
        (writes && has_window && args.rsyncable, "--rsyncable turns the window off, so it takes no --long"),
        (writes && args.patch_from.is_some() && args.rsyncable, "a patch cannot be --rsyncable"),
        (writes && args.live && args.patch_from.is_some(), "a patch cannot be --live"),
        (writes && args.live && args.rsyncable, "--live cuts where the input pauses, so it cannot be --rsyncable"),
        (
            writes && (has_window || args.patch_from.is_some()) && args.format != Format::Huf,
            "--long and --patch-from need the .huf format, as no other reaches so far back",
        ),
        (
            writes && (has_window || args.patch_from.is_some() || args.rsyncable) && (is_bare || !is_block),
            "--long, --patch-from and --rsyncable need -m block",
        ),
        (
            args.patch_from.as_deref().is_some_and(is_dash),
            "--patch-from needs a file; standard input is for the new one",
        ),
        (mode == Recompress && is_bare, "--recompress writes .huf or gzip, which keep a checksum"),
        (mode == Recompress && args.live, "--live does not apply to --recompress"),
        (
            args.output_dir.is_some() && args.output.is_some(),
            "-dc writes to standard output, so it takes no --output-dir",
        ),
        (args.output_dir.is_some() && reads_stdin, "standard input has no name for --output-dir; use -o"),
        (mode == Test && to_file, "-t writes nothing, so it takes no -o"),
        (
            several && to_file && matches!(mode, Compress | Extract | Recompress),
            "-o takes one input; --output-dir takes several, and -o - sends them to standard output",
        ),
        (
            several && mode == Compress && args.output.is_some() && is_bare,
            "only .huf and gzip streams can follow one another",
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
