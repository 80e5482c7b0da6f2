//! The command's allocator on Linux, which packs large allocations into huge pages.
//!
//! A run on a few megabytes is over so soon that the first touch of its buffers costs as much as the coding: a fault for
//! each 4 KiB. One fault for 2 MiB takes a tenth of that time, but many systems give such pages only where they are asked
//! for, and `malloc` does not ask. Small gaps stay with the process, so the next file of a batch touches nothing new.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous};
use rustix::process::{Resource, getrlimit};

use crate::cli::system::shortage::granted;

#[global_allocator]
static HEAP: Heap = Heap::new();

/// The address space that is set aside. What does not fit goes to `malloc`.
const REGION: usize = 256 << 20;
const HUGE_PAGE: usize = 2 << 20;

/// `malloc` serves smaller allocations better, and can grow larger ones without copying them.
const MIN_SIZE: usize = 16 << 10;
const MAX_SIZE: usize = 64 << 20;

/// The region is set up for the first allocation of this size. A run that makes none touches less than a huge page.
const FIRST_SIZE: usize = 256 << 10;

/// Allocations start and end on a cache line, so threads share none.
const UNIT: usize = 64;

/// The most allocations in the region at one time. A thread has about twenty.
const SLOTS: usize = 512;

struct Heap(Mutex<Region>);

struct Region {
    /// The exposed address of its first byte, or 0 if it has not been set up.
    base: usize,
    /// Whether setting it up has been tried.
    was_tried: bool,
    /// The first `count` are where the allocations start and end, from `base`. They are in order and do not overlap.
    used: [(usize, usize); SLOTS],
    count: usize,
    /// From here on, no byte has ever been given out, so all are zero.
    fresh: usize,
}

impl Region {
    fn set_up(&mut self) {
        self.was_tried = true;
        // Under `ulimit -v`, addresses that are never used would count too, and under `ulimit -d` as well.
        if [Resource::As, Resource::Data].into_iter().any(|limit| getrlimit(limit).current.is_some()) {
            return;
        }
        let (access, flags) = (ProtFlags::READ | ProtFlags::WRITE, MapFlags::PRIVATE | MapFlags::NORESERVE);
        // SAFETY: a new mapping at an address of the system's choice disturbs no memory.
        if let Ok(mapping) = unsafe { mmap_anonymous(ptr::null_mut(), REGION + HUGE_PAGE, access, flags) } {
            // SAFETY: this advice changes no contents. Where it is refused, the pages are merely small.
            _ = unsafe { madvise(mapping, REGION + HUGE_PAGE, Advice::LinuxHugepage) };
            self.base = mapping.expose_provenance().next_multiple_of(HUGE_PAGE);
        }
    }

    /// Takes the first gap that has `len` bytes. Gives its address, and how many of its first bytes may not be zero.
    fn take(&mut self, len: usize) -> Option<(*mut u8, usize)> {
        if !self.was_tried && len >= FIRST_SIZE {
            self.set_up();
        }
        if self.base == 0 || self.count == SLOTS {
            return None;
        }
        let (mut index, mut start, rounded) = (0, 0, len.next_multiple_of(UNIT));
        while index < self.count && self.used[index].0 - start < rounded {
            (index, start) = (index + 1, self.used[index].1);
        }
        let end = Some(start + rounded).filter(|&end| end <= REGION)?;
        self.used.copy_within(index..self.count, index + 1);
        (self.used[index], self.count) = ((start, end), self.count + 1);
        let dirty = self.fresh.saturating_sub(start).min(len);
        self.fresh = self.fresh.max(end);
        Some((ptr::with_exposed_provenance_mut(self.base + start), dirty))
    }

    /// Frees the allocation at `address`, and says whether there was one.
    fn give_back(&mut self, address: *mut u8) -> bool {
        let start = address.addr().wrapping_sub(self.base);
        let Ok(index) = self.used[..self.count].binary_search_by_key(&start, |used| used.0) else { return false };
        let is_large = self.used[index].1 - start > HUGE_PAGE;
        self.used.copy_within(index + 1..self.count, index);
        self.count -= 1;
        // The gaps that wide chunks leave may fit nothing that comes later, so their whole pages go back to the system.
        let from = self.used[..index].last().map_or(0, |before| before.1).next_multiple_of(HUGE_PAGE);
        let to = self.used[index..self.count].first().map_or(REGION, |after| after.0) / HUGE_PAGE * HUGE_PAGE;
        if is_large && from < to {
            // SAFETY: the pages lie between two allocations of the region, which is locked.
            _ = unsafe {
                madvise(ptr::with_exposed_provenance_mut(self.base + from), to - from, Advice::LinuxDontNeed)
            };
        }
        true
    }
}

