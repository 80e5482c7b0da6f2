//! Writing the blocks of a chunk.

use std::ops::Range;

use super::analysis::text::regions::{self, Region};
use super::analysis::text::{self, Modeller};
use super::analysis::{CELL, Model, Planner};
use super::calls::Calls;
use super::entropy::{self, Dropping, Slot, Trial, Writer, cost};
use super::levels::{Level, Settings};
use super::numeric::records;
use super::numeric::transform::{Choice, Transform, Transformer};
use super::shares::Shares;
use super::{matches, plane};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::kernels::{Kernel, MAX_WIDTH};

/// A block's size, transform, phase, head and tail, and a mode byte for each plane.
const MOST_OVERHEAD: usize = varint::MAX_LEN + 2 + 4 * MAX_WIDTH;

/// A chunk of up to so many bytes is short.
const SHORT_CHUNK: usize = 512 << 10;

/// Blocks that follow one another, each with its transform.
type Transformed = Vec<(Range<usize>, Choice)>;

/// Compresses chunks. It keeps only working memory from one to the next.
pub struct Encoder {
    planner: Planner,
    /// For the matches of plain blocks, whose window is the chunk.
    matches: matches::Encoder,
    models: Models,
    kernel: &'static Kernel,
}

/// What turns blocks into planes, and writes those.
struct Models {
    transformer: Transformer,
    records: records::Encoder,
    planes: plane::Encoder,
}

/// A chunk that is being written.
struct Output<'a> {
    chunk: &'a [u8],
    settings: &'static Settings,
    out: &'a mut [u8],
    written: usize,
    shares: Shares,
}

impl<'a> Output<'a> {
    fn new(chunk: &'a [u8], settings: &'static Settings, out: &'a mut [u8]) -> Self {
        Self { chunk, settings, out, written: 0, shares: Shares::default() }
    }
}

impl Writer for Encoder {
    fn forget_codes(&mut self, dropping: Dropping) {
        self.models.planes.forget_codes(dropping);
    }

    fn spares(&mut self) -> &mut Vec<Buffer> {
        self.models.planes.spares()
    }
}

impl Encoder {
    /// An encoder that runs on `kernel`.
    pub fn new(kernel: &'static Kernel) -> Self {
        let models = Models {
            transformer: Transformer::new(kernel),
            records: records::Encoder::new(kernel),
            planes: plane::Encoder::new(kernel),
        };
        Self { planner: Planner::new(kernel), matches: matches::Encoder::new(kernel), models, kernel }
    }

    /// The room that [`encode`](Self::encode) needs for a chunk of `len` bytes.
    pub const fn room(len: usize) -> usize {
        (2 * (len / CELL + 1) + 1) * MOST_OVERHEAD + entropy::coded_room(len) + records::Encoder::excess(len)
    }

    /// Writes a chunk to `out`. Gives the number of bytes and the models used, or `None` if the chunk does not shrink.
    pub fn encode(&mut self, chunk: &[u8], level: Level, out: &mut [u8]) -> Option<(usize, Shares)> {
        let settings = level.settings();
        let Some(calls) = settings.filters_calls.then(|| Calls::choose(chunk)).flatten() else {
            return self.write_blocks(Output::new(chunk, settings, out));
        };
        let (mut filtered, written) = (chunk.to_vec(), varint::write(chunk.len() as u64, out) + 1);
        calls.forward(&mut filtered);
        out[written - 1] = calls as u8;
        self.write_blocks(Output { written, ..Output::new(&filtered, settings, out) })
    }

    fn write_blocks(&mut self, mut output: Output) -> Option<(usize, Shares)> {
        let (chunk, settings, mut done) = (output.chunk, output.settings, 0);
        self.models.planes.start_chunk();
        self.matches.start_window(chunk);
        if let Some(text) = &settings.text {
            let (kernel, regions) = (self.kernel, regions::find(self.kernel, chunk).into_iter());
            for region in regions.filter(|region| text.is_exhaustive || region.is_promising(kernel, chunk)) {
                self.write_binary(done..region.range.start, &mut output);
                done = region.range.end;
                self.write_text(region, text, &mut output);
            }
        }
        self.write_binary(done..chunk.len(), &mut output);
        (output.written < chunk.len()).then_some((output.written, output.shares))
    }

    /// Writes `region` as templates and columns. Unless that clearly beats matches, the other models get their turn.
    fn write_text(&mut self, Region { range, style }: Region, text: &text::Settings, output: &mut Output) {
        let (chunk, settings, mut shares) = (output.chunk, output.settings, Shares::default());
        // One that was kept would hold the most that any text needed of each of its buffers.
        let mut modeller = Modeller::new(self.kernel);
        let (bytes, mut trial) =
            (&chunk[range.clone()], Trial::new(&mut output.out[output.written..], Self::room(range.len())));
        for style in style.candidates(text.is_exhaustive) {
            let mut found = Shares::default();
            let write = |planes: &mut plane::Encoder, out: &mut [u8]| {
                let written;
                (written, found) = modeller.write(chunk, range.clone(), style, (text, settings.planes), planes, out)?;
                Some(written)
            };
            if trial.add(&mut self.models.planes, write) {
                shares = found;
            }
        }
        let is_in_doubt = trial.written().is_none_or(|written| modeller.is_in_doubt(bytes, written, text));
        drop(modeller);
        if is_in_doubt {
            let mut found = Shares::default();
            let write = |encoder: &mut Self, out: &mut [u8]| {
                let mut output = Output::new(chunk, settings, out);
                encoder.write_binary(range, &mut output);
                found = output.shares;
                Some(output.written)
            };
            if trial.add(self, write) {
                shares = found;
            }
        }
        output.written += trial.written().unwrap_or(0);
        output.shares.add(&shares);
    }

