//! From flags to what is to be done. Every usage error is found here, before any file is touched.

mod habits;
mod mode;
mod usage;

use std::ffi::OsStr;
use std::path::Path;

use huffpack::Options;
use huffpack::internals::block::Kernel;
pub use mode::{Decoding, Encoding, Explanation, Mode};

use super::args::Args;
use super::files::suffixes::Suffixes;
use super::system;

pub struct Plan {
    pub args: Args,
    pub mode: Mode,
    pub suffixes: Suffixes,
}

impl Plan {
    pub fn new(mut args: Args, program: &OsStr) -> Result<Self, String> {
        habits::translate(&mut args, program);
        args.files = system::expand_wildcards(args.files);
        let mode = Mode::new(&args)?;
        Kernel::forced().map_err(|error| error.to_string())?;
        Ok(Self { suffixes: Suffixes::new(&args), args, mode })
    }

    /// Whether `-r` takes the regular file at `path`.
    pub fn takes(&self, path: &Path) -> bool {
        let (is_archive, is_ours) = (self.suffixes.format_of(path).is_some(), self.suffixes.is_chosen(path));
        match self.mode {
            Mode::Recompress(_) => is_archive && !is_ours,
            _ => is_ours == self.mode.reads_archives(),
        }
    }

    /// For an input that may use so many threads.
    pub fn options(&self, threads: usize) -> Options {
        let method = self.mode.encoding().and_then(Encoding::method).unwrap_or_default();
        let options = Options::default().method(method).level(self.args.level.0).threads(threads);
        self.args.long.map_or(options, |window| options.window(window)).rsyncable(self.args.rsyncable)
    }
}
