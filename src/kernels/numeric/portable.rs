//! The numeric primitives for any processor, in safe code.

use super::word::{Word, with_word};
use super::{Lanes, Primitives, Serial, Sweep};

pub const PRIMITIVES: Primitives =
    Primitives { running_sum, sweep: |sweep: Sweep| sweep.run(), serial: |serial: Serial| serial.run_plainly() };

fn running_sum(differences: &[u8], len: usize, lanes: Lanes, out: &mut [u8]) {
    fn run<W: Word>(differences: &[u8], width: usize, out: &mut [u8]) {
        let (differences, words) = (W::all(differences), width / W::LEN);
        let (first, out) = W::all_mut(out).split_at_mut(words);
        for (lane, mut sum) in first.iter().copied().enumerate() {
            for (record, difference) in out.chunks_exact_mut(words).zip(differences.chunks_exact(words)) {
                sum = sum.plus(difference[lane]);
                record[lane] = sum;
            }
        }
    }
    with_word!(lanes.word, run(&differences[..len], lanes.width, out));
}
