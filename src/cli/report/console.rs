//! Standard error: messages, and the progress bar that they must not collide with.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{DecimalBytes, HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use crate::cli::files::signals;
use crate::cli::files::target::Target;
use crate::cli::files::walk::Task;
use crate::cli::plan::Plan;
use crate::cli::system::{self, Kind, Status, Stream};

/// A run that is over sooner shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);

pub struct Console {
    quiet: bool,
    /// Whether a person is watching, and no data is going to the same screen.
    pub interactive: bool,
    pub started: Instant,
    /// The bytes of all inputs, if that is known.
    total: Option<u64>,
    read: Mutex<u64>,
    bar: OnceLock<ProgressBar>,
}

/// Writes one line to standard error in one piece, so that the lines of several processes do not mix.
pub fn print_line(line: &str) {
    let mut stderr = io::stderr().lock();
    for piece in format!("{line}\n").as_bytes().chunks(system::ATOMIC_WRITE).take_while(|_| wait_for_room()) {
        _ = stderr.write_all(piece);
    }
}

/// Waits until standard error takes bytes, or gives false once a signal has come. A write that waited for a full pipe
/// or a stopped terminal would keep its thread from removing a temporary file, and so the process from ending.
fn wait_for_room() -> bool {
    const SIGNAL_CHECK: Duration = Duration::from_millis(100);
    while !signals::is_pending() {
        if system::error_stream_has_room(SIGNAL_CHECK) {
            return true;
        }
    }
    false
}

impl Console {
    pub fn new(plan: &Plan, tasks: &[Task]) -> Self {
        // What is extracted into a pipe often reaches the screen through a pager, grep or tar -t.
        let is_piped = || Status::of_stream(Stream::Output).is_ok_and(|output| output.kind == Kind::Pipe);
        let output_is_seen = || io::stdout().is_terminal() || plan.mode.extracts() && is_piped();
        let shares_screen = || {
            tasks.iter().any(|task| task.target == Target::Stdout) && output_is_seen()
                || tasks.iter().any(|task| task.path.is_none()) && io::stdin().is_terminal()
        };
        Self {
            quiet: plan.args.quiet,
            interactive: plan.mode.converts() && !plan.args.quiet && io::stderr().is_terminal() && !shares_screen(),
            started: Instant::now(),
            total: tasks.iter().map(Task::size).sum::<Option<u64>>().filter(|_| plan.args.range.is_none()),
            read: Mutex::new(0),
            bar: OnceLock::new(),
        }
    }

    pub fn error(&self, name: &str, cause: &str) {
        self.print(&format!("huff: {name}: {cause}"));
    }

    /// Something that is worth knowing, but is no failure.
    pub fn note(&self, name: &str, text: &str) {
        if !self.quiet {
            self.error(name, text);
        }
    }

    pub fn print(&self, line: &str) {
        match self.bar.get() {
            Some(bar) if wait_for_room() => bar.suspend(|| print_line(line)),
            _ => print_line(line),
        }
    }

    /// Counts bytes of input. Those who read draw the bar, so it needs no thread.
    pub fn advance(&self, bytes: u64) {
        if !self.interactive {
            return;
        }
        let mut read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        *read += bytes;
        if signals::is_pending() {
            self.clear_bar();
        } else if self.started.elapsed() >= BAR_DELAY && system::error_stream_has_room(Duration::ZERO) {
            let bar = self.bar.get_or_init(|| self.new_bar());
            bar.set_position(*read);
        }
    }

    pub fn clear_bar(&self) {
        match self.bar.get() {
            Some(bar) if wait_for_room() || system::error_stream_has_room(Duration::ZERO) => bar.finish_and_clear(),
            Some(bar) => bar.set_draw_target(ProgressDrawTarget::hidden()),
            None => {}
        }
    }

    fn new_bar(&self) -> ProgressBar {
        let colour = if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) { "" } else { ":.cyan" };
        let template = match self.total {
            Some(_) => format!(
                "{{percent:>3}}% {{wide_bar{colour}}} {{decimal_bytes}} of {{decimal_total_bytes}}, {{rate}}, {{left}} left"
            ),
            None => format!("{{spinner{colour}}} {{decimal_bytes}}, {{rate}}, {{elapsed}}"),
        };
        // indicatif's own estimates take all that was read before the bar existed for one instant's work.
        let style = ProgressStyle::with_template(&template)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .with_key("rate", write_rate)
            .with_key("left", write_time_left);
        let bar = ProgressBar::with_draw_target(self.total, ProgressDrawTarget::stderr_with_hz(10));
        bar.with_style(style).with_elapsed(self.started.elapsed())
    }
}

/// Bytes a second, over the whole run.
fn rate(state: &ProgressState) -> f64 {
    state.pos() as f64 / state.elapsed().as_secs_f64()
}

fn write_rate(state: &ProgressState, out: &mut dyn fmt::Write) {
    _ = write!(out, "{}/s", DecimalBytes(rate(state) as u64));
}

fn write_time_left(state: &ProgressState, out: &mut dyn fmt::Write) {
    let left = state.len().unwrap_or(0).saturating_sub(state.pos());
    _ = match Duration::try_from_secs_f64(left as f64 / rate(state)) {
        Ok(time) => write!(out, "{:#}", HumanDuration(time)),
        Err(_) => out.write_str("?"),
    };
}
