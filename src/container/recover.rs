//! Extracting what is intact from a damaged archive.
//!
//! After damage the input is searched for the next full header. One with the current stream's tag says where its
//! bytes belong. Any other may start another stream, or may be part of an archive that was merely stored in this
//! one; it is believed only if headers follow on from it for longer than any chunk could hold them.

use std::io::{self, BufWriter, Read, Write};

use super::chunk::{Chunk, Decoder};
use super::frame::{self, Header, Kind, MAGIC, MAX_CHUNK, MAX_HEADER, NoHeader, Place, START_LEN, SYNC};
use super::scanner::{Found, Scanner};
use super::sequence::Sequence;
use super::summary::{Detail, Summary};
use crate::block;
use crate::buffer::Buffer;
use crate::error::Error;
use crate::input::{Cursor, Input};

/// Bytes that may be examined in vain: this many for each byte of input, and an allowance. It keeps the time linear.
const WASTE_PER_BYTE: u64 = 16;
const WASTE_ALLOWANCE: u64 = 64 << 20;

/// Zeros that may be written for lost bytes: as many for each byte of input as a chunk can stand for, and an allowance
/// for stretches that are missing. A header cannot fill a disk by claiming an offset.
const ZEROS_PER_BYTE: u64 = 16 << 10;
const ZEROS_ALLOWANCE: u64 = 1 << 30;

/// Something that could not be recovered. Positions count the bytes of the output.
#[derive(Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Loss {
    /// Zeros stand for these bytes.
    Zeroed { start: u64, end: u64 },
    /// So many bytes are missing at a position, too many to be filled with zeros.
    Omitted { at: u64, len: u64 },
    /// A stream's end is lost, and with it whatever bytes belonged at this position.
    End { at: u64 },
    /// These bytes of the *input* were no part of any stream that could be read.
    Skipped { start: u64, end: u64 },
}

/// Writes all chunks of `input` that verify to `out`, each in its place, and tells `report` of the rest.
pub fn recover(input: &Input, out: impl Write, detail: Detail, report: &mut dyn FnMut(Loss)) -> Result<Summary, Error> {
    let mut recovery = Recovery {
        scanner: Scanner::new(Cursor::new(input), detail),
        out: BufWriter::new(out),
        report,
        decoder: Decoder::default(),
        coded: Buffer::default(),
        decoded: Buffer::default(),
        covered: 0,
        wasted: 0,
        zeros: 0,
    };
    recovery.run()?;
    recovery.out.flush().map_err(Error::Write)?;
    recovery.scanner.summary.coded = recovery.scanner.cursor.position();
    Ok(recovery.scanner.summary)
}

struct Recovery<'a, W: Write> {
    scanner: Scanner<&'a Input<'a>>,
    out: BufWriter<W>,
    report: &'a mut dyn FnMut(Loss),
    decoder: Decoder,
    coded: Buffer,
    decoded: Buffer,
    /// The input up to here is the payload of a damaged chunk, by the word of its header.
    covered: u64,
    wasted: u64,
    zeros: u64,
}

/// Whether `error` is about the archive's bytes, so that there is something to recover from.
fn is_damage(error: &Error) -> bool {
    !matches!(error, Error::Read(_) | Error::Write(_) | Error::Empty)
}

