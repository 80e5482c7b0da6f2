//! Ctrl-C, Ctrl-Break and the closing of the console, which stand for signals.

use std::sync::OnceLock;
use std::time::Duration;
use std::{process, thread};

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

/// A signal is here the exit status that it leads to. For this one it is that of any failure.
pub const BROKEN_PIPE: i32 = 1;

static LISTENER: OnceLock<fn(i32)> = OnceLock::new();

pub fn catch_signals(listener: fn(i32)) {
    /// It gets a thread of its own, and must not return: when the console closes, that would end the process at once.
    extern "system" fn handle(_event: u32) -> i32 {
        LISTENER.get().into_iter().for_each(|listener| listener(STATUS_CONTROL_C_EXIT));
        loop {
            thread::park();
        }
    }
    LISTENER.get_or_init(|| listener);
    // SAFETY: `handle` has the signature of a handler, and may run at any time.
    unsafe { SetConsoleCtrlHandler(Some(handle), 1) };
}

/// Each process of a console is told in turn, and a read from the console itself just ends.
pub fn await_signals() {
    thread::sleep(Duration::from_millis(50));
}

pub fn end_by(signal: i32) -> ! {
    process::exit(signal)
}
