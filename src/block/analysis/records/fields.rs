//! Choosing each field's predictor and references, by trying them on [`Patches`].

use std::array::from_fn;

use super::Settings;
use super::decimals;
use super::fit::{self, Products};
use super::patches::{INSIDE, Patches, RUN};
use super::values::Words;
use crate::block::entropy::cost::BIT;
use crate::block::numeric::records::linear::Shape;
use crate::block::numeric::records::mix::{self, Reference, WHOLE};
use crate::block::numeric::records::predictor::{self, Predictor};
use crate::block::numeric::records::values::Values;
use crate::block::numeric::records::{Field, width};
use crate::kernels::{Rows, SEGMENT_UNIT, WEIGHT_BITS, Word, with_word};

/// What a plane that is not constant takes for its mode and its table.
const PLANE_OVERHEAD: u64 = 80 * 8 * BIT;

/// What an entry of a dictionary takes, for each of its bytes.
const ENTRY_BYTE: u64 = 4 * BIT;

/// A linear filter is fitted to about so many numbers, and a signal has at least eight times so many.
const SEGMENT: usize = 4096;
const SHORTEST_SEGMENT: usize = 256;

/// A reference is tried if it leaves less than this share of the squares, and a second if it does so again.
const MOST_LEFT: f64 = 0.93;

/// No more words than this are the colours of a pixel, or the like.
const MOST_COLOURS: usize = 4;

/// A predictor, and the bits that it leaves of a number.
#[derive(Clone, Copy)]
struct Trial {
    predictor: Predictor,
    cost: u64,
}

struct Trials<'a> {
    patches: &'a Patches,
    settings: &'a Settings,
    row: Option<usize>,
    count: usize,
    is_pixel: bool,
}

/// Completes the `fields` of `records`, which have their values, and gives the cost of a record.
pub fn choose(
    patches: &mut Patches,
    records: &[u8],
    words: Vec<Field>,
    row: Option<usize>,
    settings: &Settings,
) -> (Vec<Field>, u64) {
    patches.take(records, &words, row, settings.sample);
    let (width, word_count) = (width(&words), words.len());
    let count = records.len() / width;
    let (mut fields, mut costs, mut offset) = (Vec::new(), Vec::new(), 0);
    let trials = Trials { patches, settings, row, count, is_pixel: word_count <= MOST_COLOURS };
    for (index, field) in words.into_iter().enumerate() {
        let best = trials.best(patches.columns.numbers(index), field.number_len(), false);
        let size = field.size;
        let cost = best.cost
            + match &field.values {
                Values::Dictionary(entries) => entries.len() as u64 * ENTRY_BYTE / count as u64,
                &Values::Quotients(quotient) => {
                    let sample = Words::at(records, offset, width, &field).sample(settings.sample / 4);
                    decimals::cost_of_corrections(quotient, &sample, size)
                }
                Values::Plain | Values::Scaled(_) => 0,
            };
        // The bytes of a float, or of a word that was misjudged, may each be better off with a predictor of their own.
        let is_doubtful = size > 1 && matches!(best.predictor, Predictor::None | Predictor::LEFT);
        let bytes: Vec<Trial> =
            (offset..offset + size).filter(|_| is_doubtful).map(|byte| trials.of_byte(byte, width)).collect();
        if is_doubtful && bytes.iter().map(|byte| byte.cost).sum::<u64>() < cost {
            fields.extend(bytes.iter().map(|byte| Field { predictor: byte.predictor, ..Field::plain(1, false) }));
            costs.extend(bytes.iter().map(|byte| byte.cost));
        } else {
            fields.push(Field { predictor: best.predictor, ..field });
            costs.push(cost);
        }
        offset += size;
    }
    if fields.len() > word_count {
        patches.split(&fields);
    }
    let trials = Trials { patches, settings, row, count, is_pixel: word_count <= MOST_COLOURS };
    for index in 1..fields.len() {
        if let Some((references, trial)) = trials.mixed(&fields[..=index], costs[index]) {
            (fields[index].references, fields[index].predictor, costs[index]) =
                (references, trial.predictor, trial.cost);
        }
    }
    for field in &mut fields {
        field.may_repeat = match field.predictor {
            // Each segment has a filter of its own, so not even a signal that repeats has residuals that do.
            Predictor::Linear(_) => false,
            // What repeats there is mostly the zeros of a background, which a sparse plane takes in far less time.
            Predictor::Rows(_) => settings.is_exhaustive,
            Predictor::None | Predictor::Differences(_) => true,
        };
    }
    let planes = costs.iter().map(|cost| cost.div_ceil(6 * BIT)).sum::<u64>();
    (fields, costs.iter().sum::<u64>() + planes * PLANE_OVERHEAD / count as u64)
}