impl<W: Write> Recovery<'_, W> {
    fn run(&mut self) -> Result<(), Error> {
        loop {
            match self.take(None) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(error) if !is_damage(&error) => return Err(error),
                Err(error) => {
                    let start = self.scanner.cursor.position();
                    if self.search(start)? {
                        continue;
                    }
                    match self.scanner.sequence {
                        Some(_) => (self.report)(Loss::End { at: self.scanner.summary.uncoded }),
                        None if start == 0 => return Err(error),
                        None => (self.report)(Loss::Skipped { start, end: self.scanner.cursor.position() }),
                    }
                    return Ok(());
                }
            }
        }
    }

    /// Takes what is at the cursor if it is sound, after accounting for `gap`. Gives `false` at the end of the input.
    fn take(&mut self, gap: Option<Gap>) -> Result<bool, Error> {
        let chunk = match self.scanner.step()? {
            Found::End => return Ok(false),
            Found::Framing => None,
            Found::Chunk(chunk, header_len) => Some(self.verify(&chunk, header_len).map(|()| (chunk, header_len))?),
        };
        gap.map_or(Ok(()), |gap| self.account_for(gap)).map_err(Error::Write)?;
        if let Some((chunk, header_len)) = chunk {
            self.scanner.enter(&chunk, header_len);
            self.scanner.cursor.consume(chunk.header.coded);
            let bytes = super::chunk::decoded(&chunk, &self.coded, &self.decoded);
            self.scanner.summary.add_uncoded(bytes);
            self.out.write_all(bytes).map_err(Error::Write)?;
            if !self.scanner.has_chunk_ready() {
                self.out.flush().map_err(Error::Write)?;
            }
        }
        Ok(true)
    }

    fn verify(&mut self, chunk: &Chunk, header_len: usize) -> Result<(), Error> {
        let Header { uncoded, coded, crc, place, .. } = chunk.header;
        let room = self.coded.room(coded + block::Decoder::MARGIN);
        let loaded =
            self.scanner.peek_payload(&chunk.header, header_len).map(|payload| room[..coded].copy_from_slice(payload));
        loaded.and_then(|()| self.decoder.decode(chunk, &self.coded, &mut self.decoded).map(drop)).inspect_err(|_| {
            self.wasted += uncoded as u64;
            if let (Some(_), Some(sequence)) = (place, &mut self.scanner.sequence) {
                // The header passed its own check, so it tells the chunk's extent, and a first one the stream's tag.
                self.covered = chunk.at + (header_len + coded) as u64;
                sequence.place.tag.get_or_insert(crc as u16);
            }
        })
    }

    /// Moves on from the damage at `start` to the next sound chunk or end marker, and takes it. Gives `false` if the
    /// input ends first.
    fn search(&mut self, start: u64) -> Result<bool, Error> {
        loop {
            let cursor = &mut self.scanner.cursor;
            let ahead = cursor.peek(1)?;
            let skipped = memchr::memchr2(SYNC, MAGIC[0], ahead).unwrap_or(ahead.len());
            if ahead.is_empty() {
                return Ok(false);
            }
            cursor.consume(skipped);
            if !cursor.ahead().is_empty() {
                if self.try_here(start)? {
                    return Ok(true);
                }
                self.scanner.cursor.consume(1);
            }
        }
    }

    fn try_here(&mut self, start: u64) -> Result<bool, Error> {
        let at = self.scanner.cursor.position();
        let ahead = self.scanner.cursor.peek(MAX_HEADER)?;
        let starts_stream = ahead.starts_with(&MAGIC) && frame::parse_start(ahead).is_ok();
        let header = Header::parse(ahead).ok().and_then(|(header, _)| Some((header, header.place?)));
        if !starts_stream && header.is_none() || self.wasted > WASTE_ALLOWANCE + WASTE_PER_BYTE * at {
            return Ok(false);
        }
        let current = self.scanner.sequence.map(|sequence| sequence.place);
        let own = |header: Header, place: Place| {
            let tag = place.tag.or((header.kind == Kind::Data).then_some(header.crc as u16));
            current.is_some_and(|current| current.method == place.method && current.tag.is_some() && current.tag == tag)
        };
        let is_own = header.is_some_and(|(header, place)| own(header, place));
        if !is_own && !self.headers_follow()? {
            return Ok(false);
        }
        // A stream whose first header was lost has no tag yet, and takes the first that it is offered.
        let carried_on = header
            .zip(current)
            .filter(|((_, place), current)| is_own || current.tag.is_none() && current.method == place.method);
        let (from, offset) =
            (carried_on.map_or(0, |(_, current)| current.offset), header.map_or(0, |(_, place)| place.offset));
        let Some(len) = offset.checked_sub(from) else { return Ok(false) };

        let (sequence, tree) = (self.scanner.sequence, self.scanner.tree.clone());
        self.scanner.sequence = header.map(|(_, place)| Sequence::at(place));
        self.scanner.tree.take_if(|_| carried_on.is_none());
        match self.take(Some(Gap { input: start..at, lost_end: current.is_some() && carried_on.is_none(), len })) {
            Err(error) if is_damage(&error) => {
                // A stream that is new is joined all the same: its later chunks are then known by their tag.
                if let Some(joined) =
                    self.scanner.sequence.filter(|_| current.is_none_or(|current| current.tag.is_none()))
                {
                    self.scanner.sequence = Some(Sequence::at(Place { offset: 0, ..joined.place }));
                } else {
                    (self.scanner.sequence, self.scanner.tree) = (sequence, tree);
                }
                Ok(false)
            }
            taken => {
                header.iter().for_each(|(_, place)| self.scanner.summary.add_method(place.method));
                taken
            }
        }
    }

    /// Whether hopping from the cursor meets only headers, until the input ends or no chunk could have held them all.
    fn headers_follow(&mut self) -> Result<bool, Error> {
        let cursor = &mut self.scanner.cursor;
        // Where the input stops inside a chunk, it also stops inside any archive that the chunk holds.
        let may_be_cut = cursor.position() >= self.covered;
        let (mut hop, mut in_stream) = (0, !cursor.ahead().starts_with(&MAGIC));
        loop {
            let Some(bytes) = cursor.peek(hop + MAX_HEADER)?.get(hop..) else { return Ok(may_be_cut) };
            let next = match bytes {
                [] if !in_stream => return Ok(true),
                [0, ..] if !in_stream => Ok((1, false)),
                _ if in_stream => {
                    Header::parse(bytes).map(|(header, len)| (len + header.coded, header.kind != Kind::End))
                }
                _ if bytes.starts_with(&MAGIC) => frame::parse_start(bytes).map(|_| (START_LEN, true)),
                _ => return Ok(false),
            };
            // Any two bytes may pass for a short header, so only a full one ends the test.
            let long_enough = hop > MAX_CHUNK && (!in_stream || bytes.first() == Some(&SYNC));
            self.wasted += 1;
            match next {
                Ok(_) if long_enough => return Ok(true),
                Ok((len, inside)) if hop <= 3 * MAX_CHUNK => (hop, in_stream) = (hop + len, inside),
                Err(NoHeader::CutShort) => return Ok(may_be_cut),
                _ => return Ok(false),
            }
        }
    }

    fn account_for(&mut self, gap: Gap) -> io::Result<()> {
        let at = self.scanner.summary.uncoded;
        if gap.lost_end {
            (self.report)(Loss::End { at });
        } else if gap.len == 0 {
            (self.report)(Loss::Skipped { start: gap.input.start, end: gap.input.end });
        }
        if gap.len > (ZEROS_ALLOWANCE + ZEROS_PER_BYTE.saturating_mul(gap.input.end)).saturating_sub(self.zeros) {
            (self.report)(Loss::Omitted { at, len: gap.len });
        } else if gap.len > 0 {
            (self.report)(Loss::Zeroed { start: at, end: at + gap.len });
            self.zeros += gap.len;
            self.scanner.summary.uncoded += io::copy(&mut io::repeat(0).take(gap.len), &mut self.out)?;
        }
        Ok(())
    }
}

/// What lies between the last thing that was taken and the next.
struct Gap {
    input: std::ops::Range<u64>,
    /// Whether a stream was left unfinished.
    lost_end: bool,
    /// The original bytes that are known to be missing.
    len: u64,
}
