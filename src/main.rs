//! The `huff` command.

mod cli;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use cli::args::Args;

fn main() -> ExitCode {
    let args = Args::parse();
    if !args.explain {
        return ExitCode::SUCCESS;
    }
    if let Err(mistake) = cli::explain::check(&args) {
        eprintln!("huff: {mistake}");
        return ExitCode::from(2);
    }
    let path = args.input.as_deref().or(args.files.first().map(AsRef::as_ref)).filter(|&path| path != Path::new("-"));
    let name = path.map_or("-".into(), Path::to_string_lossy);
    explain(&args, path, &name).map_or_else(
        |cause| {
            eprintln!("huff: {name}: {cause}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn explain(args: &Args, path: Option<&Path>, name: &str) -> anyhow::Result<()> {
    let mut input: Box<dyn Read> = match path {
        Some(path) => Box::new(File::open(path)?),
        None => Box::new(io::stdin()),
    };
    let mut out: Box<dyn Write> = match args.output.as_deref().filter(|&path| path != Path::new("-")) {
        Some(path) => Box::new(File::create(path)?),
        None => Box::new(io::stdout()),
    };
    Ok(cli::explain::run(args, name, &mut input, &mut out)?)
}
