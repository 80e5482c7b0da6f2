//! Writing the blocks of a chunk.

use std::ops::Range;

use super::analysis::{CELL, Model, Planner, Planning};
use super::entropy::{self, Slot, cost};
use super::levels::{Level, Settings};
use super::matches;
use super::numeric::records;
use super::numeric::transform::{Choice, Shares, Transform, Transformer};
use super::plane::{self, Care};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::kernels::{Kernel, MAX_WIDTH};

/// A block's size, transform, phase, head and tail, and a mode byte for each plane.
const MOST_OVERHEAD: usize = varint::MAX_LEN + 2 + 4 * MAX_WIDTH;

/// Blocks that follow one another, each with its transform.
type Transformed = Vec<(Range<usize>, Choice)>;

/// Compresses chunks. It keeps only working memory from one to the next.
pub struct Encoder {
    planner: Planner,
    transformer: Transformer,
    records: records::Encoder,
    /// For the matches of plain blocks, whose window is the chunk.
    matches: matches::Encoder,
    planes: plane::Encoder,
    spare: Buffer,
}

impl Encoder {
    /// An encoder that runs on `kernel`.
    pub fn new(kernel: &'static Kernel) -> Self {
        Self {
            planner: Planner::new(kernel),
            transformer: Transformer::new(kernel),
            records: records::Encoder::new(kernel),
            matches: matches::Encoder::new(kernel),
            planes: plane::Encoder::new(kernel),
            spare: Buffer::default(),
        }
    }

    /// The room that [`encode`](Self::encode) needs for a chunk of `len` bytes.
    pub const fn room(len: usize) -> usize {
        2 * (len / CELL + 1) * MOST_OVERHEAD + entropy::coded_room(len) + records::Encoder::excess(len)
    }

    /// Writes a chunk to `out`. Gives the number of bytes and the models used, or `None` if the chunk does not shrink.
    pub fn encode(&mut self, chunk: &[u8], level: Level, out: &mut [u8]) -> Option<(usize, Shares)> {
        let settings = level.settings();
        let (mut written, mut shares, mut waiting) = (0, Shares::default(), Vec::new());
        self.planes.forget_codes();
        self.matches.start_window(chunk);
        for (block, model) in self.planner.plan(chunk, settings.planning, settings.records.as_ref()) {
            let bytes = &chunk[block.clone()];
            let rival = || self.planner.cost(bytes, &model);
            let matched = settings.search.is_some_and(|search| self.matches.pays(search, chunk, block.clone(), rival));
            if !matched && let Model::Transform(choice) = model {
                waiting.push((block, choice));
                continue;
            }
            written +=
                self.write_stretch(chunk, std::mem::take(&mut waiting), settings, &mut shares, &mut out[written..]);
            let out = &mut out[written..];
            if matched {
                written += self.write_matched(bytes, settings.care, &mut shares, out);
            } else if let Model::Records(found) = model
                && found.cost < bytes.len() as u64 * 8 * cost::BIT
                && let Some(len) = self.records.encode(bytes, &found.layout, &mut self.planes, settings.care, out)
            {
                shares.count(found.layout.summary(), bytes.len() as u64);
                written += len;
            } else {
                waiting.push((block, Choice::PLAIN));
            }
        }
        written += self.write_stretch(chunk, waiting, settings, &mut shares, &mut out[written..]);
        (written < chunk.len()).then_some((written, shares))
    }

    fn write_matched(&mut self, block: &[u8], care: Care, shares: &mut Shares, out: &mut [u8]) -> usize {
        let literals = self.matches.literal_count();
        shares.count("matches".to_owned(), (block.len() - literals) as u64);
        shares.count("literals".to_owned(), literals as u64);
        let written = write_start(block, Transform::PLAIN, out);
        written + self.planes.encode_found(&self.matches, Slot::plane(0), block, care, &mut out[written..])
    }

    /// Writes `blocks` as they are planned, or as a thorough plan has them.
    fn write_stretch(
        &mut self,
        chunk: &[u8],
        blocks: Transformed,
        settings: &Settings,
        shares: &mut Shares,
        out: &mut [u8],
    ) -> usize {
        let Some(((first, _), (last, _))) = blocks.first().zip(blocks.last()) else { return 0 };
        let stretch = first.start..last.end;
        let (mut written, mut used) = self.write_blocks(chunk, blocks, settings.care, out);
        if settings.planning == Planning::Thorough {
            // That plan rests on estimates, so it has to beat the quick one in fact. Neither may use the other's codes.
            let (mut spare, room) = (std::mem::take(&mut self.spare), Self::room(stretch.len()));
            let blocks = self.planner.again(chunk, stretch, &mut self.transformer);
            self.planes.forget_codes();
            let planned = self.write_blocks(chunk, blocks, settings.care, spare.room(room));
            self.planes.forget_codes();
            if planned.0 < written {
                (written, used) = planned;
                out[..written].copy_from_slice(&spare[..written]);
            }
            self.spare = spare;
        }
        shares.add(&used);
        written
    }

    fn write_blocks(&mut self, chunk: &[u8], blocks: Transformed, care: Care, out: &mut [u8]) -> (usize, Shares) {
        let (mut written, mut shares) = (0, Shares::default());
        for (block, choice) in blocks {
            let choice = if block.len() > choice.head() { choice } else { Choice::PLAIN };
            shares.count(choice.transform.to_string(), block.len() as u64);
            // The block was not worth a search. Only differences may bring out repeats that it does not have.
            let care = Care { search: care.search.filter(|_| choice.transform.reach() > 0), ..care };
            written += self.write_block(&chunk[block], choice, care, &mut out[written..]);
        }
        (written, shares)
    }

    fn write_block(&mut self, block: &[u8], choice: Choice, care: Care, out: &mut [u8]) -> usize {
        let mut written = write_start(block, choice.transform, out);
        if choice.transform == Transform::PLAIN {
            return written + self.planes.encode(Slot::plane(0), block, care, &mut out[written..]);
        }
        let body = choice.body(block);
        for bytes in [&[choice.phase as u8], &block[..choice.head()], &block[choice.phase + body.len()..]] {
            out[written..written + bytes.len()].copy_from_slice(bytes);
            written += bytes.len();
        }
        for (index, plane) in self.transformer.forward(choice.transform, body).enumerate() {
            written += self.planes.encode(Slot::plane(index), plane, care, &mut out[written..]);
        }
        written
    }
}

fn write_start(block: &[u8], transform: Transform, out: &mut [u8]) -> usize {
    let written = varint::write(block.len() as u64, out);
    out[written] = transform.to_byte();
    written + 1
}
