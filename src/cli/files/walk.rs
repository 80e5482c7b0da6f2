//! From operands to the list of inputs.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::names::{self, counted};
use super::target::Target;
use crate::cli::args::is_dash;
use crate::cli::plan::{Mode, Plan};
use crate::cli::system::{Identity, Kind, Status, Stream};

pub struct Task {
    /// `None` is standard input.
    pub path: Option<PathBuf>,
    pub target: Target,
    /// What the input looked like before the run, or why it could not be looked at.
    pub found: io::Result<Status>,
}

impl Task {
    fn new(plan: &Plan, path: &Path, is_operand: bool) -> Self {
        let found = if is_dash(path) { Status::of_stream(Stream::Input) } else { Status::of_path(path) };
        Self { path: (!is_dash(path)).then(|| path.to_owned()), target: Target::of(plan, path, is_operand), found }
    }

    /// The input's name in a message.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or_else(|| "standard input".to_owned(), names::shown)
    }

    pub fn identity(&self) -> Option<Identity> {
        self.found.as_ref().ok()?.identity
    }

    /// The input's size, unless it is a stream. One that cannot be read has none.
    pub fn size(&self) -> Option<u64> {
        let size = |found: &Status| matches!(found.kind, Kind::File | Kind::Directory).then_some(found.len);
        self.found.as_ref().map_or(Some(0), size)
    }
}

/// All inputs. Directories are walked before anything is written, so no output of this run is among them. `note` hears
/// of each directory in which something was passed over that its owner may have meant.
pub fn gather(plan: &Plan, note: &mut dyn FnMut(&Path, String)) -> Vec<Task> {
    let args = &plan.args;
    if args.files.is_empty() {
        let needs_no_input =
            args.bits.as_ref().map_or(!args.text.is_empty() || args.weights.is_some(), |bits| bits != "-");
        let path = args.input.as_deref().or((!needs_no_input).then_some(Path::new("-")));
        return path.map(|path| Task::new(plan, path, false)).into_iter().collect();
    }
    let mut tasks = Vec::new();
    for path in &args.files {
        if args.recursive && !is_dash(path) && path.is_dir() {
            let before = tasks.len();
            let passed_over = walk(plan, path, &mut tasks);
            passed_over.describe(plan, tasks.len() > before).into_iter().for_each(|text| note(path, text));
        } else {
            tasks.push(Task::new(plan, path, true));
        }
    }
    refuse_shared_outputs(plan, &mut tasks);
    tasks
}

/// How many entries a walk did not take.
#[derive(Default)]
struct PassedOver {
    links: u64,
    special: u64,
    /// Regular files with the suffix where those without it are wanted, or the other way round.
    by_name: u64,
}

impl PassedOver {
    /// Sources and archives often lie side by side, so that alone is not worth a word.
    fn describe(&self, plan: &Plan, has_inputs: bool) -> Option<String> {
        let by_name = match plan.mode {
            Mode::Recompress(_) => " not named for another format".to_owned(),
            _ if plan.mode.reads_archives() => format!(" not named *{}", names::shown(plan.suffixes.written())),
            _ => format!(" named *{}", names::shown(plan.suffixes.written())),
        };
        let kinds =
            [(self.links, "symbolic link", ""), (self.special, "special file", ""), (self.by_name, "file", &by_name)];
        let kinds = kinds.into_iter().filter(|&(count, ..)| count > 0);
        let list = kinds.map(|(count, noun, which)| counted(count, noun) + which).collect::<Vec<_>>().join(", ");
        let nothing = if plan.mode.reads_archives() { "no archive found" } else { "no file found" };
        match has_inputs {
            true => (self.links + self.special > 0).then(|| format!("passed over {list}")),
            false if list.is_empty() => Some(nothing.to_owned()),
            false => Some(format!("{nothing}; passed over {list}")),
        }
    }
}

fn walk(plan: &Plan, directory: &Path, tasks: &mut Vec<Task>) -> PassedOver {
    let log = plan.args.log.as_deref().and_then(Identity::of_path);
    let own = [log, Identity::of_stream(Stream::Output), Identity::of_stream(Stream::Error)];
    let mut passed_over = PassedOver::default();
    for entry in WalkDir::new(directory).min_depth(1).sort_by_file_name() {
        match entry {
            Ok(entry) if entry.file_type().is_dir() || names::is_temporary(entry.file_name()) => {}
            Ok(entry) if entry.file_type().is_symlink() => passed_over.links += 1,
            Ok(entry) if !entry.file_type().is_file() => passed_over.special += 1,
            Ok(entry) if !plan.takes(entry.path()) => passed_over.by_name += 1,
            Ok(entry) => {
                let task = Task::new(plan, entry.path(), true);
                if task.identity().is_none() || !own.contains(&task.identity()) {
                    tasks.push(task);
                }
            }
            Err(error) => {
                let path = Some(error.path().unwrap_or(directory).to_owned());
                let error = error.into_io_error().unwrap_or_else(|| io::Error::other("a loop of directories"));
                tasks.push(Task { path, target: Target::Nothing, found: Err(error) });
            }
        }
    }
    passed_over
}

/// Leaves each output to the first input that leads to it. A file that is named twice may be done twice in its place.
fn refuse_shared_outputs(plan: &Plan, tasks: &mut [Task]) {
    let mut firsts = HashMap::new();
    for index in 0..tasks.len() {
        let task = &tasks[index];
        let is_input = task.found.as_ref().is_ok_and(|found| found.kind != Kind::Directory);
        let (Target::File(output), true) = (&task.target, is_input) else { continue };
        let first = *firsts.entry(output.clone()).or_insert(index);
        if first != index && (tasks[first].path != task.path || plan.args.output_dir.is_some()) {
            let cause = format!("{} is already the output of {}", names::shown(output), tasks[first].name());
            tasks[index].target = Target::Refused(cause);
        }
    }
}
