//! What all inputs of one run share.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use anyhow::{Result, bail};
use huffpack::Input;

use super::files::base::OldFile;
use super::files::case_aliases::CaseAliases;
use super::files::source::Source;
use super::files::walk::{self, Task};
use super::files::{names, signals};
use super::plan::Plan;
use super::report::console::Console;
use crate::cli::system::{Identity, Status};

pub struct Run {
    pub plan: Plan,
    pub tasks: Vec<Task>,
    pub console: Console,
    /// That of `--patch-from`.
    pub old: Option<OldFile>,
    inputs: HashSet<Identity>,
    /// The files that were written, each with its source.
    outputs: Mutex<HashMap<Identity, Option<Identity>>>,
    /// Made when the first file is to be replaced.
    aliases: OnceLock<CaseAliases>,
    failed: AtomicBool,
}

impl Run {
    pub fn new(plan: Plan) -> Result<Self> {
        let old = plan.args.patch_from.as_deref().map(OldFile::open).transpose()?;
        let mut notes = Vec::new();
        let tasks = walk::gather(&plan, &mut |directory, text| notes.push((names::shown(directory), text)));
        let inputs = tasks.iter().map(Task::identity).chain(old.iter().map(|old| old.status.identity));
        let (console, inputs) = (Console::new(&plan, &tasks), inputs.flatten().collect());
        notes.iter().for_each(|(name, text)| console.note(name, text));
        let (outputs, aliases, failed) = Default::default();
        Ok(Self { plan, tasks, console, old, inputs, outputs, aliases, failed })
    }

    /// Reports that `name` has failed. The run goes on, and ends with status 1.
    pub fn fail(&self, name: &str, error: &anyhow::Error) {
        self.failed.store(true, Ordering::Relaxed);
        self.console.error(name, &names::describe(error));
    }

    pub fn has_failed(&self) -> bool {
        self.failed.load(Ordering::Relaxed)
    }

    pub fn is_input(&self, file: Identity) -> bool {
        self.inputs.contains(&file)
    }

    /// Refuses an output that is an input of this run, under whatever name.
    pub fn check_output(&self, output: &Status, name: &str) -> Result<()> {
        if output.identity.is_some_and(|file| self.is_input(file)) {
            bail!("{name} is an input, so it cannot be the output");
        }
        Ok(())
    }

    /// Refuses to replace a file that is an input or an output of this run in other letter case.
    pub fn check_spelling(&self, output: &Path) -> Result<()> {
        let paths = self.tasks.iter().flat_map(|task| task.path.as_deref().into_iter().chain(task.target.path()));
        let Some(alias) = self.aliases.get_or_init(|| CaseAliases::among(paths)).hidden_alias(output) else {
            return Ok(());
        };
        bail!(
            "{} is the same file as {}, since letter case does not count there",
            names::shown(output),
            names::shown(alias)
        )
    }

    pub fn add_output(&self, output: impl FnOnce() -> Option<Identity>, source: Option<Identity>) {
        if let Some(output) = (self.tasks.len() > 1).then(output).flatten() {
            self.outputs.lock().unwrap_or_else(PoisonError::into_inner).insert(output, source);
        }
    }

    /// Two names that differ may be one to the file system, as `a` and `A` are on many.
    pub fn is_output_of_another(&self, file: &Status, source: Option<Identity>) -> bool {
        let outputs = self.outputs.lock().unwrap_or_else(PoisonError::into_inner);
        file.identity.and_then(|file| outputs.get(&file)).is_some_and(|&its_source| its_source != source)
    }

    /// Gives `read` the bytes of `source`. Reading moves the progress bar, and fails once a signal has come.
    pub fn read<T, E: From<huffpack::Error>>(
        &self,
        source: &Source,
        read: impl FnOnce(&Input) -> Result<T, E>,
    ) -> Result<T, E> {
        let watcher = |bytes: u64| {
            source.advance(bytes);
            self.console.advance(bytes);
            signals::check()
        };
        let base = self.old.as_ref().map(|old| &old.base);
        read(&self.counting(Input::file(&source.file)?.watched(&watcher).against(base)))
    }

    /// Has the distinct bytes of `input` counted, if they are to be reported.
    pub fn counting<'a>(&self, input: Input<'a>) -> Input<'a> {
        let is_reported = self.plan.args.verbose || self.plan.args.log.is_some();
        input.counting_symbols(is_reported && self.plan.mode.converts())
    }
}
