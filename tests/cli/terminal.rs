//! What a person at a terminal sees.

use std::fs::File;
use std::os::unix::fs::OpenOptionsExt;
use std::thread;
use std::time::{Duration, Instant};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{MIB, Running, Sandbox, noise, read_until, text};

const BAR_DELAY: Duration = Duration::from_millis(500);
const CYAN: &str = "\x1b[36m";
const ERASE_LINE: &str = "\x1b[2K";

/// A pseudo-terminal, which a script knows as `$tty`.
struct Terminal {
    screen: File,
    name: String,
    /// While nobody has the device open, reading the screen fails.
    _device: File,
}

impl Terminal {
    fn new() -> Self {
        let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
        let name = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
        let device = File::options().write(true).custom_flags(libc::O_NOCTTY).open(&name).unwrap();
        Self { screen: screen.into(), name, _device: device }
    }

    /// Starts `script` with its standard error on the terminal.
    fn start(&self, dir: &Sandbox, script: &str) -> Running {
        dir.start(&format!("tty={}; exec 2> $tty; {script}; status=$?; printf '<over>' >&2; exit $status", self.name))
    }

    #[track_caller]
    fn until(&mut self, part: &str) -> String {
        let seen = read_until(&mut self.screen, |bytes| String::from_utf8_lossy(bytes).contains(part));
        String::from_utf8_lossy(&seen).into_owned()
    }

    /// What else is shown before the script ends.
    #[track_caller]
    fn rest(&mut self) -> String {
        self.until("<over>").replace("<over>", "").replace("\r\n", "\n")
    }
}

/// The text that stays on the screen, without any bar that a slow machine drew and erased.
#[track_caller]
fn screen(dir: &Sandbox, script: &str, status: i32) -> String {
    let mut terminal = Terminal::new();
    let running = terminal.start(dir, script);
    let shown = terminal.rest();
    assert_eq!(running.finish().status.code(), Some(status), "{script}\n{shown}");
    shown.split_inclusive('\n').filter_map(|line| line.rsplit(ERASE_LINE).next()).collect()
}

/// All that is shown of a run whose reader stalls for longer than the bar's delay.
fn stalled(dir: &Sandbox, script: &str) -> String {
    let mut terminal = Terminal::new();
    let mut running = terminal.start(dir, script);
    running.receive(1);
    thread::sleep(BAR_DELAY);
    let reader = thread::spawn(|| running.finish().silent());
    let shown = terminal.rest();
    reader.join().unwrap();
    shown
}

#[test]
fn compressed_data_is_not_written_to_a_terminal_without_force() {
    let dir = Sandbox::with(b"data");
    for args in ["< f", "f -o -", "f -o $tty", "--format raw -i f"] {
        let shown = screen(&dir, &format!("huff {args} > $tty"), 1);
        assert!(
            shown.contains("compressed data is not written to a terminal") && shown.lines().count() == 1,
            "{shown}"
        );
    }
    assert!(screen(&dir, "huff -f < f > $tty", 0).contains("HUF"));
}

#[test]
fn compressed_data_is_not_read_from_a_terminal() {
    for mode in ["-x", "-t", "--list"] {
        let shown = screen(&Sandbox::new(), &format!("huff {mode} < $tty"), 1);
        assert!(shown.starts_with("huff: standard input: compressed data is not read from a terminal"), "{shown}");
    }
}

#[test]
fn a_bare_huff_prints_help() {
    let shown = screen(&Sandbox::new(), "NO_COLOR=1 huff < $tty > $tty", 2);
    assert!(shown.contains("Usage: huff [MODE]") && shown.contains("Examples:") && !shown.contains('\x1b'), "{shown}");
}

#[test]
fn a_run_ends_with_one_summary_line() {
    let dir = Sandbox::with(&text(10_000));
    for (script, start) in [("huff -c f > $tty", "f: 10.00 kB -> "), ("cp f g; huff -f f g", "2 files: 20.00 kB -> ")] {
        let shown = screen(&dir, script, 0);
        assert!(shown.starts_with(start) && shown.ends_with("B/s\n") && shown.lines().count() == 1, "{shown}");
    }
    assert_eq!(screen(&dir, "huff -qf f", 0), "");
}

#[test]
fn extracted_data_has_the_screen_to_itself() {
    let dir = Sandbox::with(b"data\n");
    assert_eq!(screen(&dir, "huff -q f; huff -dc f.huf > $tty", 0), "data\n");
    // The reader of a pipe may be a pager.
    dir.write("f", noise(4 * MIB));
    assert_eq!(stalled(&dir, "huff -qf f; huff -T1 -dc f.huf"), "");
}

#[test]
fn a_pipe_gets_a_spinner_after_half_a_second() {
    for (setting, is_coloured) in [("", true), ("NO_COLOR=1", false)] {
        let (dir, mut terminal, started) = (Sandbox::new(), Terminal::new(), Instant::now());
        let mut huff = terminal.start(&dir, &format!("{setting} huff -o out"));
        huff.send(&text(2000));
        let mut shown = terminal.until("B/s");
        assert!(started.elapsed() >= BAR_DELAY && !shown.contains('%'), "{shown:?}");
        huff.finish().silent();
        shown += &terminal.rest();
        assert_eq!(shown.contains(CYAN), is_coloured, "{shown:?}");
        assert!(shown.rsplit(ERASE_LINE).next().unwrap().starts_with("standard input: 2.00 kB -> "), "{shown:?}");
    }
}

#[test]
fn files_get_one_bar_with_a_true_rate_and_the_time_left() {
    let dir = Sandbox::with(&noise(4_000_000));
    for (inputs, megabytes) in [("f", 4.0), ("f f", 8.0)] {
        let shown = stalled(&dir, &format!("huff -T1 {inputs} -o -"));
        let (bar, after) = shown.split_once(&format!(" of {megabytes:.2} MB, ")).expect(&shown);
        assert!(bar.contains('%') && bar.contains('█') && after.contains(" left"), "{shown:?}");
        let (rate, unit) = after.split_once("/s").unwrap().0.split_once(' ').unwrap();
        let highest = megabytes / BAR_DELAY.as_secs_f64();
        assert!(unit == "kB" || unit == "MB" && rate.parse::<f64>().unwrap() <= highest, "{shown:?}");
    }
}

#[test]
fn a_long_run_is_silent_in_a_script_or_when_quiet() {
    let dir = Sandbox::with(&noise(4 * MIB));
    assert_eq!(stalled(&dir, "huff -q -T1 -i f"), "");
    assert_eq!(stalled(&dir, "huff -T1 -i f 2> errors"), "");
    assert!(dir.read("errors").is_empty());
}
