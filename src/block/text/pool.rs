//! All that a block of text says is first gathered in one *pool* of bytes, in sections by kind. The pool is then cut into
//! planes, whose matches may copy from all of it. So short columns share a code, and one that repeats another is a match.

use std::array::from_fn;
use std::ops::Range;

use super::limits::{longest_pool, require, take};
use super::value::room;
use crate::bits::varint;
use crate::block::entropy::payload::Payload;
use crate::block::entropy::{self, DECODED_MARGIN, Slot};
use crate::block::numeric::records::field::{Sink, Source};
use crate::block::{matches, plane};
use crate::error::Fault;
use crate::kernels::{Kernel, MAX_WIDTH, Sweep, Word, with_word};
use crate::lz::READ_AHEAD;

#[derive(Clone, Copy)]
pub enum Section {
    Templates,
    Descriptions,
    Literals,
    Strings,
    Codes,
    Low,
    High,
}

const SECTIONS: usize = Section::High as usize + 1;

/// A longer part is cut, so that its sequences stay near the processor.
const LONGEST_PLANE: usize = 256 << 10;

/// How the pool is cut into planes, and searched for matches.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Shorter parts of a section share a plane with their neighbours.
    pub shortest_plane: usize,
    /// For the sections up to the strings.
    pub strings: &'static matches::Settings,
    /// For the others, which have a byte for each value.
    pub numbers: &'static matches::Settings,
}

pub struct Writer {
    kernel: &'static Kernel,
    sections: [Vec<u8>; SECTIONS],
    /// Where the parts of each section end.
    borders: [Vec<usize>; SECTIONS],
    matches: matches::Encoder,
}

impl Writer {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self {
            kernel,
            sections: Default::default(),
            borders: Default::default(),
            matches: matches::Encoder::new(kernel),
        }
    }

    pub fn clear(&mut self) {
        self.sections.iter_mut().for_each(Vec::clear);
        self.borders.iter_mut().for_each(Vec::clear);
    }

    pub fn section(&mut self, section: Section) -> &mut Vec<u8> {
        &mut self.sections[section as usize]
    }

    pub fn put(&mut self, section: Section, number: usize) {
        varint::push(number as u64, self.section(section));
    }

    /// Lets `write` append bytes of one kind, which may get a plane of their own.
    #[inline(always)]
    pub fn part(&mut self, section: Section, write: impl FnOnce(&mut Vec<u8>)) {
        write(self.section(section));
        self.borders[section as usize].push(self.sections[section as usize].len());
    }

    /// Writes the pool of a block of `size` bytes, unless that might take more than the block has.
    pub fn write(
        &mut self,
        size: usize,
        planes: &mut plane::Encoder,
        settings: (Settings, plane::Settings),
        out: &mut [u8],
    ) -> Option<usize> {
        (self.sections.iter().map(Vec::len).sum::<usize>() <= longest_pool(size)).then_some(())?;
        let mut written = 0;
        self.sections.iter().for_each(|bytes| written += varint::write(bytes.len() as u64, &mut out[written..]));
        let unsearched = plane::Settings { matches: None, ..settings.1 };
        for (number, (bytes, borders)) in self.sections.iter_mut().zip(&self.borders).enumerate() {
            let search = if number <= Section::Strings as usize { settings.0.strings } else { settings.0.numbers };
            let len = bytes.len();
            bytes.resize(len + READ_AHEAD, 0);
            self.matches.start_window(bytes);
            for range in ranges(borders, len, settings.0.shortest_plane) {
                (written + entropy::coded_room(range.len()) <= entropy::coded_room(size)).then_some(())?;
                written += varint::write(range.len() as u64, &mut out[written..]);
                let (plane, out) = (&bytes[range.clone()], &mut out[written..]);
                let is_constant = entropy::is_constant(plane);
                written += match (!is_constant).then(|| self.matches.parse(search, bytes, range, || u64::MAX)).flatten()
                {
                    Some(parse) => planes.encode_parsed(&parse, Slot::plane(0), plane, unsearched, out),
                    None => planes.encode(Slot::plane(0), plane, unsearched, out),
                };
            }
        }
        Some(written)
    }
}

/// The planes of a section of `len` bytes, whose parts end at `borders`.
fn ranges(borders: &[usize], len: usize, shortest: usize) -> impl Iterator<Item = Range<usize>> {
    let (mut planes, mut start, mut last_end) = (Vec::new(), 0, 0);
    for &end in borders {
        if end - last_end >= shortest {
            planes.push((std::mem::replace(&mut start, last_end), last_end));
        }
        if end - start >= shortest {
            planes.push((std::mem::replace(&mut start, end), end));
        }
        last_end = end;
    }
    planes.into_iter().chain([(start, len)]).flat_map(|(start, end)| {
        let parts = (end - start).div_ceil(LONGEST_PLANE);
        (0..parts).map(move |part| start + (end - start) * part / parts..start + (end - start) * (part + 1) / parts)
    })
}

/// The section for byte `place` of some numbers.
fn section_of(place: usize) -> Section {
    if place == 0 { Section::Low } else { Section::High }
}

