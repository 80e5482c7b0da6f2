//! A directory to run shell commands in, with `huff` on the path, and sample data.

use std::fs::{self, Metadata};
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, geteuid, kill_process, kill_process_group};
use serde_json::Value;
use tempfile::TempDir;

use crate::common;
pub use crate::common::MIB;

pub const METHODS: [&str; 4] = ["block", "static", "fgk", "vitter"];

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn text(len: usize) -> Vec<u8> {
    common::text(1, len)
}

pub fn noise(len: usize) -> Vec<u8> {
    common::noise(1, len)
}

/// The start of a command in which each of `faults` is injected, such as `fsync:error=EIO`.
pub fn with(faults: &[&str]) -> String {
    faults.iter().fold("strace -f -o /dev/null".to_owned(), |command, fault| format!("{command} -e inject={fault}"))
}

pub fn json_lines(bytes: &[u8]) -> Vec<Value> {
    str::from_utf8(bytes).unwrap().lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

#[track_caller]
pub fn assert_keys(object: &Value, keys: &str) {
    let (mut found, mut keys): (Vec<_>, Vec<_>) =
        (object.as_object().unwrap().keys().collect(), keys.split(' ').collect());
    found.sort();
    keys.sort();
    assert_eq!(found, keys);
}

/// For what no pipe announces, such as a file coming into being.
#[track_caller]
pub fn wait_for<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "waited in vain");
        thread::sleep(Duration::from_millis(1));
    }
}

