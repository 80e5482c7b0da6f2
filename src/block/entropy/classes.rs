//! Sorting the runs of a plane into classes, each of which gets a code of its own, as in bzip2.
//!
//! The first classes go by how dear a run is in the code of the whole plane, which tells quiet parts from busy
//! ones. Each further round makes a code for each class, and moves each run to the class that is cheapest for it.
//! Then neighbouring classes are joined where they do not pay for their tables. All of this is done on a sample.

use super::cost::{self, BIT};
use super::{MOST_CLASSES, RUN_OF_CLASS as RUN, sample};
use crate::kernels::{Kernel, MARGIN};
use crate::static_huffman::Histogram;

/// Prices count so many to the bit.
const PRICE_OF_BIT: u64 = 8;

/// What a class must save beyond its table, for the time that the table takes.
const PENALTY: u64 = 32 * 8 * BIT;

/// If less than one byte in so many is not the commonest, a sparse plane does better than its estimate and these.
const SPARSE: u64 = 8;

/// If one code saves less than this of a byte, several will save little.
const NOISE: u64 = BIT / 64;

/// A shorter plane has one code.
const LEAST_LEN: usize = 2 << 10;

/// How much work goes into the classes.
#[derive(Clone, Copy)]
pub struct Sorting {
    pub classes: usize,
    pub rounds: usize,
    pub sampled_runs: usize,
    /// They must save one part in so many.
    pub least_gain: u64,
}

/// What tells the class of a run.
enum Rule {
    /// The number of borders that its price is above.
    Borders(Box<[u8; 256]>, Vec<u16>),
    /// The class in which it is cheapest: the price of each byte, and of naming the class.
    Cheapest(Vec<([u8; 256], u16)>),
}

fn price(count: u64, total: u64) -> u8 {
    // A byte that was not seen is taken to come a quarter of a time.
    ((cost::log2(4 * total + 256) - cost::log2(4 * count + 1)) * PRICE_OF_BIT / BIT) as u8
}

fn prices(histogram: &Histogram) -> [u8; 256] {
    let total = histogram.total();
    histogram.counts.map(|count| price(count, total))
}

impl Rule {
    fn cheapest(classes: &[Histogram]) -> Self {
        let total = classes.iter().map(Histogram::total).sum();
        Self::Cheapest(classes.iter().map(|class| (prices(class), price(class.total(), total).into())).collect())
    }

    /// Gives each whole run of `bytes` its class.
    fn apply(&self, kernel: &Kernel, bytes: &[u8], classes: &mut Vec<u8>) {
        classes.clear();
        for piece in bytes.chunks(PIECE * RUN) {
            let mut chosen = [0u16; PIECE];
            match self {
                Self::Borders(prices, borders) => {
                    let sums = sums(kernel, prices, piece);
                    for &border in borders {
                        chosen.iter_mut().zip(sums).for_each(|(class, sum)| *class += u16::from(sum > border));
                    }
                }
                Self::Cheapest(codes) => {
                    // The class is in the low bits of the least price.
                    chosen.fill(u16::MAX);
                    for (class, (prices, naming)) in (0..).zip(codes) {
                        let offers =
                            sums(kernel, prices, piece).map(|sum| (sum + naming) * MOST_CLASSES as u16 + class);
                        chosen.iter_mut().zip(offers).for_each(|(least, offer)| *least = offer.min(*least));
                    }
                }
            }
            classes.extend(chosen[..piece.len() / RUN].iter().map(|&class| class as u8 % MOST_CLASSES as u8));
        }
    }
}

/// So many runs are priced at a time.
const PIECE: usize = 128;

/// The price of each run of `piece`. It is below 2¹³, as that of a byte is below 24 bits.
fn sums(kernel: &Kernel, prices: &[u8; 256], piece: &[u8]) -> [u16; PIECE] {
    let (mut priced, mut sums) = ([0; PIECE * RUN + MARGIN], [0; PIECE]);
    kernel.map(prices, piece, &mut priced);
    for (sum, run) in sums.iter_mut().zip(priced[..piece.len()].as_chunks::<RUN>().0) {
        *sum = run.iter().map(|&price| u32::from(price)).sum::<u32>() as u16;
    }
    sums
}

fn count(sample: &[u8], classes: &[u8]) -> Vec<Histogram> {
    let mut histograms = vec![Histogram::default(); classes.iter().max().map_or(0, |&last| usize::from(last) + 1)];
    for (run, &class) in sample.as_chunks::<RUN>().0.iter().zip(classes) {
        let counts = &mut histograms[usize::from(class)].counts;
        run.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    }
    histograms
}

/// Puts the class of each run of `plane` in `classes`, and gives their number, if more than one pay.
pub fn sort(kernel: &Kernel, plane: &[u8], how: Sorting, sample: &mut Vec<u8>, classes: &mut Vec<u8>) -> Option<usize> {
    if plane.len() < LEAST_LEN {
        return None;
    }
    sample::take::<RUN, RUN>(plane, how.sampled_runs.min(plane.len() / RUN), sample);
    let (whole, sampled) = (Histogram::of(sample), sample.len() as u64);
    let is_noise = cost::of_sample(&whole) > sampled * (8 * BIT - NOISE);
    if is_noise || whole.counts.iter().any(|&count| count > sampled - sampled / SPARSE) {
        return None;
    }
    // With its share of the plane that names the classes.
    let cost = |class: &Histogram| {
        let naming = class.total() / RUN as u64 * (cost::log2(sampled) - cost::log2(class.total()));
        let codes = cost::of_sample(class).saturating_sub(cost::sparse_gain(class)).min(class.total() * 8 * BIT);
        (codes + naming) * plane.len() as u64 / sampled + cost::of_table(class) + PENALTY
    };

    let prices = Box::new(prices(&whole));
    let priced = |piece: &[u8]| sums(kernel, &prices, piece).into_iter().take(piece.len() / RUN);
    let mut distinct: Vec<u16> = sample.chunks(PIECE * RUN).flat_map(priced).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let borders = (1..how.classes).map(|class| distinct[(distinct.len() - 1) * class / how.classes]).collect();
    let mut rule = Rule::Borders(prices, borders);
    rule.apply(kernel, sample, classes);
    let mut histograms = count(sample, classes);
    for _ in 0..how.rounds {
        rule = Rule::cheapest(&histograms);
        rule.apply(kernel, sample, classes);
        histograms = count(sample, classes);
    }

    let mut costs: Vec<u64> = histograms.iter().map(cost).collect();
    let mut at = 1;
    while at < histograms.len() {
        let mut both = histograms[at - 1].clone();
        both.add(&histograms[at]);
        let joined = cost(&both);
        if joined > costs[at - 1] + costs[at] {
            at += 1;
            continue;
        }
        (histograms[at - 1], costs[at - 1]) = (both, joined);
        histograms.remove(at);
        costs.remove(at);
        if let Rule::Borders(_, borders) = &mut rule {
            borders.remove(at - 1);
        }
    }
    let single = cost(&whole);
    if costs.iter().sum::<u64>() + single / how.least_gain >= single {
        return None;
    }

    match &mut rule {
        Rule::Borders(_, borders) => borders.truncate(histograms.len() - 1),
        Rule::Cheapest(_) => rule = Rule::cheapest(&histograms),
    }
    rule.apply(kernel, plane, classes);
    classes.resize(plane.len().div_ceil(RUN), classes[classes.len() - 1]);
    Some(histograms.len())
}
