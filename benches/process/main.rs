//! The `huff` command beside other commands, as whole processes. It needs zstd, lz4, pigz, gzip and bash.
//!
//!     cargo bench --bench process -- [--only PART]... [--chart SVG] [--ladders SVG] FILE...
//!
//! Inputs are in the page cache. The commands take turns, and the best time of each counts. Where an input is made
//! of copies, huff runs with `--long=0`, so that it does not find them.

mod chart;
mod ladders;
mod race;
mod specialists;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use chart::Row;
use clap::{Parser, ValueEnum};
use race::Track;

/// Name, and the commands that compress and extract a file to standard output. Each uses all cores where it can.
const TOOLS: [[&str; 3]; 4] = [
    ["huff", "huff --long=0 -i", "huff -x -i"],
    ["zstd -1", "zstd -1 -T0 -qc", "zstd -dqc"],
    ["lz4", "lz4 -qc", "lz4 -dqc"],
    ["pigz -H", "pigz -H -c", "pigz -dc"],
];

#[derive(Parser)]
struct Args {
    files: Vec<PathBuf>,
    /// The parts to run, instead of all
    #[arg(long)]
    only: Vec<Part>,
    /// Where to draw the figures of the `files` part
    #[arg(long)]
    chart: Option<PathBuf>,
    /// Where to draw the figures of the `levels` part
    #[arg(long)]
    ladders: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// Size and speed on each file, with the output discarded
    Files,
    /// The levels of huff and zstd that find repeated strings, on one thread
    Levels,
    /// huff, gzip, zstd and xz at their defaults, on each file
    Defaults,
    /// huff and zstd with and without a long window, for large files with far repeats
    Backups,
    /// The levels of huff that store text as columns, beside the last that does not, zstd and xz, on one thread
    Text,
    /// The levels of `--format gzip`, and those of the other writers of gzip that are installed
    Gzip,
    /// flac on each WAV file, and cjxl on each PGM or PPM file, on one thread
    Specialists,
    /// File to file and pipe to pipe, with cat and cp as the limits
    Paths,
    /// Many small files, and one
    Small,
    /// A range at the end of a large archive
    Range,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if args.files.is_empty() {
        println!("nothing to measure; name some files: cargo bench --bench process -- FILE...");
        return Ok(());
    }
    let read = |path: &PathBuf| fs::read(path).with_context(|| path.display().to_string());
    let contents = args.files.iter().map(read).collect::<Result<Vec<_>>>()?;
    ensure!(contents.iter().all(|bytes| !bytes.is_empty()), "a file is empty");
    for &part in Part::value_variants().iter().filter(|part| args.only.is_empty() || args.only.contains(part)) {
        let track = Track::new()?;
        match part {
            Part::Files => files(&track, &args, &contents)?,
            Part::Levels => ladders::levels(&track, args.ladders.as_deref(), &contents)?,
            Part::Defaults => ladders::defaults(&track, &args.files, &contents)?,
            Part::Backups => ladders::backups(&track, &contents)?,
            Part::Text => ladders::text(&track, &contents)?,
            Part::Gzip => ladders::gzip(&track, &contents)?,
            Part::Specialists => specialists::compare(&track, &args.files)?,
            Part::Paths => paths(&track, &contents.concat())?,
            Part::Small => small(&track, &contents.concat())?,
            Part::Range => range(&track, &contents.concat())?,
        }
    }
    Ok(())
}

/// Sizes are those of the file itself. Speeds are taken on 64 MB of copies, so that starting a process counts little.
fn files(track: &Track, args: &Args, contents: &[Vec<u8>]) -> Result<()> {
    println!("\n| file | tool | size % | compress MB/s | extract MB/s |\n|---|---|--:|--:|--:|");
    let mut rows: Vec<Row> = Vec::new();
    for (path, bytes) in args.files.iter().zip(contents) {
        fs::write(track.path("once"), bytes)?;
        let megabytes = track.write_copies("plain", bytes, 64_000_000)?;
        let (mut percents, mut commands) = (Vec::new(), Vec::new());
        for (index, [_, compress, extract]) in TOOLS.iter().enumerate() {
            // pigz insists on its suffix, and the others do not mind it.
            track.run(&format!("{compress} once >once.gz && {compress} plain >{index}.gz"))?;
            track.run(&format!("{extract} {index}.gz | cmp - plain && sync"))?;
            percents.push(100.0 * track.path("once.gz").metadata()?.len() as f64 / bytes.len() as f64);
            commands.extend([format!("{compress} plain"), format!("{extract} {index}.gz")]);
        }
        let seconds = track.race(&commands, "", 5)?;
        let figures = percents.into_iter().zip(seconds.chunks(2));
        let figures: Vec<_> =
            figures.map(|(percent, ways)| [percent, megabytes / ways[0], megabytes / ways[1]]).collect();
        let name = path.file_name().unwrap_or_default().to_string_lossy().escape_debug().to_string();
        for ([tool, ..], [percent, compress, extract]) in TOOLS.iter().zip(&figures) {
            println!("| {name} | {tool} | {percent:.1} | {compress:.0} | {extract:.0} |");
        }
        rows.push((name, figures));
    }
    Ok(args.chart.iter().try_for_each(|path| fs::write(path, chart::draw(&TOOLS.map(|[name, ..]| name), &rows)))?)
}

