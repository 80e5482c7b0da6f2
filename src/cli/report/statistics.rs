//! Statistics for people, and the figures that JSON shares with them.

use std::time::Duration;

use huffpack::Summary;
use indicatif::DecimalBytes;

use super::outcome::Done;
use crate::cli::files::names::counted;
use crate::cli::files::walk::Task;
use crate::cli::run::Run;

/// Coded over uncoded.
pub fn ratio(coded: u64, uncoded: u64) -> Option<f64> {
    (uncoded > 0).then(|| coded as f64 / uncoded as f64)
}

pub fn percent(ratio: Option<f64>) -> String {
    ratio.map_or_else(|| "-".to_owned(), |ratio| format!("{:.1}%", 100.0 * ratio))
}

/// Concatenated streams may differ in their methods.
pub fn method(summary: &Summary) -> Option<String> {
    match summary.methods[..] {
        [] => None,
        [method] => Some(method.to_string()),
        _ => Some("mixed".to_owned()),
    }
}

#[derive(Default)]
pub struct Totals {
    pub files: u64,
    pub chunks: u64,
    pub uncoded: u64,
    pub coded: u64,
    read: u64,
    written: u64,
}

impl Totals {
    pub fn add(&mut self, summary: &Summary) {
        self.files += 1;
        self.chunks += summary.chunks;
        self.uncoded += summary.uncoded;
        self.coded += summary.coded;
    }

    pub fn add_done(&mut self, done: &Done) {
        self.add(&done.summary);
        self.read += done.read;
        self.written += done.written;
    }

    /// The last line of a batch, unless every input has failed.
    pub fn print(&self, run: &Run) {
        let files = match run.tasks.len() as u64 {
            _ if self.files == 0 => return,
            all if all == self.files => counted(all, "file"),
            all => format!("{} of {all} files", self.files),
        };
        let (sizes, speed) = (sizes(run, self.read, self.written), speed(self.uncoded, run.console.started.elapsed()));
        run.console.print(&format!("{files}: {sizes}, {speed}"));
    }
}

pub fn print_one(run: &Run, task: &Task, done: &Done, time: Duration) {
    let (summary, mut parts) = (&done.summary, vec![sizes(run, done.read, done.written)]);
    if run.plan.args.verbose {
        parts.extend(done.method.clone());
        parts.extend(summary.symbols().map(|symbols| counted(symbols as u64, "distinct symbol")));
    }
    parts.push(speed(summary.uncoded, time));
    let mut text = format!("{}: {}", task.name(), parts.join(", "));
    let transforms = summary.transforms.described();
    if run.plan.args.verbose && !transforms.is_empty() {
        let stored = summary.uncoded - transforms.iter().map(|(_, bytes)| bytes).sum::<u64>();
        let shares = transforms.into_iter().chain((stored > 0).then(|| ("stored".to_owned(), stored)));
        // The last few bytes of a file are often a block of their own, and would show as 0.0%.
        let shares = shares.filter(|&(_, bytes)| bytes >= summary.uncoded / 2000);
        let shares: Vec<_> =
            shares.map(|(name, bytes)| format!("{} {name}", percent(ratio(bytes, summary.uncoded)))).collect();
        text += &format!("\n  transforms: {}", shares.join("; "));
    }
    if run.tasks.len() == 1 {
        run.console.clear_bar();
    }
    run.console.print(&text);
}

fn sizes(run: &Run, from: u64, to: u64) -> String {
    // For --recompress, the ratio is that of the new archive to the old.
    let (uncoded, coded) = if run.plan.mode.encoding().is_some() { (from, to) } else { (to, from) };
    let sizes = match run.plan.args.verbose {
        true => format!("{from} -> {}", counted(to, "byte")),
        false => format!("{} -> {}", DecimalBytes(from), DecimalBytes(to)),
    };
    // A range has no ratio, since most of the archive was passed over.
    // It is rounded first, so that ratio and saving add up and no saving is a negative zero.
    match ratio(coded, uncoded).filter(|_| run.plan.args.range.is_none()).map(|ratio| (1000.0 * ratio).round() / 1000.0)
    {
        Some(ratio) => format!("{sizes} (ratio {}, saving {})", percent(Some(ratio)), percent(Some(1.0 - ratio))),
        None => sizes,
    }
}

fn speed(bytes: u64, time: Duration) -> String {
    let seconds = time.as_secs_f64();
    format!("{seconds:.3} s, {}/s", DecimalBytes((bytes as f64 / seconds) as u64))
}