impl Sink for Writer {
    fn kernel(&self) -> &'static Kernel {
        self.kernel
    }

    fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.section(Section::Descriptions).extend(bytes);
        Some(())
    }

    /// A place in which all numbers have a zero is left out.
    fn numbers(&mut self, len: usize, numbers: &[u8], zigzag: bool) -> Option<()> {
        #[inline(always)]
        fn run<W: Word>(pool: &mut Writer, numbers: &[u8], zigzag: bool) {
            let numbers = W::all(numbers).iter().map(
                #[inline(always)]
                |&number| if zigzag { number.zigzag() } else { number }.unsigned(),
            );
            let ones = numbers.clone().fold(0, |ones, number| ones | number).to_le_bytes();
            pool.section(Section::Descriptions)
                .push((0..W::LEN).map(|place| u8::from(ones[place] != 0) << place).sum());
            for place in (0..W::LEN).filter(|&place| ones[place] != 0) {
                pool.part(
                    section_of(place),
                    #[inline(always)]
                    |bytes| {
                        let start = bytes.len();
                        bytes.resize(start + numbers.len(), 0);
                        for (byte, number) in bytes[start..].iter_mut().zip(numbers.clone()) {
                            *byte = (number >> (8 * place)) as u8;
                        }
                    },
                );
            }
        }
        self.kernel.compiled(
            #[inline(always)]
            || with_word!(len, run(self, numbers, zigzag)),
        );
        Some(())
    }
}

/// Decodes the pool of a block of `size` bytes to the start of `buffer`, which gets `more` room after the pool's margin.
/// Gives where each section ends.
pub fn decode(
    planes: &mut plane::Decoder,
    payload: &mut Payload,
    size: usize,
    buffer: &mut Vec<u8>,
    more: usize,
) -> Result<Ends, Fault> {
    let (mut ends, mut len) = ([0; SECTIONS], 0);
    for end in &mut ends {
        len += take(payload, ..=longest_pool(size) - len)?;
        *end = len;
    }
    let (pool, mut done) = (room(buffer, len + DECODED_MARGIN + more), 0);
    while done < len {
        let end = done + take(payload, 1..=len - done)?;
        planes.decode_within(Slot::plane(0), payload, pool, done..end)?;
        done = end;
    }
    Ok(Ends(ends))
}

pub struct Ends([usize; SECTIONS]);

impl Ends {
    pub fn with_margin(&self) -> usize {
        self.0[SECTIONS - 1] + DECODED_MARGIN
    }
}

/// What is left of each section.
pub struct Reader<'a> {
    pub kernel: &'static Kernel,
    pub pool: &'a [u8],
    sections: [Payload<'a>; SECTIONS],
    ends: Ends,
}

impl<'a> Reader<'a> {
    pub fn new(kernel: &'static Kernel, pool: &'a [u8], ends: Ends) -> Self {
        let start = |section: usize| section.checked_sub(1).map_or(0, |before| ends.0[before]);
        let sections = from_fn(|section| Payload::new(&pool[start(section)..], ends.0[section] - start(section)));
        Self { kernel, pool, sections, ends }
    }

    pub fn section(&mut self, section: Section) -> &mut Payload<'a> {
        &mut self.sections[section as usize]
    }

    /// Where the rest of a section lies in the pool.
    pub fn rest(&self, section: Section) -> Range<usize> {
        let end = self.ends.0[section as usize];
        end - self.sections[section as usize].rest().len()..end
    }

    pub fn finish(self) -> Result<(), Fault> {
        Ok(require(self.sections.iter().all(|section| section.rest().is_empty()))?)
    }
}

impl<'a> Source<'a> for Reader<'a> {
    fn kernel(&self) -> &'static Kernel {
        self.kernel
    }

    fn bytes(&mut self, len: usize) -> Result<&'a [u8], Fault> {
        Ok(self.section(Section::Descriptions).take(len)?)
    }

    fn numbers(&mut self, len: usize, count: usize, zigzag: bool, out: &mut [u8]) -> Result<(), Fault> {
        const PIECE: usize = 2 << 10;
        static ZEROS: [u8; PIECE] = [0; PIECE];
        let (present, mut planes) = (self.bytes(1)?[0], [None; MAX_WIDTH]);
        require(u32::from(present) >> len == 0)?;
        for place in (0..len).filter(|place| present >> place & 1 == 1) {
            planes[place] = Some(self.section(section_of(place)).take(count)?);
        }
        for (at, records) in (0..).step_by(PIECE).zip(out[..len * count].chunks_mut(len * PIECE)) {
            let parts = planes.map(|plane| plane.map_or(&ZEROS[..], |plane| &plane[at..]));
            if len == 1 {
                records.copy_from_slice(&parts[0][..records.len()]);
                continue;
            }
            self.kernel.sweep(Sweep::Join { planes: &parts[..len], records });
            if zigzag {
                self.kernel.sweep(Sweep::Unzigzag { word: len, bytes: records });
            }
        }
        Ok(())
    }
}