/// Sizes the segments of linear filters so that `count` numbers keep all of a decoder's lanes busy.
pub fn fit_segments(fields: &mut [Field], count: usize) {
    // More segments cost more coefficients, so a short column fills only the lanes of a narrow vector.
    let lanes = if count >= 8 * SEGMENT { 16 } else { 8 };
    for field in fields {
        if let Predictor::Linear(shape) = &mut field.predictor {
            // An odd multiple keeps the lanes on different cache sets.
            let segments = lanes * (count / (lanes * SEGMENT)).max(1);
            shape.segment = (count.div_ceil(segments).div_ceil(4 * SEGMENT_UNIT) | 1) * 4 * SEGMENT_UNIT;
            // Short segments have few coefficients that pay.
            shape.order = shape.order.min((shape.segment / 128).next_power_of_two().max(8));
        }
    }
}

/// The one of so many equal `channels` that starts a record. The channel before it belongs to another moment, and so
/// says more of it one record later.
pub fn first_channel(patches: &Patches, channels: usize) -> usize {
    let len = patches.columns.numbers(0).len() / patches.len;
    let bends: Vec<Vec<f32>> = (0..channels).map(|channel| bends(patches.columns.numbers(channel), len)).collect();
    // The words in the order of memory, around the channels of one record.
    let at = |place: usize| match place / channels {
        0 => fit::delayed(&bends[place], 2),
        1 => fit::delayed(&bends[place - channels], 1),
        _ => bends[place % channels].clone(),
    };
    let judge = |channel: usize| {
        let here = channels + channel;
        let series = [here, here - 1, here - 2, here + channels - 1].map(at);
        let products = Products::of(patches.kernel, &series.each_ref().map(Vec::as_slice));
        let explained = if channels > 2 { 1.0 - products.solve([1, 2]).1 } else { 0.0 };
        (products.solve([1]).1 - products.solve([3]).1, explained)
    };
    // A border also parts the two channels after it from those before it, and loses what those explain.
    let judged: Vec<(f64, f64)> = (0..channels).map(judge).collect();
    let merit = |channel: usize| judged[channel].0 - judged[channel].1 - judged[(channel + 1) % channels].1;
    (0..channels).max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(0)
}

/// Each of `numbers` of `len` bytes less the one before.
fn steps(numbers: &[u8], len: usize) -> Vec<f32> {
    [vec![0.0], fit::differences(len, &numbers[len..], numbers)].concat()
}

/// The differences of the [`steps`], which are about what a good predictor leaves.
fn bends(numbers: &[u8], len: usize) -> Vec<f32> {
    let steps = steps(numbers, len);
    steps.iter().zip(fit::delayed(&steps, 1)).map(|(step, before)| step - before).collect()
}

