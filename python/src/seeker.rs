//! Reading at any position, on the calling thread.

use std::io::{self, Read, Seek, SeekFrom};

use huffpack::Reader;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::calls::{detached, unwrapped};
use crate::memory::{bytes_of, bytes_of_mut};
use crate::settings::Settings;

/// A method that gives `None` is called again, after the archive's bytes that are `wanted` have been fed.
#[pyclass]
pub struct Seeker(Reader<Fed>);

/// A file of which only the bytes that were last fed are at hand.
#[derive(Default)]
struct Fed {
    len: u64,
    position: u64,
    /// They start at the position. None at all stand for the end.
    bytes: Option<io::Cursor<Vec<u8>>>,
    wanted: usize,
}

impl Read for Fed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.wanted = out.len();
        let bytes = self.bytes.as_mut().ok_or(io::ErrorKind::WouldBlock)?;
        let len = bytes.read(out)?;
        self.bytes.take_if(|bytes| bytes.position() == bytes.get_ref().len() as u64);
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for Fed {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
            SeekFrom::End(distance) => self.len.saturating_add_signed(distance),
        };
        self.bytes = None;
        Ok(self.position)
    }
}

#[pymethods]
impl Seeker {
    /// For an archive of `len` bytes.
    #[new]
    fn new(len: u64, settings: &Settings) -> Self {
        let reader = Reader::new(Fed { len, ..Fed::default() });
        Self(match settings.window {
            Some(bytes) => reader.window_limit(bytes),
            None => reader,
        })
    }

    /// Their position and their number.
    fn wanted(&self) -> (u64, usize) {
        (self.0.get_ref().position, self.0.get_ref().wanted)
    }

    fn feed(&mut self, data: PyBuffer<u8>) -> PyResult<()> {
        self.0.get_mut().bytes = Some(io::Cursor::new(bytes_of(&data)?.to_vec()));
        Ok(())
    }

    fn seek(&mut self, py: Python, position: u64) -> PyResult<Option<u64>> {
        self.step(py, |reader| reader.seek(SeekFrom::Start(position)))
    }

    fn seek_to_end(&mut self, py: Python) -> PyResult<Option<u64>> {
        self.step(py, |reader| reader.seek(SeekFrom::End(0)))
    }

    fn readinto(&mut self, py: Python, mut out: PyBuffer<u8>) -> PyResult<Option<usize>> {
        let out = bytes_of_mut(&mut out)?;
        self.step(py, |reader| reader.read(out))
    }
}

impl Seeker {
    fn step<T: Send>(
        &mut self,
        py: Python,
        step: impl FnOnce(&mut Reader<Fed>) -> io::Result<T> + Send,
    ) -> PyResult<Option<T>> {
        detached(py, || match step(&mut self.0) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            outcome => outcome.map(Some).map_err(unwrapped),
        })
    }
}
