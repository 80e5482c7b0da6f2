//! The log of `-l`: one JSON line for each input.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, bail};
use serde::Serialize;

use super::outcome::Outcome;
use super::statistics;
use crate::cli::files::target::Target;
use crate::cli::files::walk::Task;
use crate::cli::files::{names, streams};
use crate::cli::plan::{Encoding, Mode, Plan};
use crate::cli::run::Run;
use crate::cli::system::{self, Identity, Status, Stream};

pub struct Log {
    file: File,
    path: PathBuf,
}

#[derive(Serialize)]
struct Line {
    time: String,
    action: &'static str,
    input: Option<String>,
    output: Option<String>,
    method: Option<String>,
    uncoded_size: Option<u64>,
    coded_size: Option<u64>,
    ratio: Option<f64>,
    symbols: Option<usize>,
    seconds: f64,
    error: Option<String>,
}

impl Log {
    /// Opens the log, unless appending to it would spoil an input, an output or an archive.
    pub fn open(path: &Path, run: &Run) -> Result<Self> {
        let name = names::shown(path);
        // In gzip and xz, -l lists an archive.
        if run.plan.suffixes.format_of(path).is_some() || holds_binary_data(path) {
            bail!("{name}: looks like an archive, and -l names a log; did you mean --list?");
        }
        let existed = path.symlink_metadata().is_ok();
        let file = File::options()
            .append(true)
            .create(true)
            .open(path)
            .with_context(|| format!("{name}: cannot open the log"))?;
        let status = Status::of(&file)?;
        streams::check_name(path, &status).with_context(|| format!("{name}: cannot open the log"))?;
        let clash = status.identity.is_some_and(|log| {
            let stdout = Identity::of_stream(Stream::Output);
            run.is_input(log)
                || run.tasks.iter().any(|task| match &task.target {
                    Target::File(path) => Identity::of_path(path) == Some(log),
                    target => *target == Target::Stdout && stdout == Some(log),
                })
        });
        if clash {
            if !existed {
                _ = fs::remove_file(path);
            }
            bail!("{name}: the log cannot also be an input or an output");
        }
        Ok(Self { file, path: path.to_owned() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn close(self) -> Result<()> {
        system::close(self.file).with_context(|| format!("{}: cannot write the log", names::shown(&self.path)))
    }

    pub fn append(&self, plan: &Plan, task: &Task, outcome: &Outcome) -> Result<()> {
        let summary = outcome.done.as_ref().map(|done| &done.summary);
        let line = Line {
            time: humantime::format_rfc3339_millis(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string(),
            action: match plan.mode {
                Mode::Compress(_) => "compress",
                Mode::Recompress(_) => "recompress",
                Mode::Test(_) => "test",
                _ => "extract",
            },
            input: task.path.as_ref().map(names::as_text),
            output: task.target.path().map(names::as_text),
            method: match &outcome.done {
                Some(done) => done.method.clone(),
                None => plan.mode.encoding().map(Encoding::name),
            },
            uncoded_size: summary.map(|summary| summary.uncoded),
            coded_size: summary.map(|summary| summary.coded),
            ratio: summary.and_then(|summary| statistics::ratio(summary.coded, summary.uncoded)),
            symbols: summary.and_then(|summary| summary.symbols()),
            seconds: outcome.time.as_secs_f64(),
            error: outcome.error.as_ref().map(names::describe),
        };
        // One write to a file in append mode is not mixed with another process's.
        let line = serde_json::to_string(&line)? + "\n";
        (&self.file).write_all(line.as_bytes()).context("cannot write the log")
    }
}

/// Whether `path` is a file that does not start as text does, so that a line at its end would damage it.
fn holds_binary_data(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(512).read_to_end(&mut start)).is_ok()
        && names::has_binary_bytes(&start)
}
