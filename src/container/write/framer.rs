//! Writing one stream's headers and payloads, in order.

use std::io::{self, IoSlice, Write};

use super::encoder::Encoded;
use crate::container::format::header::{self, Header, Kind, STREAM_HEADER_LEN, StreamHeader};
use crate::container::format::state::StreamState;
use crate::container::summary::Summary;
use crate::options::{Detail, Options};

/// Payloads up to this size wait with the headers, so that a small archive is written in one go.
const MOST_HELD: usize = 64 << 10;

/// Whatever it is given counts as written even if the output fails, and what the output did not take is held for a later call.
pub struct Framer<W> {
    pub out: W,
    /// From `sent` on, not yet written. Nothing is, before there is a chunk or an end.
    held: Vec<u8>,
    sent: usize,
    /// Whether a write that was interrupted is repeated here, and not left to the caller.
    pub retries: bool,
    options: Options,
    pub state: StreamState,
    pub summary: Summary,
}

impl<W: Write> Framer<W> {
    pub fn new(out: W, options: Options, detail: Detail) -> Self {
        let (start, mut summary) = (StreamHeader::of(options, false), Summary::new(detail));
        summary.add_method(start.method);
        let state = StreamState::new(start, 0);
        Self { out, held: start.bytes().to_vec(), sent: 0, retries: true, options, state, summary }
    }

    /// Whether the stream's version is settled.
    pub fn has_begun(&self) -> bool {
        self.summary.coded > 0 || self.held.len() > STREAM_HEADER_LEN || self.state.needs_window
    }

    /// Makes it a stream with a window, unless it has begun.
    pub fn open_window(&mut self) {
        if !self.has_begun() {
            self.held.clear();
            self.start(true);
        }
    }

    /// Ends the stream and starts another. Both go out with its first chunk, so no write ends between streams.
    pub fn next_stream(&mut self) {
        self.end();
        self.start(false);
    }

    fn start(&mut self, has_window: bool) {
        let start = StreamHeader::of(self.options, has_window);
        self.held.extend(start.bytes());
        self.state = StreamState::new(start, 0);
    }

    /// Holds a tree chunk or a base chunk, which goes out with the first data chunk.
    pub fn prelude(&mut self, kind: Kind, payload: &[u8]) {
        self.hold(Header {
            uncoded: payload.len(),
            coded: payload.len(),
            ..self.header(kind, header::checksum(0, payload))
        });
        self.held.extend(payload);
    }

    /// Writes a data chunk, with a short header if it continues the one before. Its symbols are the caller's to count.
    pub fn data(&mut self, payload: &[u8], encoded: &Encoded, continues: bool) -> io::Result<()> {
        self.summary.chunks += 1;
        self.summary.uncoded += encoded.uncoded as u64;
        self.summary.transforms.add(&encoded.transforms);
        self.summary.window = encoded.window;
        if encoded.window > 0 {
            self.open_window();
        }
        self.hold(Header {
            place: Some(self.state.place).filter(|_| !continues || encoded.has_copies),
            uncoded: encoded.uncoded,
            coded: payload.len(),
            window: encoded.window,
            history: self.state.crc.filter(|_| encoded.has_copies),
            ..self.header(Kind::Data, encoded.crc)
        });
        if self.held.len() + payload.len() > MOST_HELD {
            return self.send(payload);
        }
        self.held.extend(payload);
        Ok(())
    }

    /// Holds the end marker, which the next flush sends.
    pub fn end(&mut self) {
        self.hold(self.header(Kind::End, self.state.crc.unwrap_or_default()));
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.send(&[])?;
        self.out.flush()
    }

    /// Writes what an error has left over, if that is more than is ever held otherwise.
    pub fn catch_up(&mut self) -> io::Result<()> {
        if self.held.len() > MOST_HELD { self.send(&[]) } else { Ok(()) }
    }

    fn header(&self, kind: Kind, crc: u32) -> Header {
        Header { kind, place: Some(self.state.place), uncoded: 0, coded: 0, crc, window: 0, history: None }
    }

    fn hold(&mut self, header: Header) {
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
