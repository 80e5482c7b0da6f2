//! Extracting what is intact from a damaged archive.
//!
//! After damage the input is searched for the next full header. One with the current stream's tag says where its
//! bytes belong. Any other may start another stream, or may be part of an archive that was merely stored in this
//! one. It is believed only where no chunk could hold it: right at the damage, or if [`nesting`] is ruled out.
//! What the system cannot read comes as zeros, and is damage like any other. A chunk that copies from lost bytes
//! is written with zeros for those copies.

mod budget;
mod header;
mod nesting;
mod output;
#[cfg(test)]
mod tests;

use std::io::Write;

use self::budget::Budget;
use self::header::{correction, has_tag};
use self::nesting::Nesting;
pub use self::output::Loss;
use self::output::{Gap, Output};
use crate::container::format::chunk::Chunk;
use crate::container::format::header::{
    Header, Kind, MAGIC, MAX_CHUNK, MAX_HEADER, Place, STREAM_HEADER_LEN, SYNC, StreamHeader,
};
use crate::container::format::state::StreamState;
use crate::container::read::assembler::Assembler;
use crate::container::read::decoder::Decoder;
use crate::container::read::job::Job;
use crate::container::read::scanner::{Next, Scanner};
use crate::container::summary::Summary;
use crate::error::{Damage, Error, Fault};
use crate::input::{Base, BaseId, Cursor, Input, Salvage, Source};
use crate::memory::Footprint;
use crate::options::{Detail, Method};

/// Writes all chunks of `input` that verify to `out`, each in its place, and tells `report` of the rest.
pub fn recover(input: &Input, out: impl Write, report: &mut dyn FnMut(Loss)) -> Result<Summary, Error> {
    let device = input.device();
    recover_from(Salvage::new(device.as_ref().unwrap_or(input), input.watcher()), input.base, out, input.detail, report)
}

fn recover_from(
    source: Salvage<impl Source>,
    base: Option<&Base>,
    out: impl Write,
    detail: Detail,
    report: &mut dyn FnMut(Loss),
) -> Result<Summary, Error> {
    let mut recovery = Recovery {
        scanner: Scanner::new(Cursor::new(source), detail),
        output: Output::new(out, report),
        budget: Budget::default(),
        nesting: Nesting::default(),
        decoder: Decoder::default(),
        assembler: Assembler::new(u64::MAX, base),
        job: Job::default(),
        base: base.map(|base| base.id),
        is_base_assumed: false,
        tried: None,
        damaged: Vec::new(),
    };
    let outcome = recovery.run();
    recovery.report_unreadable();
    recovery.output.report_copies();
    outcome.and_then(|()| recovery.output.out.flush().map_err(Error::Write))?;
    recovery.scanner.summary.coded = recovery.scanner.cursor.position();
    Ok(recovery.scanner.summary)
}

struct Recovery<'a, 'b, 'c, S, W: Write> {
    scanner: Scanner<Salvage<'a, S>>,
    output: Output<'b, W>,
    budget: Budget,
    nesting: Nesting,
    decoder: Decoder,
    assembler: Assembler<'c>,
    job: Job<'c>,
    /// The file that was given for patches.
    base: Option<BaseId>,
    /// Whether the stream is taken for a patch against it, as its own word on that is lost.
    is_base_assumed: bool,
    /// Where the last chunk is that had a sound full header and did not verify, and the state after it.
    tried: Option<(u64, StreamState)>,
    /// The first bytes at the last damage.
    damaged: Vec<u8>,
}

/// Whether `error` is about the archive's bytes, so that there is something to recover from.
fn is_damage(error: &Error) -> bool {
    use Error::{BaseChanged, Empty, Memory, NoBase, Read, Window, Write, WrongBase};
    !matches!(
        error,
        Read(_) | Write(_) | Empty | Window(_) | NoBase { .. } | WrongBase { .. } | BaseChanged | Memory { .. }
    )
}

