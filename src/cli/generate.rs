//! `--generate`: the manual page and the completions.

use std::io::{self, Write};

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;

use super::args::{Args, Generate};
use super::signals;

pub fn run(what: Generate) -> Result<()> {
    let (mut command, mut text) = (Args::command(), Vec::new());
    match what {
        Generate::Man => clap_mangen::Man::new(command).render(&mut text)?,
        Generate::Bash => clap_complete::generate(Shell::Bash, &mut command, "huff", &mut text),
        Generate::Zsh => clap_complete::generate(Shell::Zsh, &mut command, "huff", &mut text),
        Generate::Fish => clap_complete::generate(Shell::Fish, &mut command, "huff", &mut text),
    }
    io::stdout().write_all(&text).inspect_err(signals::notice).context("cannot write standard output")
}
