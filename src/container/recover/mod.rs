//! Extracting what is intact from a damaged archive.
//!
//! After damage the input is searched for the next full header. One with the current stream's tag says where its
//! bytes belong. Any other may start another stream, or may be part of an archive that was merely stored in this
//! one. It is believed only where no chunk could hold it: right at the damage, or if [`nesting`] is ruled out.
//! What the system cannot read comes as zeros, and is damage like any other.

mod budget;
mod nesting;
mod output;
#[cfg(test)]
mod tests;

use std::io::{BufWriter, Write};

use self::budget::Budget;
use self::nesting::Nesting;
pub use self::output::Loss;
use self::output::{Gap, Output};
use crate::buffer::Buffer;
use crate::container::format::chunk::Chunk;
use crate::container::format::header::{
    Header, Kind, MAGIC, MAX_CHUNK, MAX_HEADER, Place, STREAM_HEADER_LEN, SYNC, StreamHeader,
};
use crate::container::format::state::StreamState;
use crate::container::read::decoder::{self, Decoder};
use crate::container::read::scanner::{Next, Scanner};
use crate::container::summary::Summary;
use crate::error::{Damage, Error};
use crate::input::{Cursor, Input, Salvage, Source};
use crate::options::Detail;

/// Writes all chunks of `input` that verify to `out`, each in its place, and tells `report` of the rest.
pub fn recover(input: &Input, out: impl Write, report: &mut dyn FnMut(Loss)) -> Result<Summary, Error> {
    let device = input.device();
    recover_from(Salvage::new(device.as_ref().unwrap_or(input), input.watcher()), out, input.detail, report)
}

fn recover_from(
    source: Salvage<impl Source>,
    out: impl Write,
    detail: Detail,
    report: &mut dyn FnMut(Loss),
) -> Result<Summary, Error> {
    let mut recovery = Recovery {
        scanner: Scanner::new(Cursor::new(source), detail),
        output: Output { out: BufWriter::new(out), report, zeros: 0 },
        budget: Budget::default(),
        nesting: Nesting::default(),
        decoder: Decoder::default(),
        coded: Buffer::default(),
        decoded: Buffer::default(),
        tried: None,
    };
    let outcome = recovery.run();
    recovery.report_unreadable();
    outcome.and_then(|()| recovery.output.out.flush().map_err(Error::Write))?;
    recovery.scanner.summary.coded = recovery.scanner.cursor.position();
    Ok(recovery.scanner.summary)
}

struct Recovery<'a, 'b, S, W: Write> {
    scanner: Scanner<Salvage<'a, S>>,
    output: Output<'b, W>,
    budget: Budget,
    nesting: Nesting,
    decoder: Decoder,
    coded: Buffer,
    decoded: Buffer,
    /// Where the last chunk is that had a sound full header and did not verify.
    tried: Option<u64>,
}

/// Whether `error` is about the archive's bytes, so that there is something to recover from.
fn is_damage(error: &Error) -> bool {
    !matches!(error, Error::Read(_) | Error::Write(_) | Error::Empty)
}

