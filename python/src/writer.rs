//! Compressing piece by piece.

use std::io::{self, Write};

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::calls::{contained, detached, raised, unwrapped};
use crate::memory::bytes_of;
use crate::settings::Settings;

/// Fewer bytes are most likely just copied, which is quicker than to release the GIL. Its holder codes a chunk at most.
const FEW: usize = 2048;

/// Each method gives the bytes that are to go to the file.
#[pyclass]
pub struct Writer(huffpack::Writer<Pending>);

/// Takes no more once it has some bytes, so that two passes over a large input need no memory for its whole archive.
#[derive(Default)]
struct Pending {
    bytes: Vec<u8>,
    is_bounded: bool,
}

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const ENOUGH: usize = 8 << 20;
        if self.is_bounded && self.bytes.len() >= ENOUGH {
            Err(io::ErrorKind::WouldBlock.into())
        } else {
            self.bytes.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[pymethods]
impl Writer {
    #[new]
    fn new(settings: &Settings) -> Self {
        Self(huffpack::Writer::new(Pending::default(), settings.options))
    }

    fn write<'py>(&mut self, py: Python<'py>, data: PyBuffer<u8>) -> PyResult<Bound<'py, PyBytes>> {
        let data = bytes_of(&data)?;
        let write = || self.0.write_all(data).map_err(unwrapped);
        match data.len() {
            ..FEW => contained(write).map_err(raised)?,
            _ => detached(py, write)?,
        }
        Ok(self.take(py))
    }

    fn flush<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        detached(py, || self.0.flush().map_err(unwrapped))?;
        Ok(self.take(py))
    }

    /// It is called until it gives no bytes.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.0.get_mut().is_bounded = true;
        detached(py, || match self.0.try_finish() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(()),
            outcome => outcome.map_err(unwrapped),
        })?;
        Ok(self.take(py))
    }
}

impl Writer {
    fn take<'py>(&mut self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let pending = &mut self.0.get_mut().bytes;
        PyBytes::new(py, pending.drain(..).as_slice())
    }
}
