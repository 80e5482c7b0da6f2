//! The keyword arguments.

use huffpack::{Extractor, Method, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pyclass(frozen)]
pub struct Settings {
    pub options: Options,
    pub extractor: Extractor,
    pub window: Option<u64>,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(level: i64, method: &str, threads: i64, window: Option<i64>) -> PyResult<Self> {
        let level = u32::try_from(level).ok().filter(|level| (1..=9).contains(level));
        let level = level.ok_or_else(|| PyValueError::new_err("level must be from 1 to 9"))?;
        let methods = [Method::Block, Method::Static, Method::Fgk, Method::Vitter];
        let method = methods.into_iter().find(|known| known.to_string() == method);
        let method = method.ok_or_else(|| PyValueError::new_err("method must be block, static, fgk or vitter"))?;
        let threads = usize::try_from(threads).map_err(|_| PyValueError::new_err("threads must not be negative"))?;
        // A small number is most likely meant as the command's power of two.
        if window.is_some_and(|bytes| bytes != 0 && !(1 << 20..=1 << 36).contains(&bytes)) {
            return Err(PyValueError::new_err("window must be 0, or a number of bytes from 2**20 to 2**36"));
        }
        let (options, extractor) = (Options::default().level(level).method(method), Extractor::default());
        let window = window.map(i64::unsigned_abs);
        Ok(Self {
            options: window.map_or(options, |bytes| options.window(bytes)).threads(threads),
            extractor: window.map_or(extractor, |bytes| extractor.window_limit(bytes)).threads(threads),
            window,
        })
    }
}
