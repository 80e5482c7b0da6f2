//! The signals that end a process.

use std::ffi::c_int;
use std::mem::zeroed;
use std::ptr::{null, null_mut};
use std::sync::OnceLock;

use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGSYS, SIGTERM, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU};

/// What ends a process whose reader has gone.
pub const BROKEN_PIPE: i32 = libc::SIGPIPE;

static LISTENER: OnceLock<fn(i32)> = OnceLock::new();

/// All that end a process, but for those of a faulty instruction, which would come again when the handler returns.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    let everywhere =
        [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU, SIGABRT, SIGSYS];
    #[cfg(target_os = "linux")]
    let here = [libc::SIGIO, libc::SIGPWR].into_iter().chain(STACK_FAULT).chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    #[cfg(not(target_os = "linux"))]
    let here = [];
    everywhere.into_iter().chain(here)
}

/// SIGSTKFLT, which libc does not name for every processor. Where there is none, its number is another signal's.
#[cfg(target_os = "linux")]
const STACK_FAULT: Option<c_int> = if libc::SIGCHLD == 17 { Some(16) } else { None };

/// Calls `listener` instead of ending the process. It may do only what a signal handler may.
pub fn catch_signals(listener: fn(i32)) {
    extern "C" fn handle(signal: c_int) {
        LISTENER.get().into_iter().for_each(|listener| listener(signal));
    }
    LISTENER.get_or_init(|| listener);
    // SAFETY: all zeros are a valid action, sigaction touches only the actions that it is given, and `handle` only loads
    // an atomic before it calls the listener.
    unsafe {
        let (mut ours, mut inherited): (libc::sigaction, libc::sigaction) = (zeroed(), zeroed());
        (ours.sa_sigaction, ours.sa_flags) = (handle as extern "C" fn(c_int) as usize, libc::SA_RESTART);
        for signal in fatal_signals() {
            // One that is ignored, as nohup leaves SIGHUP, stays so.
            if libc::sigaction(signal, null(), &mut inherited) == 0 && inherited.sa_sigaction == libc::SIG_DFL {
                libc::sigaction(signal, &ours, null_mut());
            }
        }
        // Passing the limit on file size is then a failed write like any other.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// Gives a Ctrl-C that has ended the writer of a pipe the time to get here too. On Unix it comes to both at once.
pub fn await_signals() {}

/// Ends the process as `signal` would have.
pub fn end_by(signal: i32) -> ! {
    // SAFETY: the set is initialised before it is used, and each of these calls is allowed in a signal handler.
    unsafe {
        let mut only = zeroed();
        libc::sigemptyset(&mut only);
        libc::sigaddset(&mut only, signal);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &only, null_mut());
        libc::raise(signal);
        // The first process of a container outlives that.
        libc::_exit(128 + signal)
    }
}
