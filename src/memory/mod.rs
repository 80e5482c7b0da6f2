//! The one budget of memory. It decides the number of threads and where a window lives, and never a byte of output.

#[cfg(target_os = "linux")]
mod cgroup;

use std::sync::OnceLock;

use crate::error::Error;
use crate::platform;

const MIB: u64 = 1 << 20;

/// The program, its libraries and its small allocations.
const PROCESS: u64 = 8 * MIB;

/// Work on no more bytes than this is not worth reading the files that tell the limits.
const SMALL: usize = 256 << 10;

/// A window keeps no more in memory, since the system's cache of a file serves nearly as well.
const MOST_WINDOW: u64 = 1 << 30;

/// What the command asked for. The library alone refuses no work.
static ASKED: OnceLock<u64> = OnceLock::new();

/// Lowers the budget to `limit`, and has work refused that cannot fit it.
#[cfg(feature = "cli")]
pub fn enforce(limit: u64) {
    _ = ASKED.set(limit);
}

/// The least of `ulimit -v`, `ulimit -d`, the control group's limit, the machine's memory and `--memory`.
pub fn budget() -> u64 {
    static SYSTEM: OnceLock<u64> = OnceLock::new();
    let system = SYSTEM.get_or_init(|| {
        let limits = [platform::address_space(), platform::data_limit()].into_iter();
        #[cfg(target_os = "linux")]
        let limits = limits.chain([cgroup::limit("/".as_ref())]);
        limits.flatten().min().unwrap_or(u64::MAX)
    });
    *ASKED.get().map_or(system, |asked| asked.min(system))
}

/// What one thread takes to work on chunks, as measured on all kinds of data.
#[derive(Clone, Copy)]
pub struct Footprint {
    /// The bytes that it may take, and how many more for each byte of a chunk.
    most: (u64, u64),
    /// The bytes for each byte of a chunk that it cannot do without.
    least: u64,
}

impl Footprint {
    /// Of work that holds nothing to speak of.
    pub const NONE: Self = Self { most: (1, 0), least: 0 };
    /// Of a thread that compresses.
    pub const COMPRESSING: Self = Self { most: (16 * MIB, 9), least: 2 };
    /// Of a thread that takes a small file in either direction, and refuses it by itself if it must.
    pub const BATCH: Self = Self { most: (24 * MIB, 10), least: 0 };
    /// Of a thread that extracts.
    pub const EXTRACTING: Self = Self { most: (10 * MIB, 6), least: 1 };
    /// Of a thread that writes gzip.
    #[cfg(feature = "cli")]
    pub const GZIP: Self = Self { most: (4 * MIB, 0), least: 2 };

    /// Refuses chunks of `len` bytes if not even one thread can work on them.
    pub(crate) fn admit(self, len: usize) -> Result<(), Error> {
        let Some(&asked) = ASKED.get() else { return Ok(()) };
        let (budget, needed) = (if len > SMALL { budget() } else { asked }, PROCESS / 2 + self.least * len as u64);
        if needed <= budget || self.least == 0 { Ok(()) } else { Err(Error::Memory { needed, budget }) }
    }

    /// How many threads fit. Half of what the first leaves goes to further ones.
    pub(crate) fn threads(self, len: usize) -> usize {
        usize::try_from(self.spare(budget(), len) / 2 / self.thread(len)).unwrap_or(usize::MAX).saturating_add(1)
    }

    /// How much of a window may be in memory. It gets the other half.
    pub(crate) fn window(self, len: usize) -> u64 {
        MOST_WINDOW.min(self.spare(budget(), len) / 2)
    }

    fn thread(self, len: usize) -> u64 {
        self.most.0.saturating_add(self.most.1.saturating_mul(len as u64))
    }

    fn spare(self, budget: u64, len: usize) -> u64 {
        budget.saturating_sub(PROCESS).saturating_sub(self.thread(len))
    }
}
