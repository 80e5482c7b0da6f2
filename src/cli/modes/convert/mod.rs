//! Compressing, extracting or testing all inputs. One failure does not stop the others.

mod decode;
mod encode;
mod job;
mod mistakes;
mod recompress;
mod single;

use std::num::NonZero;

use anyhow::Result;
use huffpack::internals::block::Level;
use huffpack::internals::memory::Footprint;
use huffpack::internals::pipeline::{self, Stages};

use self::single::convert;
use crate::cli::files::names;
use crate::cli::files::target::Target;
use crate::cli::files::walk::Task;
use crate::cli::report::log::Log;
use crate::cli::report::outcome::Outcome;
use crate::cli::report::statistics::{self, Totals};
use crate::cli::run::Run;
use crate::cli::system;

/// A file below this size, or below so many of its level's chunks, cannot keep the cores busy. Several such files are
/// worked on at once.
const SMALL: u64 = 4 << 20;
const FEW_CHUNKS: usize = 2;

/// The most that one input has open: source and output, their directories, a temporary copy, and one for a moment.
const DESCRIPTORS_PER_INPUT: usize = 6;

/// Opening, creating and renaming a file take about as long as coding so many bytes.
const FILE_WORK: usize = 64 << 10;

pub fn run(run: &Run) -> Result<()> {
    let log = run.plan.args.log.as_deref().map(|path| Log::open(path, run)).transpose()?;
    let mut reporter = Reporter { run, log, totals: Totals::default(), done: Vec::new() };
    let small = SMALL.max((FEW_CHUNKS * Level::new(run.plan.args.level.0).chunk_len()) as u64);
    let is_small = |task: &Task| {
        task.path.is_some() && task.target != Target::Stdout && task.size().is_some_and(|size| size < small)
    };
    for tasks in run.tasks.chunk_by(|a, b| is_small(a) && is_small(b)) {
        if let [task] = tasks {
            reporter.report(task, convert(run, task, run.plan.args.threads));
        } else {
            convert_together(tasks, &mut reporter)?;
        }
    }
    reporter.finish()
}

/// Gives each task one thread.
fn convert_together<'a>(tasks: &'a [Task], reporter: &mut Reporter<'a>) -> Result<()> {
    let (run, mut indices) = (reporter.run, 0..tasks.len());
    let stages = Stages {
        fetch: |(): &mut (), (index, _): &mut (usize, Option<Outcome>)| {
            Ok(indices.next().map(|next| {
                *index = next;
                FILE_WORK + tasks[next].size().unwrap_or(0) as usize
            }))
        },
        work: |(): &mut (), (index, outcome): &mut (usize, Option<Outcome>)| {
            *outcome = Some(convert(run, &tasks[*index], 1));
            Ok(())
        },
        deliver: |(index, outcome): &mut (usize, Option<Outcome>)| {
            outcome.take().into_iter().for_each(|outcome| reporter.report(&tasks[*index], outcome));
            Ok(())
        },
        heavy: None,
        footprint: Footprint::BATCH,
    };
    Ok(pipeline::run(None, threads_for_descriptors(run.plan.args.threads), stages)?)
}

/// How many inputs may be open at once under `ulimit -n`, up to the `wanted` number of threads.
fn threads_for_descriptors(wanted: usize) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    let threads = if wanted == 0 { cores } else { wanted.min(cores) };
    (system::free_descriptors(threads * DESCRIPTORS_PER_INPUT) / DESCRIPTORS_PER_INPUT).max(1)
}

/// Takes the outcomes in the order of the inputs.
struct Reporter<'a> {
    run: &'a Run,
    log: Option<Log>,
    totals: Totals,
    /// The inputs whose outputs were completed.
    done: Vec<&'a Task>,
}

impl<'a> Reporter<'a> {
    fn report(&mut self, task: &'a Task, outcome: Outcome) {
        let run = self.run;
        if let Some(done) = &outcome.done {
            self.totals.add_done(done);
            self.done.push(task);
            if run.plan.args.verbose || run.console.interactive && run.tasks.len() == 1 {
                statistics::print_one(run, task, done, outcome.time);
            }
        }
        if let Some(error) = &outcome.error {
            run.fail(&task.name(), error);
        }
        if let Some(log) = &self.log
            && let Err(error) = log.append(&run.plan, task, &outcome)
        {
            run.fail(&names::shown(log.path()), &error);
            self.log = None;
        }
    }

    fn finish(self) -> Result<()> {
        let (run, args) = (self.run, &self.run.plan.args);
        run.console.clear_bar();
        if run.tasks.len() > 1 && (args.verbose || run.console.interactive) {
            self.totals.print(run);
        }
        mistakes::note(run, &self.done);
        self.log.map_or(Ok(()), Log::close)
    }
}
