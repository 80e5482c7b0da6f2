//! What a comparison finds.

use serde::Serialize;

use super::trial::Trial;

/// The figures of one input. The field names are the JSON keys.
#[derive(Serialize)]
pub struct Comparison {
    pub(super) input: Option<String>,
    pub(super) uncoded_size: u64,
    pub(super) symbols: usize,
    pub(super) entropy_bits: f64,
    pub(super) optimal_bits: u64,
    pub(super) methods: Methods,
}

#[derive(Serialize)]
pub struct Methods {
    pub(super) block: Row,
    pub(super) r#static: Row,
    pub(super) fgk: Row,
    pub(super) vitter: Row,
}

#[derive(Serialize)]
pub struct Row {
    #[serde(flatten)]
    pub(super) trial: Trial,
    #[serde(flatten)]
    pub(super) bits: Option<Bits>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) to_static: Option<Ratios>,
}

/// What the textbook algorithm sends for the input as one message, without the container's chunks and restarts.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Bits {
    pub(super) code_bits: u64,
    pub(super) model_bits: u64,
}

/// An adaptive method's bits over the static method's.
#[derive(Clone, Copy, Serialize)]
pub struct Ratios {
    pub(super) code: f64,
    pub(super) with_model: f64,
}