impl Heap {
    const fn new() -> Self {
        Self(Mutex::new(Region { base: 0, was_tried: false, used: [(0, 0); SLOTS], count: 0, fresh: 0 }))
    }

    /// The region, if `layout` is of a kind that it holds. The lock is a futex, and allocates nothing.
    fn region_for(&self, layout: Layout) -> Option<MutexGuard<'_, Region>> {
        suits(layout.size(), layout.align()).then(|| self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn take(&self, layout: Layout) -> Option<(*mut u8, usize)> {
        self.region_for(layout)?.take(layout.size())
    }
}

fn suits(size: usize, align: usize) -> bool {
    (MIN_SIZE..=MAX_SIZE).contains(&size) && align <= UNIT
}

// SAFETY: an allocation is either the system's, or a stretch of the region that is aligned to `UNIT`, overlaps no other
// and stays mapped. Each goes back to where it came from.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        self.take(layout).map_or_else(|| granted(unsafe { System.alloc(layout) }), |(address, _)| address)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        let Some((address, dirty)) = self.take(layout) else { return granted(unsafe { System.alloc_zeroed(layout) }) };
        // SAFETY: `dirty` is at most the size of the allocation.
        unsafe { address.write_bytes(0, dirty) };
        address
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        if !self.region_for(layout).is_some_and(|mut region| region.give_back(address)) {
            // SAFETY: what is not the region's is the system's.
            unsafe { System.dealloc(address, layout) };
        }
    }

    unsafe fn realloc(&self, address: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !suits(layout.size(), layout.align()) && !suits(size, layout.align()) {
            // SAFETY: the allocation is the system's, and the caller's promises are passed on.
            return granted(unsafe { System.realloc(address, layout, size) });
        }
        // SAFETY: the caller promises that `size` makes a layout. Both allocations have the bytes that are copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(address, layout.size().min(size));
                self.dealloc(address, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_of_all_sizes_start_as_zeros_and_keep_their_bytes() {
        let (mut random, mut vectors) = (fastrand::Rng::with_seed(1), vec![(0, Vec::new()); 2 * SLOTS]);
        for _ in 0..8 * SLOTS {
            let len = if random.u8(..20) == 0 { random.usize(..2 * FIRST_SIZE) } else { random.usize(..4 * MIN_SIZE) };
            let (value, vector) = &mut vectors[random.usize(..2 * SLOTS)];
            if random.bool() {
                (*value, *vector) = (0, vec![0u8; len]);
            }
            vector.resize(len, *value);
            vector.shrink_to_fit();
            assert!(vector.iter().all(|byte| byte == value));
            *value = random.u8(1..);
            vector.fill(*value);
        }
    }

    #[test]
    fn gaps_are_used_again_and_the_region_has_an_end() {
        let heap = Heap::new();
        let mut region = heap.0.lock().unwrap();
        assert!(region.take(MIN_SIZE).is_none());
        region.set_up();
        if region.base == 0 {
            return assert!(region.take(MAX_SIZE).is_none(), "a limit on memory leaves everything to malloc");
        }
        let taken: Vec<_> = std::iter::from_fn(|| region.take(MAX_SIZE)).collect();
        assert!(taken.len() == REGION / MAX_SIZE && taken.iter().all(|&(_, dirty)| dirty == 0));
        assert!(region.give_back(taken[1].0) && !region.give_back(taken[1].0));
        assert_eq!(region.take(MIN_SIZE + 1), Some((taken[1].0, MIN_SIZE + 1)));
        assert_eq!(region.take(MIN_SIZE), Some((taken[1].0.wrapping_add(MIN_SIZE + UNIT), MIN_SIZE)));
        assert!(region.take(MAX_SIZE).is_none());
    }
}
