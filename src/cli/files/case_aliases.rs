//! Paths that differ only in letter case, and are one file where that does not count.
//!
//! Most file systems show it by the file's identity. Those behind FUSE, such as exFAT, may give each spelling an
//! identity of its own, and then only the directory tells: it lists one of the two.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::cli::system::Status;

pub struct CaseAliases {
    working_directory: PathBuf,
    by_lower_case: HashMap<String, Vec<PathBuf>>,
}

impl CaseAliases {
    pub fn among<'a>(paths: impl Iterator<Item = &'a Path>) -> Self {
        let working_directory = std::env::current_dir().unwrap_or_else(|_| ".".into());
        let mut aliases = Self { working_directory, by_lower_case: HashMap::new() };
        for path in paths {
            aliases.by_lower_case.entry(lower_case(&aliases.whole(path))).or_default().push(path.to_owned());
        }
        aliases
    }

    /// Another of the paths that leads to the same file as `path`, although its identity says otherwise.
    pub fn hidden_alias(&self, path: &Path) -> Option<&Path> {
        let identity = |path: &Path| Status::of_name(path).ok().map(|found| found.identity);
        let whole = self.whole(path);
        self.by_lower_case.get(&lower_case(&whole))?.iter().map(PathBuf::as_path).find(|&other| {
            other != path
                && identity(other).is_some_and(|other| other.is_none() || Some(other) != identity(path))
                && lists_only_one(&whole, &self.whole(other))
        })
    }

    fn whole(&self, path: &Path) -> PathBuf {
        self.working_directory.join(path).components().collect()
    }
}

fn lower_case(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}

/// Whether the directory in which two paths part lacks one of the spellings.
fn lists_only_one(one: &Path, other: &Path) -> bool {
    let Some(shared) = one.iter().zip(other).position(|(one, other)| one != other) else { return false };
    let spellings = [one, other].map(|path| path.iter().nth(shared));
    one.iter().take(shared).collect::<PathBuf>().read_dir().is_ok_and(|entries| {
        entries.flatten().filter(|entry| spellings.contains(&Some(&entry.file_name()))).count() < 2
    })
}
