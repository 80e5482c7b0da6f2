//! `--generate`: the manual page, the completions and the entry for file(1).

use std::io::{self, Write};

use anyhow::{Context, Result};
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;
use huffpack::internals::MAGIC;

use crate::cli::args::{Args, ENVIRONMENT, EXAMPLES, EXIT_STATUS, Generate};
use crate::cli::files::{signals, streams};

const DESCRIPTION: [&str; 4] = [
    "huff compresses each FILE to FILE.huf, and with -x extracts it again. The source is kept. Without a FILE it reads \
     standard input and writes standard output. Unlike in gzip, -c means compress: -o - sends a FILE to standard output.",
    "An output file appears under its name only when it is complete, with the mode, owner and times of its source. \
     Every chunk of an archive has a checksum, and no byte is extracted before it has been verified. Archives that are \
     concatenated extract as one.",
    "-x and -t also read gzip, zstd, xz and bzip2, and --format gzip writes gzip. Under the name unhuff, huff extracts, and \
     under the name huffcat it acts as with -dcf.",
    "The levels -1 to -9 trade speed for size. -1 is Huffman coding alone, -2 and -3 add transforms for numbers, and from \
     -4 on huff also finds repeated strings. The default is -5. Release 1.0 reads what levels 1 to 3 write.",
];

const SEE_ALSO: [&str; 5] = ["gzip", "zstd", "xz", "bzip2", "tar"];

pub fn run(what: Generate) -> Result<()> {
    let (mut command, mut text) = (Args::command(), Vec::new());
    match what {
        Generate::Man => write_manual(command, &mut text)?,
        Generate::Magic => write_magic(&mut text)?,
        Generate::Bash => clap_complete::generate(Shell::Bash, &mut command, "huff", &mut text),
        Generate::Zsh => clap_complete::generate(Shell::Zsh, &mut command, "huff", &mut text),
        Generate::Fish => clap_complete::generate(Shell::Fish, &mut command, "huff", &mut text),
    }
    print(|| io::stdout().write_all(&text))
}

/// Has `write` print a text of our own through `io::stdout`, which would not tell that the stream is closed.
pub fn print(write: impl FnOnce() -> io::Result<()>) -> Result<()> {
    let written = streams::output().and_then(|_open| write().and_then(|()| io::stdout().flush()));
    written.inspect_err(signals::notice).context("cannot write standard output")
}

/// In the language of magic(5). The byte after the magic number is the version of the format.
fn write_magic(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# huff: archives of the Huffman compressor")?;
    writeln!(out, "0\tstring\t{}\thuff compressed data", MAGIC.escape_ascii())?;
    writeln!(out, "!:mime\tapplication/x-huff\n!:ext\thuf\n>{}\tubyte\tx\t\\b, version %u", MAGIC.len())
}

/// clap_mangen would put all that follows the options into one section, and fill its lines as if it were prose.
fn write_manual(command: Command, out: &mut dyn Write) -> io::Result<()> {
    let manual = Man::new(command).title("HUFF");
    manual.render_title(out)?;
    manual.render_name_section(out)?;
    manual.render_synopsis_section(out)?;
    writeln!(out, ".SH DESCRIPTION\n{}", for_roff(&DESCRIPTION.join("\n.PP\n")))?;
    manual.render_options_section(out)?;
    writeln!(out, ".SH \"EXIT STATUS\"\n{EXIT_STATUS}")?;
    for (heading, rows) in [("ENVIRONMENT", &ENVIRONMENT[..]), ("EXAMPLES", &EXAMPLES)] {
        writeln!(out, ".SH {heading}")?;
        for (term, meaning) in rows {
            writeln!(out, ".TP\n\\fB{}\\fR\n{}", for_roff(term), for_roff(meaning))?;
        }
    }
    writeln!(out, ".SH \"SEE ALSO\"\n{}", SEE_ALSO.map(|page| format!("\\fB{page}\\fR(1)")).join(", "))
}

/// A plain hyphen may be typeset as one that no shell takes.
fn for_roff(text: &str) -> String {
    text.replace('-', "\\-")
}
