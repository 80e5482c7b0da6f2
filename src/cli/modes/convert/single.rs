//! One input from start to finish: open it, code it, complete the output, remove the source.

use std::io;
use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use huffpack::internals::foreign::compressors::{self, Compressor};
use huffpack::{Error, Extractor};

use super::decode::decode;
use super::encode::encode;
use super::job::Job;
use super::recompress::recompress;
use crate::cli::files::base::OldFile;
use crate::cli::files::output::{Attributes, Output};
use crate::cli::files::source::Source;
use crate::cli::files::target::{self, Target};
use crate::cli::files::walk::Task;
use crate::cli::plan::Mode;
use crate::cli::report::outcome::{Done, Outcome};
use crate::cli::run::Run;
use crate::cli::system;

pub fn convert(run: &Run, task: &Task, threads: usize) -> Outcome {
    let (started, mut done) = (Instant::now(), None);
    let error = attempt(run, task, threads, &mut done).err();
    Outcome { done, error, time: started.elapsed() }
}

fn attempt(run: &Run, task: &Task, threads: usize, done: &mut Option<Done>) -> Result<()> {
    let (args, mode, name) = (&run.plan.args, &run.plan.mode, task.name());
    let source = Source::open(task, &run.plan)?;
    if task.target == Target::Nameless {
        return Err(explain_nameless(run, &source));
    }
    if let (Some(path), Target::File(_)) = (&task.path, &task.target) {
        target::create_directories(path, args)?;
    }
    let mut output = Output::open(&task.target, run)?;
    if mode.encoding().is_some() && !args.force && output.is_terminal() {
        bail!("compressed data is not written to a terminal; use -o, a redirection or -f");
    }
    let job = Job { run, name: &name, source: &source, threads };
    let coded = run.read(&source, |input| match *mode {
        Mode::Compress(encoding) => encode(&job, encoding, input, &mut output),
        Mode::Extract(decoding) | Mode::Test(decoding) => decode(&job, decoding, input, &mut output),
        Mode::Recompress(encoding) => recompress(&job, encoding, input, &mut output),
        _ => unreachable!("the other modes convert nothing"),
    });
    let coded = coded.map_err(|error| match error.downcast() {
        Ok(Error::Write(error)) => anyhow!(error).context(format!("cannot write {}", task.target.name())),
        Ok(error) => error.into(),
        Err(error) => error,
    })?;
    run.old.iter().filter(|_| mode.compresses()).try_for_each(OldFile::check_unchanged)?;
    let read = coded.done.read;
    source.mark_as_read(read);
    if output.is_file() && !source.status.is_file() {
        system::await_signals();
    }

    let is_whole = args.range.is_none() && !args.recover;
    let is_old = run.old.as_ref().is_some_and(|old| old.status.identity == source.status.identity);
    let remove = is_whole && output.is_file() && source.is_removable() && !is_old;
    let attributes = match (coded.mode, source.attributes()) {
        (None, Some(status)) => Attributes::Like(status, &source.acl),
        (mode, _) => Attributes::Mode(mode.unwrap_or(0o666)),
    };
    output.finish(attributes, remove, run)?;
    *done = Some(coded.done);
    if coded.losses > 0 {
        let outcome = if mode.tests() {
            "-x --recover extracts what is intact"
        } else {
            "what could be verified has been recovered"
        };
        bail!("damaged; {outcome}");
    }
    if remove {
        source.remove(read)?;
    } else if args.rm && is_old {
        run.console.note(&name, "kept, since the patch needs it");
    } else if args.rm && !mode.tests() && task.path.is_some() {
        run.console.note(&name, "kept: --rm removes only a regular file that went whole into another");
    }
    Ok(())
}

/// That a file has a format that we do not read is more use to know than that it lacks our suffix.
fn explain_nameless(run: &Run, source: &Source) -> anyhow::Error {
    let first_chunk = Extractor::default().range(0..0).threads(1);
    let refusal = run.read(source, |input| match Compressor::of(compressors::head(input)?) {
        Some(_) => Ok(()),
        None => first_chunk.to_writer(input, io::sink()).map(drop),
    });
    match refusal {
        Err(error @ Error::Foreign(program)) if program != "cse13s" => error.into(),
        Err(error @ Error::Reencoded) => error.into(),
        _ => anyhow!(
            "the name does not end in {}; use -o to name the output, or -o - for standard output",
            run.plan.suffixes.written()
        ),
    }
}