fn paths(track: &Track, bytes: &[u8]) -> Result<()> {
    let megabytes = track.write_copies("plain", bytes, 400_000_000)?;
    println!("\n| MB/s | compress, file to file | extract | compress, pipe to pipe | extract |\n|---|--:|--:|--:|--:|");
    let tools = [["cat", "cat", "cat"], ["huff", "huff --long=0", "huff -x"], TOOLS[1], TOOLS[2]];
    let mut commands = Vec::new();
    for (index, [_, compress, extract]) in tools.iter().enumerate() {
        track.run(&format!("{compress} <plain >{index} && sync"))?;
        let ways = [(compress, "plain".to_owned()), (extract, index.to_string())];
        commands.extend(ways.iter().map(|(command, input)| format!("{command} <{input} >out")));
        commands.extend(ways.iter().map(|(command, input)| format!("cat {input} | {command} | cat")));
    }
    for ([name, ..], seconds) in tools.iter().zip(track.race(&commands, "rm -f out", 5)?.chunks(4)) {
        let speeds: Vec<String> = seconds.iter().map(|seconds| format!("{:.0}", megabytes / seconds)).collect();
        println!("| {name} | {} |", speeds.join(" | "));
    }
    // huff allocates a file that it creates itself ahead of the writes, and one behind a redirection not.
    track.run("huff --long=0 plain && sync")?;
    let named =
        track.race(&["cp plain out", "huff --long=0 plain -o out", "huff -x plain.huf -o out"], "rm -f out", 15)?;
    let beside_cp = |job, seconds| (job, "cp", vec![seconds, named[0]]);
    print_times(&[beside_cp("compressing to a new file", named[1]), beside_cp("extracting to a new file", named[2])]);
    Ok(())
}

fn small(track: &Track, bytes: &[u8]) -> Result<()> {
    ensure!(bytes.len() >= 50_000, "the small files are cut from at least 50 KB");
    let mut random = fastrand::Rng::with_seed(0);
    fs::create_dir(track.path("many"))?;
    for index in 0..5000 {
        let len = random.usize(4000..=50_000);
        fs::write(track.path(&format!("many/{index}")), &bytes[random.usize(..=bytes.len() - len)..][..len])?;
    }
    fs::write(track.path("one"), &bytes[..4000])?;
    let many = track.race(&["huff -r many", "zstd -1 -qr many"], "find many -name '*.*' -delete; sync", 7)?;
    let one = track.race(&["huff one", "gzip -k one"], "rm -f one.*", 300)?;
    print_times(&[("5,000 files of 4 to 50 KB", "zstd -1 -r", many), ("one file of 4 KB", "gzip -k", one)]);
    Ok(())
}

fn range(track: &Track, bytes: &[u8]) -> Result<()> {
    let mut megabytes = track.write_copies("plain", bytes, 1_000_000_000)?;
    // More of the same is added until the archive, and not only its content, has 2 GB.
    track.run("huff --long=0 -i plain >part && rm plain")?;
    let copies = 2_000_000_000u64.div_ceil(track.path("part").metadata()?.len()).min(8);
    track.run(&format!("for _ in $(seq {copies}); do cat part; done >large && rm part && sync"))?;
    megabytes *= copies as f64;
    let last = format!("huff -x -i large --range {:.0}:1M", megabytes * 1e6 - f64::from(1 << 20));
    let job = format!("the last MiB of an archive of {:.1} GB", track.path("large").metadata()?.len() as f64 / 1e9);
    print_times(&[(&job, "extracting it all", track.race(&[last.as_str(), "huff -x -i large"], "", 3)?)]);
    Ok(())
}

fn print_times(jobs: &[(&str, &str, Vec<f64>)]) {
    println!("\n| job | huff ms | beside | its ms | ratio |\n|---|--:|---|--:|--:|");
    for (job, peer, seconds) in jobs {
        let [ours, theirs] = [seconds[0] * 1e3, seconds[1] * 1e3];
        println!("| {job} | {ours:.2} | {peer} | {theirs:.2} | {:.3} |", ours / theirs);
    }
}
