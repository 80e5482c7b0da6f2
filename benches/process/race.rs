//! Timing commands in a scratch directory.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

/// A command is not repeated once it has run so long in all.
const ENOUGH_SECONDS: f64 = 3.0;

pub struct Track {
    directory: TempDir,
}

impl Track {
    /// huff is installed in it like the other programs: a file fresh from the linker starts more slowly than a copy.
    pub fn new() -> Result<Self> {
        let directory = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
        std::fs::copy(env!("CARGO_BIN_EXE_huff"), directory.path().join("huff"))?;
        Ok(Self { directory })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    /// Writes whole copies of `bytes` until there are `least` bytes, and gives their size in MB.
    pub fn write_copies(&self, name: &str, bytes: &[u8], least: usize) -> Result<f64> {
        let (mut file, copies) = (File::create(self.path(name))?, least.div_ceil(bytes.len()));
        (0..copies).try_for_each(|_| file.write_all(bytes))?;
        file.sync_all()?;
        Ok((copies * bytes.len()) as f64 / 1e6)
    }

    /// Runs a command with its output discarded, and gives its seconds. A shell is used only where the line needs one.
    pub fn run(&self, line: &str) -> Result<f64> {
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path: Vec<PathBuf> =
            [self.directory.path().to_owned()].into_iter().chain(std::env::split_paths(&others)).collect();
        let words: Vec<&str> = match line.contains(['|', '<', '>', ';', '*', '&']) {
            true => vec!["bash", "-o", "pipefail", "-c", line],
            false => line.split(' ').collect(),
        };
        // Searching the path is not part of the time.
        let program = path.iter().map(|directory| directory.join(words[0])).find(|program| program.is_file());
        let mut command = Command::new(program.with_context(|| format!("{} is not installed", words[0]))?);
        command.args(&words[1..]).current_dir(&self.directory).env("PATH", std::env::join_paths(path)?);
        // Cargo sets it, and each library that a program loads would first be looked for there.
        command.env_remove("LD_LIBRARY_PATH");
        let started = Instant::now();
        let output = command.stdin(Stdio::null()).stdout(Stdio::null()).output()?;
        let seconds = started.elapsed().as_secs_f64();
        ensure!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr).trim());
        Ok(seconds)
    }

    /// The best seconds of each command in so many rounds. `prepare`, if not empty, runs before each and is not timed.
    pub fn race(&self, commands: &[impl AsRef<str>], prepare: &str, rounds: usize) -> Result<Vec<f64>> {
        let mut best = vec![f64::MAX; commands.len()];
        for round in 0..rounds {
            let is_due = |best: f64| round == 0 || best * (round as f64) < ENOUGH_SECONDS;
            for (command, best) in commands.iter().zip(&mut best).filter(|(_, best)| is_due(**best)) {
                if !prepare.is_empty() {
                    self.run(prepare)?;
                }
                *best = best.min(self.run(command.as_ref())?);
            }
        }
        Ok(best)
    }
}