/// Reads until what has come is `enough`.
#[track_caller]
pub fn read_until(from: &mut (impl Read + AsFd), enough: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let (mut bytes, mut piece, started) = (Vec::new(), [0; 4096], Instant::now());
    while !enough(&bytes) {
        let left = Timespec::try_from(PATIENCE.saturating_sub(started.elapsed())).unwrap();
        let is_ready = poll(&mut [PollFd::new(from, PollFlags::IN)], Some(&left)).unwrap() > 0;
        let len = if is_ready && started.elapsed() < PATIENCE { from.read(&mut piece).unwrap() } else { 0 };
        assert!(len > 0, "nothing more came after {:?}", String::from_utf8_lossy(&bytes));
        bytes.extend(&piece[..len]);
    }
    bytes
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With one file, `f`.
    pub fn with(bytes: &[u8]) -> Self {
        let sandbox = Self::new();
        sandbox.write("f", bytes);
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Of a symbolic link itself.
    #[track_caller]
    pub fn metadata(&self, name: &str) -> Metadata {
        self.path(name).symlink_metadata().unwrap()
    }

    /// Everything but directories, hidden files included, in order and with spaces between.
    pub fn listing(&self) -> String {
        let entries = walkdir::WalkDir::new(self.0.path()).sort_by_file_name().into_iter().map(Result::unwrap);
        let files = entries.filter(|entry| !entry.file_type().is_dir());
        let names = files.map(|file| file.path().strip_prefix(self.0.path()).unwrap().display().to_string());
        names.collect::<Vec<_>>().join(" ")
    }

    /// Waits for a temporary file of at least `len` bytes.
    #[track_caller]
    pub fn temporary(&self, len: u64) -> Metadata {
        wait_for(|| {
            let mut entries = fs::read_dir(self.0.path()).unwrap().map(Result::unwrap);
            let entry = entries.find(|entry| entry.file_name().as_encoded_bytes().starts_with(b".huff-"))?;
            entry.metadata().ok().filter(|metadata| metadata.len() >= len)
        })
    }

    fn command(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_huff")).parent().unwrap();
        let mut command = Command::new("env");
        // The tests themselves may run under nohup, or in the background.
        command.args(["--default-signal", "bash", "--norc", "-o", "pipefail", "-c", &format!("umask 022; {script}")]);
        command.env_clear().env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        command.env("TERM", "xterm").env("TMPDIR", self.0.path()).current_dir(self.0.path()).process_group(0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Starts a bash script. To signal `huff` itself, let the script `exec` it.
    pub fn start(&self, script: &str) -> Running {
        Running { child: self.command(script).spawn().unwrap(), script: script.to_owned() }
    }

    /// Runs a bash script with an empty pipe as its standard input.
    #[track_caller]
    pub fn run(&self, script: &str) -> Outcome {
        self.start(script).finish()
    }

    /// Runs a script that must succeed in silence, and gives its standard output.
    #[track_caller]
    pub fn ok(&self, script: &str) -> Vec<u8> {
        self.run(script).silent()
    }

    #[track_caller]
    pub fn ok_text(&self, script: &str) -> String {
        String::from_utf8(self.ok(script)).unwrap()
    }

    /// Runs `huff` as a user whom permissions bind. Root lends the directory to nobody, with a copy of the binary.
    #[track_caller]
    pub fn run_unprivileged(&self, args: &str) -> Outcome {
        self.run_unprivileged_after("true", args)
    }

    /// The same, after the same user has run `first`.
    #[track_caller]
    pub fn run_unprivileged_after(&self, first: &str, args: &str) -> Outcome {
        const NOBODY: u32 = 65534;
        let script = format!("{first} && ./huff {args}");
        let mut command = self.command(&script);
        self.ok("install \"$(type -P huff)\" .");
        if geteuid().is_root() {
            self.ok(&format!("chown -R {NOBODY} ."));
            command.uid(NOBODY).gid(NOBODY);
        }
        let child = command.spawn().unwrap();
        let outcome = Running { child, script }.finish();
        fs::remove_file(self.path("huff")).unwrap();
        outcome
    }
}

pub struct Running {
    child: Child,
    script: String,
}

impl Running {
    pub fn send(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    /// Waits for at least `len` bytes of standard output.
    #[track_caller]
    pub fn receive(&mut self, len: usize) -> Vec<u8> {
        self.receive_until(|bytes| bytes.len() >= len)
    }

    #[track_caller]
    pub fn receive_until(&mut self, enough: impl Fn(&[u8]) -> bool) -> Vec<u8> {
        read_until(self.child.stdout.as_mut().unwrap(), enough)
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// The sizes of the pipes of standard input and output.
    pub fn pipe_sizes(&self) -> [usize; 2] {
        let (input, output) = (self.child.stdin.as_ref().unwrap(), self.child.stdout.as_ref().unwrap());
        [input.as_fd(), output.as_fd()].map(|pipe| rustix::pipe::fcntl_getpipe_size(pipe).unwrap())
    }

    pub fn threads(&self) -> usize {
        fs::read_dir(format!("/proc/{}/task", self.child.id())).unwrap().count()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Ends the standard input, and waits for the script.
    #[track_caller]
    pub fn finish(mut self) -> Outcome {
        self.child.stdin = None;
        self.wait()
    }

    /// Waits for the script to end by itself.
    #[track_caller]
    pub fn wait(mut self) -> Outcome {
        fn drain(mut pipe: impl Read + Send + 'static) -> thread::JoinHandle<Vec<u8>> {
            thread::spawn(move || {
                let mut bytes = Vec::new();
                pipe.read_to_end(&mut bytes).map(|_| bytes).unwrap()
            })
        }
        let (out, err) = (drain(self.child.stdout.take().unwrap()), drain(self.child.stderr.take().unwrap()));
        let status = wait_for(|| self.child.try_wait().unwrap().filter(|_| out.is_finished() && err.is_finished()));
        let err = String::from_utf8(err.join().unwrap()).unwrap();
        Outcome { status, out: out.join().unwrap(), err, script: self.script.clone() }
    }
}

impl Drop for Running {
    /// A test that fails leaves no process behind.
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
            _ = self.child.wait();
        }
    }
}

#[must_use]
pub struct Outcome {
    pub status: ExitStatus,
    pub out: Vec<u8>,
    pub err: String,
    script: String,
}

impl Outcome {
    /// Asserts the status, and that standard error has exactly one line with each of `parts`. Gives standard output.
    #[track_caller]
    pub fn says(self, status: i32, parts: &[&str]) -> Vec<u8> {
        let Self { script, err, .. } = &self;
        assert_eq!((self.status.code(), err.lines().count()), (Some(status), parts.len()), "{script}\n{err}");
        for (line, part) in err.lines().zip(parts) {
            assert!(line.contains(part), "{script}\n{line:?} lacks {part:?}");
        }
        self.out
    }

    #[track_caller]
    pub fn silent(self) -> Vec<u8> {
        self.says(0, &[])
    }

    /// Asserts status 1, one error with `cause` in it, and nothing on standard output.
    #[track_caller]
    pub fn fails(self, cause: &str) {
        assert!(self.err.starts_with("huff: ") && self.out.is_empty(), "{}\n{}", self.script, self.err);
        self.says(1, &[cause]);
    }
}