impl Trials<'_> {
    /// The best predictor for `numbers` of `len` bytes, given the time that each takes.
    fn best(&self, numbers: &[u8], len: usize, is_mixed: bool) -> Trial {
        let mut best = self.simple(numbers, len, is_mixed);
        if best.cost == 0 {
            return best;
        }
        let (noise, penalty) = (self.noise(best.cost), self.settings.penalty);
        let (mut handicap, repeated) =
            (0, (best.predictor == Predictor::LEFT && len >= 4).then(|| self.repeated(numbers, len)));
        let mut consider = |trial: Option<Trial>, penalty: u64| {
            let beats = |trial: &Trial| trial.cost + noise + penalty < best.cost + handicap;
            if let Some(trial) = trial.filter(beats) {
                (best, handicap) = (trial, noise + penalty);
            }
        };
        consider(repeated, 4 * penalty);
        consider(self.rows(numbers, len, false), penalty);
        // Weights cost most where a vector holds most numbers.
        consider(self.rows(numbers, len, true), penalty * if len == 1 { 4 } else { 2 });
        // Filters that are fitted to a few runs of an image promise more than those of whole segments keep.
        consider(self.linear(numbers, len), 2 * penalty + if self.row.is_some() { BIT / 5 } else { 0 });
        best
    }

    /// By how much chance may move a `cost`. The more values the bytes have, the less the sample says of each.
    fn noise(&self, cost: u64) -> u64 {
        cost.min(8 * BIT) * 6 / self.patches.len as u64
    }

    /// The better of no predictor and the one to the left.
    fn simple(&self, numbers: &[u8], len: usize, is_mixed: bool) -> Trial {
        let none = Trial { predictor: Predictor::None, cost: self.patches.cost(numbers, len, is_mixed) };
        let left = if none.cost == 0 { none } else { self.run(Predictor::LEFT, numbers, len) };
        if left.cost + left.cost / 128 < none.cost { left } else { none }
    }

    /// The same for one `byte` of records of `width` bytes.
    fn of_byte(&self, byte: usize, width: usize) -> Trial {
        self.simple(&self.patches.records[byte..].iter().step_by(width).copied().collect::<Vec<u8>>(), 1, false)
    }

    fn run(&self, predictor: Predictor, numbers: &[u8], len: usize) -> Trial {
        let mut residuals = vec![0; numbers.len()];
        predictor.subtract(self.patches.kernel, len, numbers, &mut residuals);
        Trial { predictor, cost: self.patches.cost(&residuals, len, true) }
    }

    /// Differences of differences, for as long as they shrink. They suit what is smooth to more digits than a filter has.
    fn repeated(&self, numbers: &[u8], len: usize) -> Trial {
        let (mut residuals, mut best) = (numbers.to_vec(), Trial { predictor: Predictor::LEFT, cost: u64::MAX });
        predictor::subtract_again(self.patches.kernel, len, &mut residuals);
        for times in 2..=INSIDE.start {
            predictor::subtract_again(self.patches.kernel, len, &mut residuals);
            let cost = self.patches.cost(&residuals, len, true);
            if cost >= best.cost.saturating_sub(self.settings.penalty) {
                break;
            }
            best = Trial { predictor: Predictor::Differences(times), cost };
        }
        best
    }

    fn rows(&self, numbers: &[u8], len: usize, is_weighted: bool) -> Option<Trial> {
        let row = self.row.filter(|_| len <= 4)?;
        let weights = is_weighted.then(|| {
            let (above, here) = numbers.split_at(self.patches.above * len);
            let left = &numbers[above.len() - len..];
            let above_left = [&above[..len], above].concat();
            let slopes =
                [here, left, &above_left, &numbers[len..]].map(|numbers| fit::differences(len, numbers, above));
            let products = Products::of(self.patches.kernel, &slopes.each_ref().map(Vec::as_slice));
            products.solve([1, 2, 3]).0.map(|weight| fit::rounded(weight, 1 << WEIGHT_BITS))
        });
        let trial = self.run(Predictor::Rows(Rows { len: self.patches.above, weights }), numbers, len);
        Some(Trial { predictor: Predictor::Rows(Rows { len: row, weights }), ..trial })
    }

    /// A short filter for each group of runs stands for the longer ones that are fitted to each segment.
    fn linear(&self, numbers: &[u8], len: usize) -> Option<Trial> {
        const ORDER: usize = INSIDE.start - 1;
        const GROUP: usize = 8 * RUN;
        fn store<W: Word>(values: &[f32], out: &mut [u8]) {
            W::all_mut(out)
                .iter_mut()
                .zip(values)
                .for_each(|(out, value)| *out = W::wrap((value + 0.5f32.copysign(*value)) as i64));
        }
        if !matches!(len, 2 | 4) || self.count < 8 * SHORTEST_SEGMENT {
            return None;
        }
        let skipped = self.patches.above * len;
        let mut steps = steps(&numbers[skipped..], len);
        // The history has room for steps twice as large as the sample's.
        let largest =
            steps.chunks(RUN).flat_map(|run| &run[INSIDE]).fold(0, |largest, step| largest | step.abs() as u32);
        let shift = if len == 2 { 0 } else { (u32::BITS - largest.leading_zeros()).saturating_sub(14).min(16) };
        let (padded, mut least_left) = ([&[0.0; ORDER][..], &steps].concat(), 1f64);
        for (at, steps) in (ORDER..).step_by(GROUP).zip(steps.chunks_mut(GROUP)) {
            let series: [&[f32]; ORDER + 1] = from_fn(|lag| &padded[at - lag..][..steps.len()]);
            let (weights, left) = Products::of(self.patches.kernel, &series).solve::<ORDER>(from_fn(|lag| lag + 1));
            for (weight, earlier) in weights.iter().zip(&series[1..]) {
                steps.iter_mut().zip(*earlier).for_each(|(step, earlier)| *step -= *weight as f32 * earlier);
            }
            least_left = least_left.min(left);
        }
        if least_left > MOST_LEFT {
            return None;
        }
        let mut residuals = vec![0; numbers.len()];
        with_word!(len, store(&steps, &mut residuals[skipped..]));
        // No residual is much smaller than what the history drops.
        let cost = self.patches.cost(&residuals, len, true).max(u64::from(shift + 1) * BIT);
        Some(Trial {
            predictor: Predictor::Linear(Shape { order: self.settings.order, segment: SEGMENT, shift }),
            cost,
        })
    }

    /// References for the last of `fields`, if they bring it below `cost`.
    fn mixed(&self, fields: &[Field], cost: u64) -> Option<(Vec<Reference>, Trial)> {
        let (index, columns) = (fields.len() - 1, &self.patches.columns);
        let (len, numbers) = (fields[index].number_len(), columns.numbers(index));
        let is_alike = |back: &usize| fields[index - back].number_len() == len;
        let backs: Vec<usize> = (1..=index.min(self.settings.reach)).filter(is_alike).collect();
        if backs.is_empty() || (len == 1 && !self.is_pixel && !self.settings.is_exhaustive) || cost < BIT / 2 {
            return None;
        }
        // Only a whole weight is blind to whether numbers are signed, and a byte's sign changes all the time.
        let wholes = backs.iter().take(if self.is_pixel { 2 } else { 0 });
        let mut candidates: Vec<_> = wholes.map(|&back| vec![Reference { back, weight: WHOLE }]).collect();
        if len <= 4 && (len > 1 || !self.is_pixel) {
            candidates.extend(self.fitted(index, len, &backs).into_iter().flatten());
            candidates.dedup();
        }
        let mut mixed = vec![0; numbers.len()];
        let mut mix = |references: &[Reference]| {
            mix::subtract(self.patches.kernel, references, columns.before(index), len, numbers, &mut mixed);
            mixed.clone()
        };
        let rough = |(_, mixed): &(_, Vec<u8>)| self.run(Predictor::LEFT, mixed, len).cost;
        let (references, mixed) = candidates
            .into_iter()
            .map(|references: Vec<_>| (references.clone(), mix(&references)))
            .min_by_key(rough)?;
        let trial = self.best(&mixed, len, true);
        (trial.cost + self.noise(cost) + self.settings.penalty < cost).then_some((references, trial))
    }

    /// The references that least squares suggest for the field at `index`, among those that are `backs` before it.
    fn fitted(&self, index: usize, len: usize, backs: &[usize]) -> Option<Vec<Vec<Reference>>> {
        let columns = &self.patches.columns;
        let bends_of = |back: &usize| bends(&columns.numbers(index - back)[self.patches.above * len..], len);
        let series: Vec<Vec<f32>> = [0].iter().chain(backs).map(bends_of).collect();
        let products = Products::of(self.patches.kernel, &series.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let inputs = || 1..series.len();
        let (first, ([weight], left)) =
            inputs().map(|a| (a, products.solve([a]))).min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        if left > MOST_LEFT {
            return None;
        }
        let reference =
            |input: usize, weight: f64| Reference { back: backs[input - 1], weight: fit::rounded(weight, WHOLE) };
        let pairs =
            inputs().flat_map(|a| (a + 1..series.len()).map(move |b| [a, b])).map(|pair| (pair, products.solve(pair)));
        let pair = pairs.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).filter(|(_, (_, less))| *less < left * MOST_LEFT);
        let fitted =
            pair.map_or(vec![reference(first, weight)], |([a, b], ([x, y], _))| vec![reference(a, x), reference(b, y)]);
        let whole = (weight > 0.4).then(|| vec![reference(first, 1.0)]);
        Some(whole.into_iter().chain((len > 1).then_some(fitted)).collect())
    }
}
