//! Choosing how one column is written: as its distinct values and their indices, or value by value.

use super::distinct::Distinct;
use super::settings::Settings;
use super::{forms, keys, numbers};
use crate::block::entropy::cost::BIT;
use crate::block::text::column::Entries;
use crate::block::text::indices::Indices;
use crate::block::text::value::{Value, room};
use crate::block::text::{Encoder, Indexing};
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, with_bytes};

/// The search for distinct values looks back after each so many, and stops unless one in so many came again.
const STAGE: usize = 2 << 10;
const RAREST_REPEAT: usize = 16;

/// What a string that has come before takes after a number.
const REPEATED_STRING: u64 = 12 * BIT;

/// For the columns of one block.
#[derive(Default)]
pub struct Chooser {
    distinct: Distinct,
    indices: Vec<u32>,
    /// The distinct values, and all values.
    listed: Entries,
    flat: Entries,
    /// The number of each distinct value that has one.
    parsed: Vec<Option<i64>>,
    numbers: numbers::Chooser,
    pub keys: keys::Chooser,
}

impl Chooser {
    /// Adds `values` to the `encoder` as a column.
    pub fn write(
        &mut self,
        kernel: &Kernel,
        text: &[u8],
        values: &[Value],
        settings: &Settings,
        encoder: &mut Encoder,
    ) {
        let (count, column) = (values.len(), encoder.columns());
        let has_repeats = with_bytes!(kernel, |ops| self.find_distinct(ops, text, values, settings.is_exhaustive));
        let mut flat_choice = None;
        if has_repeats {
            let entries = self.distinct.strings.len();
            forms::sort(kernel, text, &self.distinct.strings, &mut self.listed);
            let listed = self.choose_field(kernel, false, settings);
            let (key, codes_cost) =
                self.keys.choose(kernel, Indices { indices: &self.indices, entries }, column, settings);
            let mut is_listed = true;
            if let Some(listed) = &listed {
                self.flatten(values);
                flat_choice = self.choose_field(kernel, true, settings);
                let repeated = (self.flat.strings.len() - self.listed.strings.len()) as u64;
                let strings =
                    repeated.min(self.flat.gaps.iter().filter(|&&gap| gap > 0).count() as u64) * REPEATED_STRING;
                is_listed = flat_choice
                    .as_ref()
                    .is_none_or(|flat| listed.cost + codes_cost <= flat.cost + flat.cost / 64 + strings);
            }
            if is_listed {
                let indexing = Indexing { key, codes: &self.keys.codes, entries };
                encoder.column(count, Some(indexing), text, &self.listed, listed.map(|choice| choice.field));
                return self.keys.keep(column, entries, &mut self.indices, settings.reach);
            }
        } else {
            forms::sort(kernel, text, values, &mut self.flat);
            flat_choice = self.choose_field(kernel, true, settings);
        }
        encoder.column(count, None, text, &self.flat, flat_choice.map(|choice| choice.field));
    }

    fn choose_field(&mut self, kernel: &Kernel, is_flat: bool, settings: &Settings) -> Option<numbers::Choice> {
        let numbers = if is_flat { &self.flat.numbers } else { &self.listed.numbers };
        (!numbers.is_empty()).then(|| self.numbers.choose(kernel, numbers, settings.sampled))
    }

    /// Gives each value its index, if enough of them come again.
    #[inline(always)]
    fn find_distinct(&mut self, ops: impl Bytes, text: &[u8], values: &[Value], is_exhaustive: bool) -> bool {
        self.distinct.clear(values.len());
        self.indices.resize(values.len(), 0);
        let mut done = 0;
        for indices in self.indices.chunks_mut(STAGE) {
            self.distinct.index_all(ops, text, &values[done..], indices);
            done += indices.len();
            if !is_exhaustive && (done - self.distinct.strings.len()) * RAREST_REPEAT < done {
                return false;
            }
        }
        (done - self.distinct.strings.len()) * 4 * RAREST_REPEAT >= done
    }

    /// Makes the entries of all `values` from those of the distinct ones.
    fn flatten(&mut self, values: &[Value]) {
        let (listed, flat) = (&self.listed, &mut self.flat);
        let mut numbers = listed.numbers.iter().copied().map(Some);
        self.parsed.clear();
        listed.gaps.iter().for_each(|&gap| self.parsed.extend(numbers.by_ref().take(gap).chain([None])));
        self.parsed.extend(numbers);
        flat.form.clone_from(&listed.form);
        flat.gaps.clear();
        flat.strings.clear();
        let (numbers, mut count, mut before) = (room(&mut flat.numbers, values.len()), 0, 0);
        for (&index, value) in self.indices.iter().zip(values) {
            if let Some(number) = self.parsed[index as usize] {
                numbers[count] = number;
                count += 1;
            } else {
                flat.strings.push(*value);
                flat.gaps.push(count - std::mem::replace(&mut before, count));
            }
        }
        flat.numbers.truncate(count);
    }
}
