//! The `huff` command.

mod cli;

use clap::Parser;

fn main() {
    cli::args::Args::parse();
}