    /// Writes `region` with the models that need no text.
    fn write_binary(&mut self, region: Range<usize>, output: &mut Output) {
        let (Self { planner, matches, models, .. }, chunk, settings) = (self, output.chunk, output.settings);
        // Neighbours with simple transforms wait for each other, since they may be planned again together.
        let mut waiting = Vec::new();
        for (block, model) in planner.plan(chunk, region, &settings.analysis) {
            let rival = || planner.cost(&chunk[block.clone()], &model);
            let parse = settings.matches.and_then(|search| matches.parse(search, chunk, block.clone(), rival));
            match parse.map_or(model, Model::Matches) {
                Model::Transform(choice) => waiting.push((block, choice)),
                model => {
                    models.write_transformed(std::mem::take(&mut waiting), planner, output);
                    if !models.write(&chunk[block.clone()], &model, output) {
                        waiting.push((block, Choice::PLAIN));
                    }
                }
            }
        }
        models.write_transformed(waiting, planner, output);
    }
}

impl Models {
    /// Writes `block` with its `model`, unless that turns out not to shrink it.
    fn write(&mut self, block: &[u8], model: &Model, output: &mut Output) -> bool {
        let (settings, len, shares) = (output.settings.planes, block.len() as u64, &mut output.shares);
        let mut trial = Trial::new(&mut output.out[output.written..], Encoder::room(block.len()));
        let is_written = match model {
            Model::Records(array) if array.cost >= len * 8 * cost::BIT => false,
            _ => trial.add(&mut self.planes, |planes, out| match model {
                Model::Transform(choice) => {
                    Some(write_block(&mut self.transformer, planes, block, *choice, settings, shares, out))
                }
                Model::Records(array) => {
                    let settings =
                        if output.chunk.len() <= SHORT_CHUNK { output.settings.short_records } else { settings };
                    let written = self.records.encode(block, &array.layout, planes, settings, block.len(), out)?;
                    shares.count(array.layout.summary(), len);
                    Some(written)
                }
                Model::Matches(parse) => {
                    shares.count("matches".to_owned(), len - parse.literal_count() as u64);
                    shares.count("literals".to_owned(), parse.literal_count() as u64);
                    let start = write_start(block, Transform::PLAIN, out);
                    Some(start + planes.encode_parsed(parse, Slot::plane(0), block, settings, &mut out[start..]))
                }
            }),
        };
        output.written += trial.written().unwrap_or(0);
        is_written
    }

    /// Writes `blocks` as they are planned, or as a second plan has them. That rests on estimates, so both are written.
    fn write_transformed(&mut self, blocks: Transformed, planner: &mut Planner, output: &mut Output) {
        let Some(((first, _), (last, _))) = blocks.first().zip(blocks.last()) else { return };
        let (region, chunk, settings) = (first.start..last.end, output.chunk, output.settings);
        let again = settings.analysis.plans_again.then(|| planner.again(chunk, region.clone()));
        let (mut trial, mut best) =
            (Trial::new(&mut output.out[output.written..], Encoder::room(region.len())), Shares::default());
        for plan in [blocks].into_iter().chain(again) {
            let (transformer, mut shares) = (&mut self.transformer, Shares::default());
            let write = |planes: &mut plane::Encoder, out: &mut [u8]| {
                Some(plan.into_iter().fold(0, |written, (block, choice)| {
                    written
                        + write_block(
                            transformer,
                            planes,
                            &chunk[block],
                            choice,
                            settings.planes,
                            &mut shares,
                            &mut out[written..],
                        )
                }))
            };
            if trial.add(&mut self.planes, write) {
                best = shares;
            }
        }
        output.written += trial.written().unwrap_or(0);
        output.shares.add(&best);
    }
}

/// Writes a block that has a simple transform.
fn write_block(
    transformer: &mut Transformer,
    planes: &mut plane::Encoder,
    block: &[u8],
    choice: Choice,
    settings: plane::Settings,
    shares: &mut Shares,
    out: &mut [u8],
) -> usize {
    let choice = if block.len() > choice.head() { choice } else { Choice::PLAIN };
    shares.count(choice.transform.to_string(), block.len() as u64);
    // The block was not worth a search. Only differences may bring out repeats that it does not have.
    let settings = plane::Settings { matches: settings.matches.filter(|_| choice.transform.reach() > 0), ..settings };
    let mut written = write_start(block, choice.transform, out);
    if choice.transform == Transform::PLAIN {
        return written + planes.encode(Slot::plane(0), block, settings, &mut out[written..]);
    }
    let body = choice.body(block);
    for bytes in [&[choice.phase as u8], &block[..choice.head()], &block[choice.phase + body.len()..]] {
        out[written..written + bytes.len()].copy_from_slice(bytes);
        written += bytes.len();
    }
    for (index, plane) in transformer.forward(choice.transform, body).enumerate() {
        written += planes.encode(Slot::plane(index), plane, settings, &mut out[written..]);
    }
    written
}

fn write_start(block: &[u8], transform: Transform, out: &mut [u8]) -> usize {
    let written = varint::write(block.len() as u64, out);
    out[written] = transform.to_byte();
    written + 1
}
