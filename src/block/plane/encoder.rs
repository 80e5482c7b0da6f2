//! Writing planes.

use crate::block::entropy::{self, Dropping, Slot, Trial, Writer};
use crate::block::matches::{self, LEAST_PROBED, Parse};
use crate::buffer::Buffer;
use crate::kernels::Kernel;

/// How much work goes into a plane.
#[derive(Clone, Copy)]
pub struct Settings {
    pub entropy: entropy::Settings,
    /// How it is searched for matches within itself, if it is.
    pub matches: Option<&'static matches::Settings>,
    /// Whether a plane whose matches gain little is also written without them.
    pub doubts_matches: bool,
}

pub struct Encoder {
    entropy: entropy::Encoder,
    /// For the matches within a plane. It is lent out while they are written.
    matches: Option<Box<matches::Encoder>>,
    kernel: &'static Kernel,
}

impl Writer for Encoder {
    fn forget_codes(&mut self, dropping: Dropping) {
        self.entropy.forget_codes(dropping);
    }

    fn spares(&mut self) -> &mut Vec<Buffer> {
        self.entropy.spares()
    }
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { entropy: entropy::Encoder::new(kernel), matches: None, kernel }
    }

    pub fn start_chunk(&mut self) {
        self.entropy.start_chunk();
    }

    /// Writes a plane to `out`, which has [`coded_room`](entropy::coded_room), and gives the number of bytes. They
    /// are at most one more than the plane has.
    pub fn encode(&mut self, slot: Slot, plane: &[u8], settings: Settings, out: &mut [u8]) -> usize {
        let Some(search) = settings.matches.filter(|_| plane.len() >= LEAST_PROBED && !entropy::is_constant(plane))
        else {
            return self.entropy.encode(slot, plane, settings.entropy, out);
        };
        let mut matches = self.matches.take().unwrap_or_else(|| Box::new(matches::Encoder::new(self.kernel)));
        matches.start_window(plane);
        let written = match matches.parse(search, plane, 0..plane.len(), || u64::MAX) {
            Some(parse) => self.encode_parsed(&parse, slot, plane, settings, out),
            None => self.entropy.encode(slot, plane, settings.entropy, out),
        };
        self.matches = Some(matches);
        written
    }

    /// As [`encode`](Self::encode), for a plane that has its `parse`.
    pub fn encode_parsed(
        &mut self,
        parse: &Parse,
        slot: Slot,
        plane: &[u8],
        settings: Settings,
        out: &mut [u8],
    ) -> usize {
        let mut trial = Trial::new(out, entropy::coded_room(plane.len()));
        let has_matches =
            trial.add(&mut self.entropy, |entropy, out| parse.write(entropy, slot, settings.entropy, out));
        if !has_matches || settings.doubts_matches && parse.is_close {
            trial.add(&mut self.entropy, |entropy, out| Some(entropy.encode(slot, plane, settings.entropy, out)));
        }
        trial.written().expect("a plane can always be written without matches")
    }
}
