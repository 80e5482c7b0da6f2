//! Writing one stream's headers and payloads, in order.

use std::io::{self, IoSlice, Write};

use super::encoder::Encoded;
use crate::container::format::header::{self, Header, Kind, StreamHeader};
use crate::container::format::state::StreamState;
use crate::container::summary::Summary;
use crate::options::{Detail, Options};

/// Payloads up to this size wait with the headers, so that a small archive is written in one go.
const MOST_HELD: usize = 64 << 10;

/// Whatever it is given is booked even if the output fails, and what the output did not take is held for a later call.
pub struct Framer<W> {
    pub out: W,
    /// From `sent` on, not yet written. Nothing is, before there is a chunk or an end.
    held: Vec<u8>,
    sent: usize,
    /// Whether a write that was interrupted is repeated here, and not left to the caller.
    pub retries: bool,
    pub state: StreamState,
    pub summary: Summary,
}

impl<W: Write> Framer<W> {
    pub fn new(out: W, options: Options, detail: Detail) -> Self {
        let (start, mut summary) = (StreamHeader::of(options), Summary::new(detail));
        summary.add_method(start.method);
        Self { out, held: start.bytes().to_vec(), sent: 0, retries: true, state: StreamState::new(start), summary }
    }

    /// Books the tree, which goes out with the first chunk.
    pub fn tree(&mut self, payload: &[u8]) {
        self.hold(Kind::Tree, true, payload.len(), header::checksum(0, payload), payload.len());
        self.held.extend(payload);
    }

    /// Writes a data chunk, with a short header if it continues the one before. Its symbols are the caller's to count.
    pub fn data(&mut self, payload: &[u8], encoded: &Encoded, continues: bool) -> io::Result<()> {
        self.summary.chunks += 1;
        self.summary.uncoded += encoded.uncoded as u64;
        self.summary.transforms.add(&encoded.transforms);
        self.hold(Kind::Data, !continues, encoded.uncoded, encoded.crc, payload.len());
        if self.held.len() + payload.len() > MOST_HELD {
            return self.send(payload);
        }
        self.held.extend(payload);
        Ok(())
    }

    /// Books the end marker, which the next flush sends.
    pub fn end(&mut self) {
        self.hold(Kind::End, true, 0, self.state.crc.unwrap_or_default(), 0);
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.send(&[])?;
        self.out.flush()
    }

    /// Writes what an error has left over, if that is more than is ever held otherwise.
    pub fn catch_up(&mut self) -> io::Result<()> {
        if self.held.len() > MOST_HELD { self.send(&[]) } else { Ok(()) }
    }

    fn hold(&mut self, kind: Kind, full: bool, uncoded: usize, crc: u32, coded: usize) {
        let header = Header { kind, place: full.then_some(self.state.place), uncoded, coded, crc };
        header.write(&mut self.held);
        self.state.advance(&header);
    }

    /// Writes what is held and then `payload`, in one system call if the output takes it.
    fn send(&mut self, mut payload: &[u8]) -> io::Result<()> {
        while self.sent < self.held.len() || !payload.is_empty() {
            let held = &self.held[self.sent..];
            let slices = [IoSlice::new(held), IoSlice::new(payload)];
            let written = self.out.write_vectored(&slices[usize::from(held.is_empty())..]);
            match written.and_then(|len| if len == 0 { Err(io::ErrorKind::WriteZero.into()) } else { Ok(len) }) {
                Ok(len) => {
                    payload = &payload[len.saturating_sub(held.len())..];
                    self.sent += len.min(held.len());
                    self.summary.coded += len as u64;
                }
                Err(error) if self.retries && error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.held.extend(payload);
                    return Err(error);
                }
            }
        }
        self.held.clear();
        self.sent = 0;
        Ok(())
    }
}
