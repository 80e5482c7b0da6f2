//! `--list`.

use std::io::{self, Write};

use anyhow::Result;
use huffpack::Summary;
use serde::Serialize;

use super::printout;
use crate::cli::files::names;
use crate::cli::files::source::Source;
use crate::cli::files::walk::Task;
use crate::cli::report::statistics::{self, Totals};
use crate::cli::run::Run;

#[derive(Serialize)]
struct Row {
    input: Option<String>,
    method: Option<String>,
    chunks: u64,
    uncoded_size: u64,
    coded_size: u64,
    ratio: Option<f64>,
    window: u64,
    /// The size of the file that a patch needs.
    patch_from_size: Option<u64>,
}

pub fn run(run: &Run) -> Result<()> {
    printout::write(run, |out| {
        let mut totals = Totals::default();
        for task in &run.tasks {
            match measure(run, task) {
                Ok(summary) => {
                    write_archive(task, &summary, run.plan.args.json, totals.files == 0, out)?;
                    totals.add(&summary);
                }
                Err(error) => run.fail(&task.name(), &error),
            }
            out.flush()?;
        }
        if totals.files > 1 && !run.plan.args.json {
            write_row(
                "",
                [totals.chunks, totals.uncoded, totals.coded],
                &format!("total of {} archives", totals.files),
                out,
            )?;
        }
        Ok(totals.files > 0)
    })
}

fn measure(run: &Run, task: &Task) -> Result<Summary> {
    Ok(run.read(&Source::open(task, &run.plan)?, huffpack::list)?)
}

fn write_archive(task: &Task, summary: &Summary, json: bool, is_first: bool, out: &mut dyn Write) -> io::Result<()> {
    let (method, &Summary { chunks, uncoded, coded, .. }) = (statistics::method(summary), summary);
    if json {
        let (input, ratio) = (task.path.as_ref().map(names::as_text), statistics::ratio(coded, uncoded));
        serde_json::to_writer(
            &mut *out,
            &Row {
                input,
                method,
                chunks,
                uncoded_size: uncoded,
                coded_size: coded,
                ratio,
                window: summary.window,
                patch_from_size: summary.base_len,
            },
        )?;
        return writeln!(out);
    }
    if is_first {
        write_cells(["method", "chunks", "uncoded", "coded", "ratio", "name"], out)?;
    }
    let patch = summary.base_len.map(|len| format!(" (a patch against a file of {len} bytes)"));
    write_row(&method.unwrap_or_default(), [chunks, uncoded, coded], &(task.name() + &patch.unwrap_or_default()), out)
}

fn write_row(method: &str, numbers: [u64; 3], name: &str, out: &mut dyn Write) -> io::Result<()> {
    let ratio = statistics::percent(statistics::ratio(numbers[2], numbers[1]));
    let [chunks, uncoded, coded] = numbers.map(|number| number.to_string());
    write_cells([method, &chunks, &uncoded, &coded, &ratio, name], out)
}

fn write_cells([method, chunks, uncoded, coded, ratio, name]: [&str; 6], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{method:<6} {chunks:>8} {uncoded:>14} {coded:>14} {ratio:>7}  {name}")
}