impl<S: Source, W: Write> Recovery<'_, '_, '_, S, W> {
    fn run(&mut self) -> Result<(), Error> {
        loop {
            match self.take(None) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(error) if !is_damage(&error) => return Err(error),
                Err(error) => {
                    let start = self.scanner.cursor.position();
                    let ahead = self.scanner.cursor.peek(MAX_HEADER)?;
                    self.damaged = ahead[..ahead.len().min(MAX_HEADER)].to_vec();
                    if self.correct(start)? || self.search(start)? {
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
            self.output.report(Loss::Mixture { end: self.scanner.summary.uncoded });
        }
        if let Next::Chunk(chunk, header_len) = &found {
            self.scanner.enter(chunk, *header_len);
            self.scanner.cursor.consume(chunk.header.coded);
            if !self.job.is_whole() {
                let len = chunk.header.uncoded;
                self.output.blank(&mut self.job.out.room(len)[..len], &self.job.known, self.scanner.summary.uncoded);
            }
            let bytes = self.job.bytes();
            self.scanner.summary.add_uncoded(bytes);
            self.output.out.write_all(bytes).map_err(Error::Write)?;
            self.assembler.keep(&mut self.job)?;
            if !self.scanner.has_chunk_ready() {
                self.output.out.flush().map_err(Error::Write)?;
            }
        }
        Ok(!matches!(found, Next::End))
    }

    /// Looks at what comes next. A header that does not sum up the chunks before it is passed, and told of. Nothing is
    /// then copied from those.
    fn step(&mut self) -> Result<(Next, bool), Error> {
        match self.scanner.step() {
            Err(Error::Damaged { damage: Damage::Mixture, .. }) => {
                self.scanner.state.iter_mut().for_each(|state| state.crc = None);
                self.assembler.forget();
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
                self.is_base_assumed &= self.scanner.state.is_some();
                self.nesting.is_wide |= match &found {
                    Next::Chunk(chunk, _) => chunk.header.uncoded > MAX_CHUNK,
                    _ => self.scanner.state.is_some_and(|state| state.max_chunk > MAX_CHUNK),
                };
                Ok((found, false))
            }
        }
    }

    fn verify(&mut self, chunk: &Chunk, header_len: usize) -> Result<(), Error> {
        let Header { coded, uncoded, crc, place, .. } = chunk.header;
        Footprint::EXTRACTING.admit(uncoded)?;
        let job = &mut self.job;
        let verified = self.scanner.peek_payload(&chunk.header, header_len).and_then(|payload| {
            job.coded.set(payload);
            (job.chunk, job.wanted, job.is_source) = (Some(chunk.clone()), 0..uncoded, true);
            job.needed = vec![job.wanted.clone()];
            let assembled = job.decode(&mut self.decoder).and_then(|()| self.assembler.assemble(job));
            // Only the checksum of a whole chunk shows that the base is the right one.
            let is_doubtful = assembled.is_ok() && self.is_base_assumed && !job.is_whole();
            let verified = if is_doubtful { Err(Fault::from(Damage::Checksum).at(chunk.at)) } else { assembled };
            verified.inspect_err(|_| self.budget.charge_chunk(&chunk.header, chunk.method))
        });
        if let (Err(_), Some(_), Some(state)) = (&verified, place, &mut self.scanner.state) {
            // The header passed its own check, so it tells the chunk's extent, and a first one the stream's tag.
            let mut after = *state;
            after.advance(&chunk.header);
            self.tried = Some((chunk.at, after));
            self.nesting.stored_end = if chunk.is_stored() { chunk.at + (header_len + coded) as u64 } else { 0 };
            state.place.tag.get_or_insert(crc as u16);
        }
        verified
    }

    /// Takes the chunk or end marker at `start`, if it is sound but for one byte of its header.
    fn correct(&mut self, start: u64) -> Result<bool, Error> {
        let state = self
            .scanner
            .state
            .filter(|_| Header::parse(&self.damaged).is_err() && self.budget.allows_correction(start));
        let Some((at, value)) = state.and_then(|state| correction(&self.damaged, &state)) else { return Ok(false) };
        self.scanner.cursor.ahead_mut()[at] = value;
        match self.take(None) {
            Err(error) if is_damage(&error) => {
                self.scanner.cursor.ahead_mut()[at] = self.damaged[at];
                Ok(false)
            }
            taken => taken.inspect(|_| self.output.report(Loss::Corrected { at: start + at as u64 })),
        }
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
        if !starts_stream && header.is_none() || self.tried.is_some_and(|(tried, _)| tried == at) || is_spent {
            return Ok(false);
        }
        let current = self.scanner.state.map(|state| state.place);
        let own = |header: Header, place: Place| {
            let tag = place.tag.or((header.kind == Kind::Data).then_some(header.crc as u16));
            current.is_some_and(|current| current.method == place.method && current.tag.is_some() && current.tag == tag)
        };
        let is_own = header.is_some_and(|(header, place)| own(header, place));
        let is_outermost = match current {
            Some(current) if current.tag.is_none() => {
                at == start || header.and_then(|(_, place)| place.tag).is_some_and(|tag| has_tag(&self.damaged, tag))
            }
            Some(_) => at == start && starts_stream,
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
        self.scanner.state = header.map(|(_, place)| self.join(place, at, state.filter(|_| carried_on.is_some())));
        self.scanner.tree.take_if(|_| carried_on.is_none());
        match self.take(Some(Gap { input: start..at, lost_end: current.is_some() && carried_on.is_none(), len })) {
            Err(error) if is_damage(&error) => {
                // A stream that is new is joined all the same: its later chunks are then known by their tag.
                if let Some(joined) = self.scanner.state.filter(|_| current.is_none_or(|current| current.tag.is_none()))
                {
                    self.scanner.state = Some(StreamState {
                        base: joined.base,
                        ..StreamState::at(Place { offset: 0, ..joined.place }, joined.id)
                    });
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

    /// The state at a full header with `place` at `at`, in a stream that was in the state `before` or that is new.
    fn join(&mut self, place: Place, at: u64, before: Option<StreamState>) -> StreamState {
        let mut joined = StreamState::at(place, at);
        if let Some(before) = before {
            // No checksum is missing from the sum if at most one chunk is lost, and its header was sound.
            let after_tried = self.tried.map(|(_, after)| after).filter(|after| after.id == before.id);
            let here =
                [Some(before), after_tried].into_iter().flatten().find(|state| state.place.offset == place.offset);
            (joined.id, joined.base, joined.window) =
                (before.id, before.base, before.window.filter(|&window| window > 0));
            joined.crc = here.and_then(|state| state.crc);
        }
        if joined.base.is_none()
            && before.is_none_or(|before| before.restart.is_none())
            && place.method == Method::Block
        {
            (joined.base, self.is_base_assumed) = (self.base, self.base.is_some());
        }
        joined
    }

    fn account_for(&mut self, gap: Gap) -> Result<(), Error> {
        self.report_unreadable();
        let written = &mut self.scanner.summary.uncoded;
        *written += self.output.account_for(gap, *written).map_err(Error::Write)?;
        Ok(())
    }

    fn report_unreadable(&mut self) {
        self.scanner.cursor.source_mut().failures.drain(..).for_each(|failure| self.output.report(failure.into()));
    }
}
