//! The levels of several tools on the same files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::chart::{self, Step};
use crate::race::Track;

/// A tool's name, the commands that compress and extract a file to standard output, and its levels.
type Ladder = (&'static str, &'static str, &'static str, &'static [u32]);

pub fn levels(track: &Track, svg: Option<&Path>, contents: &[Vec<u8>]) -> Result<()> {
    let tools = [
        ("huff", "huff -T1 --stdout", "huff -T1 -x -i", &[4, 5, 6, 7, 8, 9][..]),
        ("zstd", "zstd --single-thread -qc", "zstd -dqc", &[1, 2, 3, 5, 7, 9, 12]),
    ];
    let ladders = climb(track, &tools, contents, 7)?;
    Ok(svg.iter().try_for_each(|path| fs::write(path, chart::draw_ladders(&ladders)))?)
}

/// What people run, with no flag, on each file by itself. Only huff then uses several cores.
pub fn defaults(track: &Track, files: &[PathBuf], contents: &[Vec<u8>]) -> Result<()> {
    let tools: [Ladder; _] = [
        ("huff", "huff --stdout", "huff -dc", &[5]),
        ("gzip", "gzip -c", "gzip -dc", &[6]),
        ("zstd", "zstd -qc", "zstd -dqc", &[3]),
        ("xz", "xz -T1 -c", "xz -dc", &[6]),
    ];
    files.iter().zip(contents).try_for_each(|(path, bytes)| {
        println!("\n{}", path.file_name().unwrap_or_default().to_string_lossy().escape_debug());
        climb(track, &tools, std::slice::from_ref(bytes), 9).map(drop)
    })
}

/// With and without a long window, on one thread and on two.
pub fn backups(track: &Track, contents: &[Vec<u8>]) -> Result<()> {
    let tools: [Ladder; _] = [
        ("huff -T1", "huff -T1 --stdout", "huff -T1 -dc", &[5, 7]),
        ("huff -T1 --long=27", "huff -T1 --long=27 --stdout", "huff -T1 -dc", &[5]),
        ("zstd -T1", "zstd --single-thread -qc", "zstd -dqc", &[3]),
        ("zstd -T1 --long=27", "zstd --single-thread --long=27 -qc", "zstd -dqc", &[1, 3]),
        ("huff -T2", "huff -T2 --stdout", "huff -T2 -dc", &[5, 7]),
        ("huff -T2 --long=27", "huff -T2 --long=27 --stdout", "huff -T2 -dc", &[5]),
        ("zstd -T2", "zstd -T2 -qc", "zstd -dqc", &[3]),
        ("zstd -T2 --long=27", "zstd -T2 --long=27 -qc", "zstd -dqc", &[1, 3]),
    ];
    climb(track, &tools, contents, 2).map(drop)
}

pub fn text(track: &Track, contents: &[Vec<u8>]) -> Result<()> {
    let tools: [Ladder; _] = [
        ("huff", "huff -T1 --stdout", "huff -T1 -x -i", &[4, 5, 7, 8, 9]),
        ("zstd", "zstd --single-thread -qc", "zstd -dqc", &[3, 9]),
        ("xz", "xz -T1 -c", "xz -T1 -dc", &[9]),
    ];
    climb(track, &tools, contents, 2).map(drop)
}

pub fn gzip(track: &Track, contents: &[Vec<u8>]) -> Result<()> {
    let tools: [Ladder; _] = [
        ("huff -T1", "huff --format gzip -T1 --stdout", "huff -dc", &[1, 2, 3, 4, 5, 6, 7, 8, 9]),
        ("igzip", "igzip -c", "igzip -dc", &[1, 3]),
        ("libdeflate-gzip", "libdeflate-gzip -c", "libdeflate-gzip -dc", &[1, 6]),
        ("gzip", "gzip -c", "gzip -dc", &[6]),
        ("huff -T2", "huff --format gzip -T2 --stdout", "huff -dc", &[5]),
        ("pigz -p2", "pigz -p2 -c", "pigz -dc", &[6]),
    ];
    let is_installed = |(_, compress, ..): &Ladder| track.run(&format!("{compress} </dev/null")).is_ok();
    climb(track, &tools.into_iter().filter(is_installed).collect::<Vec<_>>(), contents, 2).map(drop)
}

/// Measures and prints each level. Sizes are the geometric mean of the files. Speeds are taken on all files in a row.
fn climb(
    track: &Track,
    tools: &[Ladder],
    contents: &[Vec<u8>],
    rounds: usize,
) -> Result<Vec<(&'static str, Vec<Step>)>> {
    let megabytes = track.write_copies("plain", &contents.concat(), 1)?;
    (0..).zip(contents).try_for_each(|(index, bytes)| fs::write(track.path(&format!("{index}")), bytes))?;
    let (mut percents, mut commands) = (Vec::new(), Vec::new());
    for (_, compress, extract, levels) in tools {
        for level in *levels {
            let mut logarithms = 0.0;
            for (index, bytes) in contents.iter().enumerate() {
                track.run(&format!("{compress} -{level} {index} >once"))?;
                logarithms += (100.0 * track.path("once").metadata()?.len() as f64 / bytes.len() as f64).ln();
            }
            percents.push((logarithms / contents.len() as f64).exp());
            // pigz insists on its suffix, and the others do not mind it.
            let coded = format!("{}.gz", percents.len());
            track.run(&format!("{compress} -{level} plain >{coded} && {extract} {coded} | cmp - plain"))?;
            commands.extend([format!("{compress} -{level} plain"), format!("{extract} {coded}")]);
        }
    }
    let seconds = track.race(&commands, "", rounds)?;
    let mut figures = percents
        .into_iter()
        .zip(seconds.chunks(2))
        .map(|(percent, ways)| [percent, megabytes / ways[0], megabytes / ways[1]]);
    let ladders: Vec<(_, Vec<Step>)> =
        tools.iter().map(|&(name, .., levels)| (name, levels.iter().copied().zip(&mut figures).collect())).collect();
    println!("\n| level | size % | compress MB/s | extract MB/s |\n|---|--:|--:|--:|");
    for (name, steps) in &ladders {
        for (level, [percent, compress, extract]) in steps {
            println!("| {name} -{level} | {percent:.2} | {compress:.0} | {extract:.0} |");
        }
    }
    Ok(ladders)
}
