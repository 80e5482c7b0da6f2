//! What is unknown in each unsupported file.

use huffpack::Feature;

/// The name of each file, without `.huf`, and the feature that the library reports.
pub const CASES: &[(&str, Feature)] = &[
    ("unsupported-version-0", Feature::Version(0)),
    ("unsupported-version-4", Feature::Version(4)),
    ("unsupported-version-of-second-stream", Feature::Version(4)),
    ("unsupported-method-0", Feature::Method(0)),
    ("unsupported-method-5", Feature::Method(5)),
    ("unsupported-method-of-chunk", Feature::Method(5)),
    ("unsupported-version-2-method-2", Feature::Method(2)),
    ("unsupported-version-3-method-2", Feature::Method(2)),
    ("unsupported-window-19", Feature::Window(19)),
    ("unsupported-window-37", Feature::Window(37)),
    ("unsupported-chunk-kind-6", Feature::ChunkKind(6)),
    ("unsupported-chunk-kind-15-tagged", Feature::ChunkKind(15)),
    ("unsupported-transform-filter-7", Feature::Transform(0x70)),
    ("unsupported-transform-width-5", Feature::Transform(0x04)),
    ("unsupported-transform-width-16", Feature::Transform(0x0F)),
    ("unsupported-transform-rotate-width-1", Feature::Transform(0x10)),
    ("unsupported-transform-colour-width-2", Feature::Transform(0x21)),
    ("unsupported-transform-words-width-6", Feature::Transform(0x55)),
    ("unsupported-transform-84", Feature::Transform(0x84)),
    ("unsupported-calls-in-calls", Feature::Transform(0x83)),
    ("unsupported-text-form-4", Feature::Form(4)),
    ("unsupported-field-size-0", Feature::Field(0x0000)),
    ("unsupported-field-size-5", Feature::Field(0x0500)),
    ("unsupported-field-size-16", Feature::Field(0x1000)),
    ("unsupported-field-references-3", Feature::Field(0x0130)),
    ("unsupported-field-predictor-12", Feature::Field(0x010C)),
    ("unsupported-plane-mode-7", Feature::PlaneMode(7)),
    ("unsupported-plane-mode-7-in-class", Feature::PlaneMode(7)),
    ("unsupported-plane-mode-5-in-literals", Feature::PlaneMode(5)),
    ("unsupported-plane-mode-5-in-class", Feature::PlaneMode(5)),
    ("unsupported-plane-mode-5-deepest", Feature::PlaneMode(5)),
];
