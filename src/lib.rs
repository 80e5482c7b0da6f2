//! Huffman compression.

mod adaptive;
mod bits;
mod error;
mod explain;
#[cfg(test)]
mod samples;
mod static_huffman;

pub use error::{Damage, Error, Feature};

/// What the `huff` binary needs beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod internals {
    /// Step-by-step explanations.
    pub mod explain {
        pub use crate::explain::{Direction, Error, Method, Request, Show, run};
    }
}
