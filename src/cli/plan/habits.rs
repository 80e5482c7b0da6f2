//! What the users of gzip and xz type, as the flags that they mean.

use std::ffi::OsStr;
use std::path::Path;

use crate::cli::args::Args;
use crate::cli::files::streams;
use crate::cli::files::suffixes::Suffixes;

/// `program` is the name that huff was called by.
pub fn translate(args: &mut Args, program: &OsStr) {
    let is_called = |name: &str| Path::new(program).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name));
    let has_other_mode = args.zip || args.test || args.list || args.recompress || args.explain || args.compare;
    if !has_other_mode && (is_called("unhuff") || is_called("huffcat")) {
        args.decompress = true;
        if is_called("huffcat") && args.output.is_none() && args.output_dir.is_none() {
            (args.stdout, args.force) = (true, true);
        }
    }
    // Beside these, -c can only mean standard output.
    let has_stdout_flag = (args.decompress || args.zip || args.recompress) && std::mem::take(&mut args.compress);
    if has_stdout_flag || args.stdout || is_redirected_to_archive(args) {
        args.output.get_or_insert_with(|| "-".into());
    }
}

/// Whether this is `-c FILE > FILE.huf`.
fn is_redirected_to_archive(args: &Args) -> bool {
    let is_archive = |path: std::path::PathBuf| Suffixes::new(args).format_of(&path).is_some();
    args.compress
        && !args.files.is_empty()
        && args.output_dir.is_none()
        && streams::output_path().is_some_and(is_archive)
}
