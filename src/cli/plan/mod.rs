//! From flags to what is to be done. Every usage error is found here, before any file is touched.

mod mode;
mod usage;

use huffpack::internals::block::Kernel;
use huffpack::{Method, Options};
pub use mode::{Decoding, Encoding, Explanation, Mode};

use super::args::Args;
use super::files::names;
use super::system::{self, Status, Stream};

pub struct Plan {
    pub args: Args,
    pub mode: Mode,
}

impl Plan {
    pub fn new(mut args: Args) -> Result<Self, String> {
        // gzip's -dc extracts to standard output.
        if args.decompress && std::mem::take(&mut args.compress) || args.stdout || is_redirected_to_archive(&args) {
            args.output.get_or_insert_with(|| "-".into());
        }
        args.files = system::expand_wildcards(args.files);
        let mode = Mode::new(&args)?;
        Kernel::forced().map_err(|error| error.to_string())?;
        Ok(Self { args, mode })
    }

    /// For an input that may use so many threads.
    pub fn options(&self, threads: usize) -> Options {
        let method = self.mode.encoding().map_or_else(Method::default, Encoding::method);
        Options::default().method(method).level(self.args.level.0).threads(threads)
    }
}

/// Whether this is gzip's `-c FILE > FILE.huf`, which can mean only one thing.
fn is_redirected_to_archive(args: &Args) -> bool {
    let is_archive = |out| {
        Status::of(&out).is_ok_and(|found| found.is_file())
            && system::path_of(&out).is_some_and(|path| names::has_suffix(&path))
    };
    args.compress && !args.files.is_empty() && args.output_dir.is_none() && Stream::Output.open().is_ok_and(is_archive)
}
