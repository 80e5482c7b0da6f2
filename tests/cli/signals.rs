//! Ending by a signal.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::{MIB, Outcome, Sandbox, noise};

#[track_caller]
fn assert_ended_by(outcome: Outcome, signal: Signal) {
    assert_eq!((outcome.status.signal(), outcome.err.as_str()), (Some(signal.as_raw()), ""));
}

#[test]
fn a_signal_removes_the_temporary_file_and_spares_the_old_one() {
    let dir = Sandbox::with(b"old");
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        for args in ["", "-m static", "--live", "-x", "--format raw", "--compare"] {
            let huff = dir.start(&format!("exec huff {args} -f -o f"));
            dir.temporary(0);
            huff.signal(signal);
            assert_ended_by(huff.wait(), signal);
            assert_eq!((dir.listing().as_str(), dir.read("f")), ("f", b"old".to_vec()));
        }
    }
}

#[test]
fn so_does_every_other_signal_that_ends_a_process() {
    let dir = Sandbox::new();
    for name in "QUIT ABRT USR1 USR2 ALRM STKFLT XCPU VTALRM PROF IO PWR SYS RTMIN RTMAX".split(' ') {
        let huff = dir.start("ulimit -c 0; exec huff -o out");
        dir.temporary(0);
        let number = dir.ok_text(&format!("kill -s {name} {} && kill -l {name}", huff.id()));
        assert_eq!((huff.wait().status.signal(), dir.listing()), (number.trim().parse().ok(), String::new()), "{name}");
    }
}

#[test]
fn a_signal_ends_a_run_that_is_busy() {
    let dir = Sandbox::new();
    let huff = dir.start("exec huff -i /dev/zero -o out");
    dir.temporary(1);
    huff.signal(Signal::INT);
    assert_ended_by(huff.wait(), Signal::INT);
    assert_eq!(dir.listing(), "");
}

#[test]
fn a_signal_ends_a_batch_and_keeps_what_was_finished() {
    let dir = Sandbox::with(b"data");
    dir.ok("cp f later");
    let mut huff = dir.start("mkfifo fifo; exec 3<> fifo; exec huff -v f fifo later 2>&1");
    huff.receive(1);
    dir.temporary(0);
    huff.signal(Signal::TERM);
    assert_ended_by(huff.wait(), Signal::TERM);
    assert_eq!(dir.listing(), "f f.huf fifo later");
}

#[test]
fn a_signal_ends_a_report_that_waits_for_a_fifos_writer() {
    let dir = Sandbox::new();
    dir.ok("mkfifo fifo");
    for mode in ["--list", "--compare", "--explain"] {
        let huff = dir.start(&format!("exec huff {mode} fifo -o report"));
        dir.temporary(0);
        huff.signal(Signal::INT);
        assert_ended_by(huff.wait(), Signal::INT);
        assert_eq!(dir.listing(), "fifo");
    }
}

#[test]
fn a_signal_ends_a_run_whose_reader_has_stalled() {
    let dir = Sandbox::with(&noise(4 * MIB));
    let mut huff = dir.start("exec huff -i f");
    huff.receive(1);
    huff.signal(Signal::TERM);
    assert_ended_by(huff.wait(), Signal::TERM);
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    for (prefix, signal) in [("exec nohup", Signal::HUP), ("trap '' INT; exec", Signal::INT)] {
        let dir = Sandbox::new();
        let mut huff = dir.start(&format!("{prefix} huff -o out"));
        dir.temporary(0);
        huff.signal(signal);
        huff.send(b"still here");
        huff.finish().silent();
        assert_eq!(dir.ok("huff -dc < out"), b"still here");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_silently_by_sigpipe() {
    let dir = Sandbox::with(&noise(2 * MIB));
    dir.ok("huff f && mkfifo fifo");
    let reports = ["--list f.huf", "--compare --text a", "--explain --text a", "--generate man", "--help"];
    for args in ["-i f", "-dc f.huf f.huf", "--recover -i f.huf", "--format raw -i f"].into_iter().chain(reports) {
        // The FIFO has a reader just long enough to be opened for writing.
        assert_ended_by(dir.run(&format!("exec 3<> fifo > fifo 3<&-; exec huff {args}")), Signal::PIPE);
    }
}

#[test]
fn a_signal_ends_a_run_whose_messages_nobody_reads() {
    let dir = Sandbox::with(&noise(3 * MIB));
    dir.ok(
        "huff -1 --rm f && dd if=/dev/zero of=f.huf bs=99 seek=9999 count=1 conv=notrunc status=none && mkfifo fifo",
    );
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let fill = "exec 3<> fifo; dd if=/dev/zero of=fifo oflag=nonblock bs=4096 2> /dev/null";
        let huff = dir.start(&format!("{fill}; exec huff --recover f.huf 2> fifo"));
        dir.temporary(1);
        std::thread::sleep(std::time::Duration::from_millis(100));
        huff.signal(signal);
        assert_ended_by(huff.wait(), signal);
        assert_eq!(dir.listing(), "f.huf fifo");
    }
}
