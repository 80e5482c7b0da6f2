//! Where the output of an input goes.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail};

use super::names;
use crate::cli::args::{Args, is_dash};
use crate::cli::plan::{Mode, Plan};
use crate::cli::system::{self, Acl, Directory, Kind, Status, directory_of};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// The mode has no output for each input.
    Nothing,
    Stdout,
    File(PathBuf),
    /// An archive's name lacks the suffix, so there is none for the output.
    Nameless,
    /// The input must not have the output that its name leads to, for this reason.
    Refused(String),
}

impl Target {
    /// The one that `-o` names.
    pub fn named(output: &Path) -> Self {
        if is_dash(output) { Self::Stdout } else { Self::File(output.to_owned()) }
    }

    /// The one for the input at `path`, which is an operand or was named by `-i`.
    pub fn of(plan: &Plan, path: &Path, is_operand: bool) -> Self {
        let args = &plan.args;
        let place = match (&args.output, &args.output_dir) {
            _ if !plan.mode.converts() || plan.mode.tests() => return Self::Nothing,
            (Some(output), _) => return Self::named(output),
            (_, Some(root)) => root.join(mirrored(path, args)),
            _ if !is_operand || is_dash(path) || system::is_system_name(path) => return Self::Stdout,
            _ => path.to_owned(),
        };
        let suffixes = &plan.suffixes;
        let output = match plan.mode {
            Mode::Compress(_) => Some(suffixes.added_to(&place)),
            Mode::Recompress(_) if args.output_dir.is_none() && suffixes.is_chosen(path) => {
                return Self::Refused("already named for that format; name the output with -o".to_owned());
            }
            Mode::Recompress(_) => suffixes.removed_from(&place).map(|original| suffixes.added_to(&original)),
            _ => suffixes.removed_from(&place),
        };
        match output {
            None => Self::Nameless,
            Some(output) if system::is_system_name(&output) => {
                Self::Refused(format!("{} is the name of a device; name the output with -o", names::shown(output)))
            }
            Some(output) => Self::File(output),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    /// How it is called in a message.
    pub fn name(&self) -> String {
        self.path().map_or_else(|| "standard output".to_owned(), names::shown)
    }
}

/// The end of `path` that `--output-dir` repeats. Like tar, it drops a root and all up to the last `..`.
fn mirrored(path: &Path, args: &Args) -> PathBuf {
    let parts = path.components().rev().take_while(|part| matches!(part, Component::Normal(_)));
    let parts: Vec<_> = parts.take(if args.recursive { usize::MAX } else { 1 }).collect();
    parts.into_iter().rev().collect()
}

/// Makes what is missing of the directories that `--output-dir` needs for the input at `path`.
pub fn create_directories(path: &Path, args: &Args) -> Result<()> {
    let Some(root) = &args.output_dir else { return Ok(()) };
    // No other thread may rely on a directory before it is synced.
    static LOCK: Mutex<()> = Mutex::new(());
    let _lock = LOCK.lock().unwrap_or_else(PoisonError::into_inner);

    let missing: Vec<_> =
        root.ancestors().take_while(|ancestor| !ancestor.as_os_str().is_empty() && !ancestor.is_dir()).collect();
    for directory in missing.into_iter().rev() {
        create_directory(directory, 0o777, args.rm)?;
    }
    let mirrored = mirrored(path, args);
    let below =
        mirrored.ancestors().zip(path.ancestors()).skip(1).filter(|(ancestor, _)| !ancestor.as_os_str().is_empty());
    for (ancestor, original) in below.collect::<Vec<_>>().into_iter().rev() {
        let directory = root.join(ancestor);
        match Status::of_name(&directory).map(|found| found.kind) {
            Ok(Kind::Directory) => {}
            Ok(Kind::Link) => {
                bail!("{} is a symbolic link, which --output-dir does not follow", names::shown(directory))
            }
            // What a private directory kept from others, its mirror does too.
            _ => {
                let mode = Acl::of_path(original)?.narrow(Status::of_path(original)?.mode);
                create_directory(&directory, mode & 0o777 | 0o700, args.rm)?;
            }
        }
    }
    Ok(())
}

fn create_directory(path: &Path, mode: u32, durable: bool) -> Result<()> {
    let created = match system::create_directory(path, mode) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists && !path.is_dir() => {
            bail!("{} is not a directory", names::shown(path))
        }
        // Another run may have been faster.
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
        _ if durable => Directory::open(directory_of(path)).sync(),
        _ => Ok(()),
    };
    created.with_context(|| format!("cannot create the directory {}", names::shown(path)))
}
