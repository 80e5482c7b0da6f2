//! From one format to another in one pass: a thread extracts while the others compress.

use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use anyhow::{Context, Result};
use huffpack::{Error, Input};

use super::decode::decode;
use super::encode::encode;
use super::job::{Coded, Job};
use crate::cli::plan::{Decoding, Encoding};

/// At most so many pieces of at most this length are between the two.
const PIECES: usize = 4;
const PIECE_LEN: usize = 256 << 10;

pub fn recompress(job: &Job, encoding: Encoding, input: &Input, out: impl Write + Send) -> Result<Coded> {
    let (sender, receiver) = sync_channel(PIECES);
    thread::scope(|scope| {
        let extraction = thread::Builder::new().spawn_scoped(scope, move || {
            let decoded = decode(job, Decoding::Detect { passes_through: false }, input, &mut Sending(&sender))?;
            _ = sender.send(None);
            anyhow::Ok(decoded)
        });
        let extraction = extraction.context("cannot start a thread")?;
        let receiving = Receiving { receiver, piece: io::Cursor::default(), has_ended: false };
        let encoded = encode(job, encoding, &job.run.counting(Input::reader(receiving)), out);
        let decoded = extraction.join().map_err(|_| Error::WorkerFailed)?;
        // Where one side fails, the other fails to write to it or to read from it.
        match (decoded, encoded) {
            (Ok(decoded), Ok(mut encoded)) => {
                encoded.done.read = decoded.done.read;
                Ok(encoded)
            }
            (Err(cause), _) if !matches!(cause.downcast_ref(), Some(Error::Write(_))) => Err(cause),
            (_, Err(cause)) | (Err(cause), _) => Err(cause),
        }
    })
}

/// `None` follows the last piece, once all are verified. Without it the new archive gets no end.
type Message = Option<Vec<u8>>;

struct Sending<'a>(&'a SyncSender<Message>);

impl Write for Sending<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE_LEN)];
        self.0.send(Some(piece.to_vec())).map(|()| piece.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Receiving {
    receiver: Receiver<Message>,
    piece: io::Cursor<Vec<u8>>,
    has_ended: bool,
}

impl Read for Receiving {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.has_ended && self.piece.position() == self.piece.get_ref().len() as u64 {
            match self.receiver.recv().map_err(io::Error::other)? {
                Some(piece) => self.piece = io::Cursor::new(piece),
                None => self.has_ended = true,
            }
        }
        self.piece.read(out)
    }
}
