//! From a buffer to `bytes`.

use std::io::{self, Write};

use huffpack::{Error, Input, Method};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::calls::{detached, interruptible, raised};
use crate::memory::{bytes_of, filled};
use crate::settings::Settings;

/// Headers are believed if they claim no more than so many bytes for each of the archive, or than a few in all.
const PLAUSIBLE_RATIO: u64 = 64;
const ALWAYS_PLAUSIBLE: u64 = 64 << 20;

/// So many bytes of the block method are extracted before a person tires of waiting for Ctrl-C.
const BRIEF: u64 = 512 << 20;

/// The library's own limit on the window.
const WINDOW_LIMIT: u64 = 128 << 20;

#[pyfunction]
pub fn compress<'py>(py: Python<'py>, data: PyBuffer<u8>, settings: &Settings) -> PyResult<Bound<'py, PyAny>> {
    let data = bytes_of(&data)?;
    // What does not shrink is stored, so only headers and a tree are added.
    filled(py, data.len() + data.len() / 4096 + 1024, |room| {
        let run = interruptible(py, |watcher| {
            huffpack::compress_to(&Input::bytes(data).watched(watcher), room, settings.options)
        });
        Ok(run?.coded as usize)
    })
}

#[pyfunction]
pub fn decompress<'py>(
    py: Python<'py>,
    data: PyBuffer<u8>,
    limit: Option<u64>,
    settings: &Settings,
) -> PyResult<Bound<'py, PyAny>> {
    let (data, limit) = (bytes_of(&data)?, limit.unwrap_or(u64::MAX));
    // If the headers are bad, extraction says what is wrong first.
    let listed = detached(py, || Ok(huffpack::list(&Input::bytes(data)).ok()))?;
    let (size, is_block) =
        listed.map_or((u64::MAX, false), |listed| (listed.uncoded, listed.methods == [Method::Block]));
    let extractor =
        settings.extractor.limit(limit).window_limit(settings.window.unwrap_or(size.min(limit).max(WINDOW_LIMIT)));
    let extract = |out: &mut (dyn Write + Send)| {
        interruptible(py, |watcher| extractor.to_writer(&Input::bytes(data).watched(watcher), out))
            .map(|run| run.uncoded as usize)
    };
    if size != u64::MAX && size > limit {
        return Err(raised(Error::TooLarge { limit }));
    }
    if size <= ALWAYS_PLAUSIBLE.max(PLAUSIBLE_RATIO * data.len() as u64) {
        return filled(py, size.try_into()?, |mut room| match is_block && size <= BRIEF {
            true => detached(py, || extractor.to_slice(data, room)),
            false => extract(&mut room),
        });
    }
    let mut growing = Growing(Vec::new());
    extract(&mut growing)?;
    filled(py, growing.0.len(), |room| py.detach(|| (&mut *room).write(&growing.0)).map_err(PyErr::from))
}

/// A vector that fails where memory does.
struct Growing(Vec<u8>);

impl Write for Growing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
