//! Python's memory as slices, with no copy.

#![allow(unsafe_code)]

use std::slice;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyBufferError, PyMemoryError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The bytes of a buffer. As with zlib, the caller must not change them during a call.
pub fn bytes_of(buffer: &PyBuffer<u8>) -> PyResult<&[u8]> {
    match buffer.len_bytes() {
        _ if !buffer.is_c_contiguous() => Err(PyBufferError::new_err("the buffer is not contiguous")),
        0 => Ok(&[]),
        // SAFETY: the exporter keeps so many bytes in their place until the buffer is released.
        len => Ok(unsafe { slice::from_raw_parts(buffer.buf_ptr().cast(), len) }),
    }
}

/// The same of a buffer that is to be written.
pub fn bytes_of_mut(buffer: &mut PyBuffer<u8>) -> PyResult<&mut [u8]> {
    match bytes_of(buffer)?.len() {
        _ if buffer.readonly() => Err(PyBufferError::new_err("the buffer is read-only")),
        0 => Ok(&mut []),
        // SAFETY: as above, and the exporter allows writing.
        len => Ok(unsafe { slice::from_raw_parts_mut(buffer.buf_ptr().cast(), len) }),
    }
}

/// Makes a `bytes` of what `fill` writes to the start of `most` bytes. It gives their number.
pub fn filled<'py>(
    py: Python<'py>,
    most: usize,
    fill: impl FnOnce(&mut [u8]) -> PyResult<usize>,
) -> PyResult<Bound<'py, PyAny>> {
    if most == 0 {
        return fill(&mut []).map(|_| PyBytes::new(py, &[]).into_any());
    }
    isize::try_from(most).map_err(|_| PyMemoryError::new_err(()))?;
    // `bytes(n)` gets its zeros from calloc, so pages that are never written cost nothing.
    let object = py.get_type::<PyBytes>().call1((most,))?;
    // SAFETY: the object is a new `bytes` of that size, which nothing else refers to.
    let room = unsafe { slice::from_raw_parts_mut(ffi::PyBytes_AsString(object.as_ptr()).cast::<u8>(), most) };
    prefer_huge_pages(room);
    let len = fill(room)?;
    if len == most {
        return Ok(object);
    }
    // The stable ABI cannot shorten a `bytes`, but a `BytesIO` that is its only owner does so in place.
    let file = py.import("io")?.getattr("BytesIO")?.call1((object,))?;
    file.call_method1("truncate", (len,))?;
    file.call_method0("getvalue")
}

/// A fault for each 4 KiB would take longer than decoding them.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(bytes: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = bytes.as_ptr().align_offset(HUGE_PAGE);
    if let len @ 1.. = bytes.len().saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE {
        let pages = bytes[skipped..].as_mut_ptr().cast();
        // SAFETY: the pages lie within `bytes`, and this advice changes no contents.
        _ = unsafe { rustix::mm::madvise(pages, len, rustix::mm::Advice::LinuxHugepage) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: &mut [u8]) {}
