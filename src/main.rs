//! The `huff` command: parse the flags, dispatch to a mode, and choose the exit status.

mod cli;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use cli::args::Args;
use cli::console::say;
use cli::names;
use cli::plan::{Mode, Plan};
use cli::run::Run;

const USAGE_ERROR: u8 = 2;

fn main() -> ExitCode {
    if std::env::args_os().len() == 1 && io::stdin().is_terminal() && io::stdout().is_terminal() {
        _ = Args::command().print_help();
        return ExitCode::from(USAGE_ERROR);
    }
    let plan = match parse() {
        Ok(plan) => plan,
        Err(cause) => {
            say(&format!("huff: {}; see huff --help", names::shown(cause)));
            return ExitCode::from(USAGE_ERROR);
        }
    };
    match dispatch(plan) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            say(&format!("huff: {}", names::describe(&error)));
            ExitCode::FAILURE
        }
    }
}

/// Gives a usage error as one line. `--help` and `--version` end the process here.
fn parse() -> Result<Plan, String> {
    let args = Args::try_parse().map_err(|error| {
        if !error.use_stderr() {
            error.exit();
        }
        let text = error.to_string();
        let lines =
            text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
        lines
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
            .replacen("error: ", "", 1)
            .replace(" tip:", ";")
    })?;
    Plan::new(args)
}

/// Says whether every input succeeded.
fn dispatch(plan: Plan) -> Result<bool> {
    if let Some(what) = plan.args.generate {
        return cli::generate::run(what).map(|()| true);
    }
    cli::signals::install()?;
    let run = Run::new(plan);
    match run.plan.mode {
        Mode::Compress | Mode::Extract | Mode::Test => cli::batch::run(&run)?,
        Mode::List => cli::list::run(&run)?,
        Mode::Explain => cli::explain::run(&run)?,
        Mode::Compare => cli::compare::run(&run)?,
    }
    Ok(!run.has_failed())
}
