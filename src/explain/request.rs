//! What to explain, and how.

use super::weights::Table;

/// The longest message whose steps are shown, in symbols.
pub const STEPS_LIMIT: usize = 3_000;

/// The longest message whose result alone is shown.
pub const RESULT_LIMIT: usize = 250_000;

/// What to explain, and how.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The code to watch.
    pub code: Code<'a>,
    /// Whether the input is a message or its bits.
    pub direction: Direction,
    /// What to write.
    pub show: Show,
    /// What JSON calls the input.
    pub name: &'a str,
}

/// Where the code comes from.
#[derive(Clone, Copy, Debug)]
pub enum Code<'a> {
    /// A coder learns it from the message.
    Learned {
        /// The coder.
        method: Method,
        /// The symbols, in order. Without it, symbols are bytes.
        alphabet: Option<&'a str>,
    },
    /// Huffman's algorithm builds it for these weights.
    Table(&'a Table),
}

/// A coder that can be explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Huffman's algorithm alone, without header or pseudo-EOF.
    Huffman,
    /// Two passes, a tree header and a pseudo-EOF.
    Static,
    /// Algorithm FGK.
    Fgk,
    /// Vitter's Algorithm Λ.
    Vitter,
    /// The adaptive rule that sorts the tree level by level.
    LevelOrder,
}

/// Which end of the code is watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    /// The input is the message.
    Encode,
    /// The input is text of 0s and 1s.
    Decode,
    /// Neither: there is no message, and the input is not read.
    Build,
}

/// The form of an explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Show {
    /// Every step as text, with drawings of the tree.
    Steps,
    /// Only the bits, the decoded message or, without a message, the codes.
    Result {
        /// Whether to spell out control characters, as a terminal needs.
        escaped: bool,
    },
    /// The final tree, for Graphviz.
    Dot,
    /// The final tree, drawn.
    Svg,
    /// A page that plays the steps.
    Html,
    /// The steps as one line of JSON.
    Json,
}
