//! Vector primitives, by family and then for each kind of processor.
//!
//! A primitive works in whole steps of up to [`STEP`] items and has no code for a remainder. It may therefore read
//! and overwrite up to [`MARGIN`] bytes after its data. The methods of [`Kernel`] assert that this room exists, which
//! is what the `unsafe` code of the back ends relies on. What lies in a margin never affects a result.

#![allow(unsafe_code)]

pub mod anchors;
pub mod bytes;
mod numeric;
pub mod simd;
#[cfg(test)]
pub mod support;
mod tree;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod vector;

use std::sync::LazyLock;

pub(crate) use numeric::with_word;
pub use numeric::{
    COEFFICIENT_BITS, Filters, LEAD, Lanes, MAX_ORDER, MAX_WIDTH, PREDICTION_UNIT, Rows, SEGMENT_UNIT, Serial, Short,
    Sweep, WEIGHT_BITS, Word, remembered,
};
use simd::Instructions;
pub use tree::{Group, Left};

/// The most items that any kernel takes in one step.
pub const STEP: usize = 64;

/// The room after any data: one step to round its length up, and one for a vector that starts at its end.
pub const MARGIN: usize = 2 * STEP;

/// One processor's primitives. A value can only be had for a processor that can run it.
#[derive(Debug)]
pub struct Kernel {
    name: &'static str,
    runs_here: fn() -> bool,
    tree: tree::Primitives,
    numeric: numeric::Primitives,
    instructions: Instructions,
}

/// Slowest first.
const ALL: &[&Kernel] = &[
    &Kernel {
        name: "portable",
        runs_here: || true,
        tree: tree::portable::PRIMITIVES,
        numeric: numeric::portable::PRIMITIVES,
        instructions: Instructions::Portable,
    },
    #[cfg(target_arch = "x86_64")]
    &Kernel {
        name: "avx2",
        runs_here: simd::avx2::runs_here,
        tree: tree::avx2::PRIMITIVES,
        numeric: numeric::avx2::PRIMITIVES,
        instructions: Instructions::Avx2,
    },
    #[cfg(target_arch = "x86_64")]
    &Kernel {
        name: "avx512",
        runs_here: || {
            // A hypervisor can hide any one of these. To the compiler, AVX-512 F implies the last three.
            is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512vbmi2")
                && is_x86_feature_detected!("avx512vbmi")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512vpopcntdq")
                && is_x86_feature_detected!("popcnt")
                && is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("fma")
                && is_x86_feature_detected!("f16c")
                && simd::avx2::runs_here()
        },
        tree: tree::avx512::PRIMITIVES,
        numeric: numeric::avx512::PRIMITIVES,
        instructions: Instructions::Avx2,
    },
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    &Kernel {
        name: "neon",
        runs_here: || std::arch::is_aarch64_feature_detected!("neon"),
        tree: tree::neon::PRIMITIVES,
        numeric: numeric::neon::PRIMITIVES,
        instructions: Instructions::Neon,
    },
];

/// `HUFF_KERNEL` names a kernel that does not exist, or that this processor cannot run.
#[derive(Clone, Debug, thiserror::Error)]
#[error("HUFF_KERNEL: no kernel {0:?} on this processor, which runs {names}", names = Kernel::available().map(Kernel::name).collect::<Vec<_>>().join(", "))]
pub struct UnknownKernel(String);

impl Kernel {
    /// The kernels that this processor runs, slowest first.
    pub fn available() -> impl Iterator<Item = &'static Self> {
        ALL.iter().copied().filter(|kernel| (kernel.runs_here)())
    }

    /// The kernel that `HUFF_KERNEL` names, if it is set.
    pub fn forced() -> Result<Option<&'static Self>, UnknownKernel> {
        let Some(name) = std::env::var_os("HUFF_KERNEL").filter(|name| !name.is_empty()) else { return Ok(None) };
        let kernel = Self::available().find(|kernel| name.eq_ignore_ascii_case(kernel.name));
        kernel.map(Some).ok_or_else(|| UnknownKernel(name.to_string_lossy().into_owned()))
    }

    /// The forced kernel, or else the fastest.
    pub fn selected() -> &'static Self {
        static SELECTED: LazyLock<&Kernel> =
            LazyLock::new(|| Kernel::forced().ok().flatten().or_else(|| Kernel::available().last()).unwrap_or(ALL[0]));
        &SELECTED
    }

    /// The name that `HUFF_KERNEL` takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(crate) fn instructions(&self) -> Instructions {
        self.instructions
    }

    /// Runs plain `loops`, compiled for this kernel's instructions. That takes `#[inline(always)]` on the closure, and
    /// on all that it calls.
    #[inline(always)]
    pub(crate) fn compiled<R>(&self, loops: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if let Instructions::Avx2 = self.instructions {
            // SAFETY: the processor runs this kernel.
            return unsafe { simd::avx2::compiled(loops) };
        }
        loops()
    }
}
