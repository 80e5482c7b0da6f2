//! Where in a chunk the text of each style lies. Cells are judged one by one, and neighbours of one style are joined.

use std::ops::Range;

use super::style::{Style, Whole, Words};
use crate::kernels::Kernel;

const CELL: usize = 64 << 10;

/// Less text than this does not pay for its templates and descriptions.
const SHORTEST: usize = 4 << 10;

/// So many cells of another kind may lie within a region, as stack traces do in a log.
const LONGEST_GAP: usize = 1;

/// A region of this size has been judged in several cells.
const LONG: usize = 3 * CELL;

pub struct Region {
    pub range: Range<usize>,
    pub style: Style,
}

/// Whether `bytes` start with text that the model is likely to take.
pub fn has_rows(bytes: &[u8]) -> bool {
    Style::of(Kernel::selected(), &bytes[..bytes.len().min(CELL)]).is_some()
}

impl Region {
    /// Whether its text is of its style throughout, and is not prose with some tags. A few lines of source code may look
    /// like a table, and trying the model on them would take longer than their matches do.
    pub fn is_promising(&self, kernel: &Kernel, chunk: &[u8]) -> bool {
        const LOOKS: usize = 4;
        const LOOKED_AT: usize = 2 << 10;
        /// Prose has a space between two small letters for so many bytes, or for fewer.
        const BYTES_PER_WORD: usize = 32;
        let bytes = &chunk[self.range.clone()];
        let looks = (0..LOOKS).map(|look| &bytes[bytes.len() * (2 * look + 1) / (2 * LOOKS + 1)..]);
        let is_alike = |look: &&[u8]| Style::of(kernel, look).is_some_and(|style| self.style.joined(style).is_some());
        let is_gap = |three: &&[u8]| matches!(three, [b'a'..=b'z', b' ', b'a'..=b'z']);
        let words = |look: &[u8]| look.windows(3).take(LOOKED_AT).filter(is_gap).count();
        match self.style {
            Style::Words(Words { whole: Whole::Elements, .. }) => {
                looks.map(words).sum::<usize>() * BYTES_PER_WORD < LOOKS * LOOKED_AT
            }
            _ => bytes.len() >= LONG || bytes.len() == chunk.len() || 2 * looks.filter(is_alike).count() > LOOKS,
        }
    }
}

pub fn find(kernel: &Kernel, chunk: &[u8]) -> Vec<Region> {
    if chunk.len() < SHORTEST {
        return Vec::new();
    }
    let cells = chunk.len().div_ceil(CELL);
    let mut regions: Vec<Region> = Vec::new();
    for range in (0..cells).map(|cell| cell * chunk.len() / cells..(cell + 1) * chunk.len() / cells) {
        let Some(style) = Style::of(kernel, &chunk[range.start + range.len() / 4..range.end]) else { continue };
        let near =
            regions.iter().rev().take_while(|region| range.start - region.range.end <= LONGEST_GAP * CELL).count();
        let joins = |at: usize| Some((at, regions[at].style.joined(style)?));
        match (regions.len() - near..regions.len()).find_map(joins) {
            Some((at, style))
                if !is_parted(
                    &chunk[regions[at].range.end - CELL / 2..range.start + range.len() / 4],
                    &regions[at],
                ) =>
            {
                regions.truncate(at + 1);
                regions[at] = Region { range: regions[at].range.start..range.end, style };
            }
            _ => regions.push(Region { range, style }),
        }
    }
    for at in 0..regions.len() {
        let before = at.checked_sub(1).map_or(0, |before| regions[before].range.end);
        let start = regions[at].range.start;
        if start > 0 {
            let border = border(kernel, chunk, start, regions[at].style, true);
            regions[at].range.start = if before == start { border } else { border.max(before) };
            if before == start {
                regions[at - 1].range.end = border;
            }
        }
        let end = regions[at].range.end;
        if end < chunk.len() && regions.get(at + 1).is_none_or(|next| next.range.start > end) {
            regions[at].range.end = border(kernel, chunk, end, regions[at].style, false);
        }
    }
    regions.retain(|region| region.range.len() >= SHORTEST);
    regions
}

/// Whether a long `region` ends among `bytes`, with the zeros that part the members of a tar.
fn is_parted(bytes: &[u8], region: &Region) -> bool {
    region.range.len() >= LONG && memchr::memchr(0, bytes).is_some()
}

/// Where text of this `style` starts or ends, between the samples on either side of the `guess`.
fn border(kernel: &Kernel, chunk: &[u8], guess: usize, style: Style, is_start: bool) -> usize {
    // Cells have between a half and a whole of their size, so these bounds keep the borders in order.
    let reach = chunk.len() / chunk.len().div_ceil(CELL);
    let (mut low, mut high) = (guess - reach * 3 / 4 + 1, guess + reach / 4 - 1);
    let zero = if is_start {
        memchr::memrchr(0, &chunk[low..high]).map(|at| at + 1)
    } else {
        memchr::memchr(0, &chunk[low..high])
    };
    if let Some(at) = zero {
        return low + at;
    }
    while high - low > SHORTEST / 2 {
        let middle = low.midpoint(high);
        let fits = Style::of(kernel, &chunk[middle..chunk.len().min(middle + CELL)])
            .is_some_and(|other| style.joined(other).is_some());
        (low, high) = if fits == is_start { (low, middle) } else { (middle, high) };
    }
    memchr::memrchr(b'\n', &chunk[low..high]).map_or(high, |at| low + at + 1)
}