impl<S: Source, W: Write> Recovery<'_, '_, S, W> {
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
                    let (input, lost_end) = (start..self.scanner.cursor.position(), self.scanner.state.is_some());
                    if start == 0 && !lost_end {
                        return Err(error);
                    }
                    return self.account_for(Gap { input, lost_end, len: 0 });
                }
            }
        }
    }

    /// Takes what is at the cursor if it is sound, after accounting for `gap`. Gives `false` at the end of the input.
    fn take(&mut self, gap: Option<Gap>) -> Result<bool, Error> {
        self.report_unreadable();
        let (found, is_mixture) = self.step()?;
        if let Next::Chunk(chunk, header_len) = &found {
            self.verify(chunk, *header_len)?;
        }
        gap.map_or(Ok(()), |gap| self.account_for(gap))?;
        if is_mixture {
            (self.output.report)(Loss::Mixture { end: self.scanner.summary.uncoded });
        }
        if let Next::Chunk(chunk, header_len) = &found {
            self.scanner.enter(chunk, *header_len);
            self.scanner.cursor.consume(chunk.header.coded);
            let bytes = decoder::decoded(chunk, &self.coded, &self.decoded);
            self.scanner.summary.add_uncoded(bytes);
            self.output.out.write_all(bytes).map_err(Error::Write)?;
            if !self.scanner.has_chunk_ready() {
                self.output.out.flush().map_err(Error::Write)?;
            }
        }
        Ok(!matches!(found, Next::End))
    }

    /// Looks at what comes next. An end marker that does not sum up the chunks before it is passed, and told of.
    fn step(&mut self) -> Result<(Next, bool), Error> {
        match self.scanner.step() {
            Err(Error::Damaged { damage: Damage::Mixture, .. }) => {
                self.scanner.state.iter_mut().for_each(|state| state.crc = None);
                Ok((self.scanner.step()?, true))
            }
            Err(error) => {
                // The scanner verifies a tree chunk by itself.
                if let Ok((header @ Header { kind: Kind::Tree, place: Some(place), .. }, _)) =
                    Header::parse(self.scanner.cursor.ahead())
                {
                    self.budget.charge_chunk(&header, place.method);
                }
                Err(error)
            }
            Ok(found) => {
                self.nesting.is_wide |= match &found {
                    Next::Chunk(chunk, _) => chunk.header.uncoded > MAX_CHUNK,
                    _ => self.scanner.state.is_some_and(|state| state.max_chunk > MAX_CHUNK),
                };
                Ok((found, false))
            }
        }
    }

    fn verify(&mut self, chunk: &Chunk, header_len: usize) -> Result<(), Error> {
        let Header { coded, crc, place, .. } = chunk.header;
        let loaded = self.scanner.peek_payload(&chunk.header, header_len);
        let loaded = loaded.map(|payload| self.coded.room(coded + Decoder::MARGIN)[..coded].copy_from_slice(payload));
        let verified = loaded.and_then(|()| {
            let decoded = self.decoder.decode(chunk, &self.coded, &mut self.decoded);
            decoded.map(drop).inspect_err(|_| self.budget.charge_chunk(&chunk.header, chunk.method))
        });
        if let (Err(_), Some(_), Some(state)) = (&verified, place, &mut self.scanner.state) {
            // The header passed its own check, so it tells the chunk's extent, and a first one the stream's tag.
            self.tried = Some(chunk.at);
            self.nesting.stored_end = if chunk.is_stored() { chunk.at + (header_len + coded) as u64 } else { 0 };
            state.place.tag.get_or_insert(crc as u16);
        }
        verified
    }

    /// Moves on from the damage at `start` to the next sound chunk or end marker, and takes it. Gives `false` if the
    /// input ends first.
    fn search(&mut self, start: u64) -> Result<bool, Error> {
        loop {
            self.report_unreadable();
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
        let starts_stream = ahead.starts_with(&MAGIC) && StreamHeader::parse(ahead).is_ok();
        let header = Header::parse(ahead).ok().and_then(|(header, _)| Some((header, header.place?)));
        let is_spent = self.budget.is_spent(at, self.scanner.summary.uncoded);
        if !starts_stream && header.is_none() || self.tried == Some(at) || is_spent {
            return Ok(false);
        }
        let current = self.scanner.state.map(|state| state.place);
        let own = |header: Header, place: Place| {
            let tag = place.tag.or((header.kind == Kind::Data).then_some(header.crc as u16));
            current.is_some_and(|current| current.method == place.method && current.tag.is_some() && current.tag == tag)
        };
        let is_own = header.is_some_and(|(header, place)| own(header, place));
        let is_outermost = match current {
            Some(current) => at == start && (starts_stream || current.tag.is_none()),
            None => at == start + STREAM_HEADER_LEN as u64,
        };
        if !is_own && !is_outermost && !self.nesting.rules_out(&mut self.scanner.cursor, &mut self.budget)? {
            return Ok(false);
        }
        // A stream whose first header was lost has no tag yet, and takes the first that it is offered.
        let carried_on = header
            .zip(current)
            .filter(|((_, place), current)| is_own || current.tag.is_none() && current.method == place.method);
        let (from, offset) =
            (carried_on.map_or(0, |(_, current)| current.offset), header.map_or(0, |(_, place)| place.offset));
        let Some(len) = offset.checked_sub(from) else { return Ok(false) };

        let (state, tree) = (self.scanner.state, self.scanner.tree.clone());
        self.scanner.state = header.map(|(_, place)| StreamState::at(place));
        if let (Some(before), Some(joined), Some(_), 0) = (state, &mut self.scanner.state, carried_on, len) {
            joined.crc = before.crc;
        }
        self.scanner.tree.take_if(|_| carried_on.is_none());
        match self.take(Some(Gap { input: start..at, lost_end: current.is_some() && carried_on.is_none(), len })) {
            Err(error) if is_damage(&error) => {
                // A stream that is new is joined all the same: its later chunks are then known by their tag.
                if let Some(joined) = self.scanner.state.filter(|_| current.is_none_or(|current| current.tag.is_none()))
                {
                    self.scanner.state = Some(StreamState::at(Place { offset: 0, ..joined.place }));
                } else {
                    (self.scanner.state, self.scanner.tree) = (state, tree);
                }
                Ok(false)
            }
            taken => {
                header.iter().for_each(|(_, place)| self.scanner.summary.add_method(place.method));
                taken
            }
        }
    }

    fn account_for(&mut self, gap: Gap) -> Result<(), Error> {
        self.report_unreadable();
        let written = &mut self.scanner.summary.uncoded;
        *written += self.output.account_for(gap, *written).map_err(Error::Write)?;
        Ok(())
    }

    fn report_unreadable(&mut self) {
        self.scanner.cursor.source_mut().failures.drain(..).for_each(|failure| (self.output.report)(failure.into()));
    }
}
