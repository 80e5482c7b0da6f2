//! `--explain`.

use std::io::{self, ErrorKind, Read, Write};

use anyhow::{Result, anyhow, bail};
use huffpack::internals::Cursor;
use huffpack::internals::explain::{self, Code, Direction, Request};

use super::printout;
use crate::cli::files::names;
use crate::cli::files::source::Source;
use crate::cli::files::walk::Task;
use crate::cli::plan::Explanation;
use crate::cli::run::Run;

pub fn run(run: &Run, how: &Explanation) -> Result<()> {
    let args = &run.plan.args;
    let bits = args.bits.as_deref().filter(|&bits| bits != "-").map(|bits| ("--bits", bits.as_bytes()));
    let literal = bits.or(args.text.first().map(|text| ("--text", text.as_encoded_bytes())));
    let table_alone = (literal.is_none() && run.tasks.is_empty() && args.weights.is_some()).then_some("--weights");
    let hint = args.alphabet.as_deref().and_then(explain::alphabet_hint);
    printout::write(run, |out| {
        let (mut any, mut unshown) = (false, hint.as_ref());
        let mut conclude = |name: &str, outcome: Result<()>| {
            match (outcome.map_err(anyhow::Error::downcast), &hint) {
                (Ok(()), _) => any = true,
                (Err(Ok(explain::Error::Write(error))), _) => return Err(error),
                (Err(Ok(error)), Some(hint)) => {
                    unshown = None;
                    run.fail(name, &anyhow!("{error}; {hint}"));
                }
                (Err(error), _) => run.fail(name, &error.map_or_else(|other| other, Into::into)),
            }
            Ok(())
        };
        if let Some((flag, mut bytes)) = literal {
            conclude(flag, explain(run, how, flag, Some(&mut bytes), out))?;
        }
        if let Some(flag) = table_alone {
            conclude(flag, explain(run, how, flag, None, out))?;
        }
        for task in &run.tasks {
            conclude(&task.name(), explain_file(run, how, task, out))?;
        }
        if let Some(hint) = unshown.filter(|_| any) {
            // The note comes last, where a terminal still shows it.
            out.flush()?;
            run.console.note("--alphabet", hint);
        }
        Ok(any)
    })
}

fn explain_file(run: &Run, how: &Explanation, task: &Task, out: &mut dyn Write) -> Result<()> {
    if let Err(error) = &task.found
        && matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename)
    {
        bail!("{}; if this is the message itself, give it with --text", names::describe(&anyhow!("{error}")));
    }
    let name = task.path.as_ref().map_or_else(|| "-".to_owned(), names::as_text);
    run.read(&Source::open(task, &run.plan)?, |input| explain(run, how, &name, Some(&mut Cursor::new(input)), out))
}

/// A table of weights needs no `input`.
fn explain(run: &Run, how: &Explanation, name: &str, input: Option<&mut dyn Read>, out: &mut dyn Write) -> Result<()> {
    let (args, &Explanation { method, show, ref table }) = (&run.plan.args, how);
    let code = table.as_ref().map_or(Code::Learned { method, alphabet: args.alphabet.as_deref() }, Code::Table);
    let direction = match input {
        None => Direction::Build,
        Some(_) if args.bits.is_some() => Direction::Decode,
        Some(_) => Direction::Encode,
    };
    Ok(explain::run(&Request { code, direction, show, name }, input.unwrap_or(&mut io::empty()), out)?)
}
