//! One note for each thing that was done as it was asked for, but may have been meant otherwise.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::cli::args::Format;
use crate::cli::files::target::Target;
use crate::cli::files::walk::Task;
use crate::cli::files::{names, streams};
use crate::cli::run::Run;
use crate::cli::system::{Status, Stream};

/// `done` has the inputs whose outputs were completed.
pub fn note(run: &Run, done: &[&Task]) {
    let plan = &run.plan;
    let named_for_input = || {
        let targets = done.iter().map(|task| &task.target);
        targets.filter(|target| plan.args.output.is_none() && matches!(target, Target::File(_))).map(Target::name)
    };
    // In gzip, -c means standard output.
    if plan.args.compress
        && plan.args.output_dir.is_none()
        && let Some(name) = named_for_input().next()
        && !io::stdout().is_terminal()
    {
        let text = "written, since -c means compress; for standard output use -o -";
        // An empty file would pass for a backup, so not even -q hides that.
        let is_left_empty = Status::of_stream(Stream::Output).is_ok_and(|out| out.is_file() && out.len == 0);
        if is_left_empty { run.console.error(&name, text) } else { run.console.note(&name, text) }
    }
    if plan.args.range.is_some() {
        note_once(run, named_for_input(), "only a part was written under the original's name; -o gives it another");
    }
    if plan.mode.compresses() {
        let archives = |is_chosen: bool| {
            let is_such = move |path: &Path| {
                plan.suffixes.format_of(path).is_some() && plan.suffixes.is_chosen(path) == is_chosen
            };
            done.iter().filter(move |task| task.path.as_deref().is_some_and(is_such)).map(|task| task.name())
        };
        let suffix = names::shown(plan.suffixes.written());
        note_once(run, archives(true), &format!("compressed again, though already named *{suffix}; -x extracts"));
        note_once(run, archives(false), "compressed again, though named as an archive; --recompress converts one");
    }
    if let (Some(_), Some(task)) = (plan.mode.encoding(), done.first()) {
        note_misleading_name(run, &task.target);
    }
}

fn note_misleading_name(run: &Run, target: &Target) {
    let suffixes = &run.plan.suffixes;
    let path = if *target == Target::Stdout { streams::output_path() } else { target.path().map(Path::to_owned) };
    let Some(path) = path.filter(|path| !suffixes.is_chosen(path)) else { return };
    let text = match suffixes.format_of(&path) {
        None => return,
        Some(Format::Gzip) => "not gzip data, despite its name; --format gzip writes that",
        Some(Format::Huf) => "gzip data, despite its name; leave out --format for .huf",
        Some(_) => "not in the format of its name, which huff only reads",
    };
    run.console.note(&names::shown(path), text);
}

fn note_once(run: &Run, mut names: impl Iterator<Item = String>, text: &str) {
    if let Some(name) = names.next() {
        match names.count() {
            0 => run.console.note(&name, text),
            others => run.console.note(&format!("{name} and {}", names::counted(others as u64, "other")), text),
        }
    }
}
