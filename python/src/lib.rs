//! The compiled part of the Python package. It never calls a Python file: it says what input it wants, and the Python
//! side brings that. So a file's exceptions need no translation, and no thread of ours needs the interpreter.

mod calls;
mod memory;
mod oneshot;
mod seeker;
mod settings;
mod stream;
mod writer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::calls::HuffError;
    #[pymodule_export]
    use super::oneshot::{compress, decompress};
    #[pymodule_export]
    use super::seeker::Seeker;
    #[pymodule_export]
    use super::settings::Settings;
    #[pymodule_export]
    use super::stream::Stream;
    #[pymodule_export]
    use super::writer::Writer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
