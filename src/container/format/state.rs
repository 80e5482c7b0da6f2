//! Which chunk may follow which, within one stream. Writers and readers keep the same state.

use super::header::{Header, Kind, Place, StreamHeader};
use crate::error::Damage;
use crate::input::BaseId;
use crate::options::Method;

#[derive(Clone, Copy)]
pub struct StreamState {
    /// Where the next chunk belongs.
    pub place: Place,
    /// The offset of the last data chunk with a full header, at which an adaptive model started.
    pub restart: Option<u64>,
    /// The CRC of the CRCs of all data chunks so far, unless some are unknown.
    pub crc: Option<u32>,
    /// The most bytes in a chunk, and in a chunk together with those that continue it.
    pub max_chunk: usize,
    /// Tells the streams of one input apart: where it was entered.
    pub id: u64,
    /// The window of all its data chunks, 0 for none, unless the first is still to tell.
    pub window: Option<u64>,
    /// Whether its header says that it has a window.
    pub needs_window: bool,
    /// What it is a patch against.
    pub base: Option<BaseId>,
    pub has_tree: bool,
}

impl StreamState {
    pub fn new(start: StreamHeader, id: u64) -> Self {
        let place = Place { method: start.method, offset: 0, tag: None };
        Self { needs_window: start.has_window(), ..Self::within(start, place, id) }
    }

    /// A stream that is joined at a full header, which does not tell its version.
    pub fn at(place: Place, id: u64) -> Self {
        Self::within(StreamHeader::widest(place.method), place, id)
    }

    fn within(start: StreamHeader, place: Place, id: u64) -> Self {
        let (crc, window) = ((place.offset == 0).then_some(0), (!start.has_window()).then_some(0));
        Self {
            place,
            restart: None,
            crc,
            max_chunk: start.max_chunk(),
            id,
            window,
            needs_window: false,
            base: None,
            has_tree: false,
        }
    }

    /// How many more bytes may continue the last chunk.
    pub fn room(&self) -> usize {
        self.restart.map_or(0, |restart| self.max_chunk - (self.place.offset - restart) as usize)
    }

    /// Whether `header` may come next.
    pub fn check(&self, header: &Header) -> Result<(), Damage> {
        let Place { method, offset, tag } = self.place;
        match header.place {
            None if header.uncoded > self.room() => Err(Damage::ChunkSize),
            Some(_) if header.uncoded > self.max_chunk => Err(Damage::ChunkSize),
            Some(place) if place.offset != offset => Err(Damage::Misplaced { expected: offset, found: place.offset }),
            Some(place) if (place.method, place.tag) != (method, tag) => Err(Damage::StrayChunk),
            _ if header.kind == Kind::Tree && (method != Method::Static || offset > 0 || self.has_tree) => {
                Err(Damage::StrayChunk)
            }
            _ if header.kind == Kind::Base && (self.window.is_some() || offset > 0 || self.base.is_some()) => {
                Err(Damage::StrayChunk)
            }
            Some(_) if header.kind == Kind::Data && !self.allows(header.window) => Err(Damage::StrayChunk),
            _ if header.history.zip(self.crc).is_some_and(|(history, crc)| history != crc) => Err(Damage::Mixture),
            _ if header.kind == Kind::End && self.crc.is_some_and(|crc| crc != header.crc) => Err(Damage::Mixture),
            _ => Ok(()),
        }
    }

    fn allows(&self, window: u64) -> bool {
        self.window.map_or(window > 0 || !self.needs_window, |known| known == window)
    }

    /// Takes note of a header that passed [`check`](Self::check).
    pub fn advance(&mut self, header: &Header) {
        self.has_tree |= header.kind == Kind::Tree;
        if header.kind == Kind::Data {
            self.restart = header.place.map(|place| place.offset).or(self.restart);
            self.place.tag.get_or_insert(header.crc as u16);
            self.window.get_or_insert(header.window);
            self.crc = header.history.or(self.crc).map(|crc| {
                let mut hasher = crc32fast::Hasher::new_with_initial(crc);
                hasher.update(&header.crc.to_le_bytes());
                hasher.finalize()
            });
            self.place.offset += header.uncoded as u64;
        }
    }
}
