//! Ending with a message and status 1 when the system refuses memory, where Rust would abort. Only on Linux does the
//! command have an allocator of its own that calls this.

use std::sync::OnceLock;

static TIDY: OnceLock<fn()> = OnceLock::new();

/// Has `tidy` called before the process ends for want of memory.
pub fn before_running_out(tidy: fn()) {
    TIDY.get_or_init(|| tidy);
}

/// Passes on what the system's allocator gave, unless that is a refusal.
#[cfg(target_os = "linux")]
pub fn granted(address: *mut u8) -> *mut u8 {
    use std::sync::atomic::{AtomicBool, Ordering};
    static IS_ENDING: AtomicBool = AtomicBool::new(false);

    if !address.is_null() {
        return address;
    }
    if IS_ENDING.swap(true, Ordering::SeqCst) {
        // Another thread is tidying up, and ends the process. If it is this one, tidying has failed too.
        std::thread::sleep(std::time::Duration::from_secs(2));
    } else {
        TIDY.get().into_iter().for_each(|tidy| tidy());
    }
    let line = b"huff: not enough memory; raise the limit, or use -T1 or a lower level\n";
    _ = rustix::io::write(std::io::stderr(), line);
    // SAFETY: this ends the process at once, and runs no code that could allocate.
    unsafe { libc::_exit(1) }
}
