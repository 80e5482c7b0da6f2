//! From flags to what is to be done. Every usage error is found here, before any file is touched.

mod mode;
mod usage;

use huffpack::internals::block::Kernel;
use huffpack::{Method, Options};
pub use mode::{Decoding, Encoding, Explanation, Mode};

use super::args::Args;
use super::system;

pub struct Plan {
    pub args: Args,
    pub mode: Mode,
}

impl Plan {
    pub fn new(mut args: Args) -> Result<Self, String> {
        // gzip's -dc extracts to standard output.
        if args.decompress && std::mem::take(&mut args.compress) || args.stdout {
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
