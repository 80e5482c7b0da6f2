//! Writes a small input of every model into the folder that is named, and its codes, for the targets that take them.

use std::io;
use std::path::PathBuf;

use fastrand::Rng;
use huffpack::internals::bits::BitWriter;
use huffpack::internals::block::{Encoder, Kernel, Level};
use huffpack::internals::static_huffman::{self, Histogram, Tree};
// Everything here is built with calls that report coverage to it.
use libfuzzer_sys as _;

#[path = "../tests/common/texts.rs"]
mod texts;

const LEN: usize = 6000;

/// The first `size` bytes of each number, from the end that is asked for.
fn words(size: usize, big_endian: bool, number: impl FnMut(usize) -> i64) -> Vec<u8> {
    let word = |number: i64| match big_endian {
        true => number.to_be_bytes()[8 - size..].to_vec(),
        false => number.to_le_bytes()[..size].to_vec(),
    };
    (0..LEN / size).map(number).flat_map(word).collect()
}

fn inputs() -> Vec<Vec<u8>> {
    let wave = |at: usize, period: f64, height: f64| (height * (at as f64 / period).sin()) as i64;
    let noise = |at: usize, bits: u32| Rng::with_seed(at as u64).i64(0..1 << bits);
    let picture = |x: usize, y: usize| wave(x, 3.0, 50.0) + wave(y, 2.0, 40.0) + noise(x, 5) + noise(x * 999 + y, 1);
    vec![
        include_bytes!("../docs/format.md")[..LEN].to_vec(),
        b"abc".repeat(LEN / 3),
        words(1, false, |at| noise(at, if noise(at / 32, 1) == 0 { 3 } else { 8 })),
        words(1, false, |at| if noise(at, 4) == 0 { noise(!at, 8) } else { 0 }),
        words(1, false, |at| picture(at % 75, at / 75)),
        words(
            1,
            false,
            |at| if at % 124 == 123 { 0 } else { picture(at % 124 / 3, at / 124) + (at % 124 % 3 * 40) as i64 },
        ),
        words(2, true, |at| 30 * picture(at % 60, at / 60)),
        words(2, false, |at| {
            wave(at / 2, 2.0, 9000.0) + wave(at / 2, 5.0, 7000.0) / (1 + at as i64 % 2) + noise(at, 2)
        }),
        words(3, false, |at| wave(at, 3.0, 4e6) + noise(at, 6)),
        words(4, false, |at| (wave(at, 0.7, 1e3) as f32 / 7e3 + noise(at, 20) as f32 / 1e9).to_bits().into()),
        words(4, true, |at| (at / 5 * (at % 5 + 1) * 7) as i64 + noise(at, 2)),
        words(8, false, |at| (1_700_000_000 + 60 * at as i64 + noise(at, 4)) * 1_000_000_000),
        words(8, false, |at| ((wave(at, 40.0, 30.0) + noise(at, 2)) as f64 / 10.0).to_bits() as i64),
        words(8, false, |at| {
            (if at % 40 == 0 { f64::NAN } else { (9 * at as i64 + noise(at, 6)) as f64 * 0.01 }).to_bits() as i64
        }),
        words(4, true, |at| ((wave(at, 99.0, 9e4) + noise(at, 4)) as f32 / 10.0).to_bits().into()),
        words(8, false, |at| (4000 * noise(at, 3) - 8 * at as i64) << 32 | 0xe890_9090),
        words(4, false, |at| 0x9400_0000 | (1000 * noise(at, 3) - at as i64) & 0x3ff_ffff),
        words(8, true, |at| (280.0 + (at as f64 / 300.0).sin()).to_bits() as i64),
        words(2, false, |at| [1, 0, -1][at % 3] * wave(at / 3, 1.0, 900.0) + [0, 1, 1][at % 3] * noise(at / 3, 6)),
        words(3, false, |at| (at / 7 * (at % 7) + (at % 7) * 70_000) as i64 + noise(at, 2)),
    ]
}

fn main() -> io::Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or(io::Error::other("name a folder"))?);
    let mut encoder = Encoder::new(Kernel::selected());
    let texts = (0..texts::TEXT_KINDS).map(|kind| texts::text(kind, 1, LEN));
    for (number, input) in inputs().into_iter().chain(texts).collect::<Vec<_>>().iter().enumerate() {
        let size = (input.len() as u16).to_le_bytes();
        let write = |target: &str, level: u8, parts: [&[u8]; 2]| {
            std::fs::create_dir_all(folder.join(target))?;
            std::fs::write(folder.join(format!("{target}/seed-{number}-{level}")), parts.concat())
        };
        for level in [1, 3, 4, 5, 7, 8, 9] {
            write("round_trip", level, [&[31, level - 1, 0], input])?;
            write("text", level, [&[level], input])?;
            let mut coded = vec![0; Encoder::room(input.len())];
            if let Some((len, _)) = encoder.encode(input, Level::new(level.into()), &mut coded) {
                write("block", level, [&size, &coded[..len]])?;
            }
        }
        let (tree, mut writer) = (Tree::with_pseudo_eof(&Histogram::of(input)), BitWriter::default());
        tree.write_header(&mut writer);
        static_huffman::Encoder::new(&tree).encode(input, &mut writer);
        write("static_huffman", 0, [&size, writer.finish()])?;
    }
    Ok(())
}
