//! The `huff` command: parse the flags, dispatch to a mode, and choose the exit status.

mod cli;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use cli::args::Args;
use cli::files::{names, signals, streams, temporary};
use cli::plan::{Mode, Plan};
use cli::report::console::print_line;
use cli::run::Run;
use cli::{level, modes, system};

const USAGE_ERROR: u8 = 2;

fn main() -> ExitCode {
    if std::env::args_os().len() == 1 && io::stdin().is_terminal() && io::stdout().is_terminal() {
        _ = Args::command().print_help();
        return ExitCode::from(USAGE_ERROR);
    }
    let words = level::join_digits(std::env::args_os().collect(), Args::command);
    let program = words.first().cloned().unwrap_or_default();
    let outcome = match Args::try_parse_from(words).map(|args| Plan::new(args, &program)) {
        Ok(Ok(plan)) => dispatch(plan),
        Ok(Err(cause)) => return usage_error(&cause),
        Err(error) if error.use_stderr() => return usage_error(&one_line(&error)),
        Err(help_or_version) => modes::generate::print(|| help_or_version.print()).map(|()| true),
    };
    match outcome.and_then(|succeeded| if succeeded { streams::close_output().map(|()| true) } else { Ok(false) }) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            print_line(&format!("huff: {}", names::describe(&error)));
            ExitCode::FAILURE
        }
    }
}

fn usage_error(cause: &str) -> ExitCode {
    print_line(&format!("huff: {}; see huff --help", names::shown(cause)));
    ExitCode::from(USAGE_ERROR)
}

/// The cause and the tip of one of clap's errors.
fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines = lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    lines.collect::<Vec<_>>().join(" ").replacen("error: ", "", 1).replace(" tip:", ";")
}

/// Says whether every input succeeded.
fn dispatch(plan: Plan) -> Result<bool> {
    if let Mode::Generate(what) = plan.mode {
        return modes::generate::run(what).map(|()| true);
    }
    signals::install();
    system::before_running_out(temporary::remove_all);
    huffpack::internals::memory::enforce(plan.args.memory.unwrap_or(u64::MAX));
    let run = Run::new(plan)?;
    match &run.plan.mode {
        Mode::List => modes::list::run(&run)?,
        Mode::Explain(how) => modes::explain::run(&run, how)?,
        Mode::Compare => modes::compare::run(&run)?,
        _ => modes::convert::run(&run)?,
    }
    Ok(!run.has_failed())
}
