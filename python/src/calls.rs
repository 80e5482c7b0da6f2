//! Calling the library without the GIL: its errors, its panics, and Ctrl-C.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use huffpack::Error;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(huffpack, HuffError, PyException, "An archive is damaged, cut short or beyond a limit.");

/// Signals are looked for so often. Each look takes the GIL.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// Runs `work` with the GIL released.
pub fn detached<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(|| contained(work)).map_err(raised)
}

/// Turns a panic into an error.
pub fn contained<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Error::WorkerFailed))
}

/// Gets the library's error back out of one from its adapters.
pub fn unwrapped(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Read)
}

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::Read(error) | Error::Write(error) if error.raw_os_error().is_some() => error.into(),
        Error::Write(error) if error.kind() == io::ErrorKind::OutOfMemory => error.into(),
        error => HuffError::new_err(error.to_string()),
    }
}

/// Runs `work` with the GIL released. It has to call the watcher that it gets, which fails once a signal's handler has.
pub fn interruptible<T: Send>(
    py: Python,
    work: impl FnOnce(&(dyn Fn(u64) -> io::Result<()> + Sync)) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (caller, state): (ThreadId, Mutex<(Instant, Option<PyErr>)>) =
        (thread::current().id(), Mutex::new((Instant::now(), None)));
    let watcher = |_| {
        // Python runs its handlers on the main thread alone.
        if thread::current().id() != caller {
            return Ok(());
        }
        let (looked, raised) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        if raised.is_none() && looked.elapsed() >= SIGNAL_INTERVAL {
            (*raised, *looked) = (Python::attach(|py| py.check_signals()).err(), Instant::now());
        }
        if raised.is_some() { Err(io::Error::other("interrupted")) } else { Ok(()) }
    };
    let outcome = detached(py, || work(&watcher));
    state.into_inner().unwrap_or_else(PoisonError::into_inner).1.map_or(outcome, Err)
}
