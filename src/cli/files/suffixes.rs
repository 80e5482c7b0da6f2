//! The names of archives. Letter case does not count in a suffix, since FAT media give it in capitals.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::cli::args::{Args, Format};
use crate::cli::system;

/// Each suffix, what takes its place in the original's name, and its format. A format's first is the one to write.
const CUSTOMARY: [(&str, &str, Format); 11] = [
    (".huf", "", Format::Huf),
    (".gz", "", Format::Gzip),
    (".tgz", ".tar", Format::Gzip),
    (".taz", ".tar", Format::Gzip),
    (".zst", "", Format::Zstd),
    (".tzst", ".tar", Format::Zstd),
    (".xz", "", Format::Xz),
    (".txz", ".tar", Format::Xz),
    (".bz2", "", Format::Bzip2),
    (".tbz2", ".tar", Format::Bzip2),
    (".tbz", ".tar", Format::Bzip2),
];

pub struct Suffixes {
    /// That of `--format`. The formats without a suffix of their own count as `Huf`.
    pub chosen: Format,
    /// What `-S` gives.
    given: Option<String>,
}

impl Suffixes {
    pub fn new(args: &Args) -> Self {
        let has_suffix = CUSTOMARY.iter().any(|&(.., format)| format == args.format);
        Self { chosen: if has_suffix { args.format } else { Format::Huf }, given: args.suffix.clone() }
    }

    fn all(&self) -> impl Iterator<Item = (&str, &str, Format)> {
        self.given.iter().map(|suffix| (suffix.as_str(), "", self.chosen)).chain(CUSTOMARY)
    }

    /// The one that archives get.
    pub fn written(&self) -> &str {
        self.all().find(|&(.., format)| format == self.chosen).map_or("", |(suffix, ..)| suffix)
    }

    pub fn added_to(&self, path: &Path) -> PathBuf {
        let mut name = path.as_os_str().to_owned();
        name.push(self.written());
        name.into()
    }

    /// The name of the original, if `path` is named as an archive.
    pub fn removed_from(&self, path: &Path) -> Option<PathBuf> {
        let (stem, replacement, _) = self.split(path)?;
        let mut name = stem.to_owned();
        name.push(replacement);
        Some(path.with_file_name(name))
    }

    /// The format that `path` is named for.
    pub fn format_of(&self, path: &Path) -> Option<Format> {
        self.split(path).map(|(.., format)| format)
    }

    pub fn is_chosen(&self, path: &Path) -> bool {
        self.format_of(path) == Some(self.chosen)
    }

    fn split<'a>(&'a self, path: &'a Path) -> Option<(&'a OsStr, &'a str, Format)> {
        self.all().find_map(|(suffix, replacement, format)| {
            let stem = system::strip_suffix(path.file_name()?, suffix)?;
            (!["", ".", ".."].map(OsStr::new).contains(&stem)).then_some((stem, replacement, format))
        })
    }
}
