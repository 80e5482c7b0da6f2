//! Hopping from chunk to chunk through any number of streams, with every header checked.

use crate::container::format::chunk::{Chunk, Tree, read_base};
use crate::container::format::header::{Header, Kind, MAGIC, MAX_CHUNK, NoHeader, STREAM_HEADER_LEN, StreamHeader};
use crate::container::format::magic;
use crate::container::format::state::StreamState;
use crate::container::summary::Summary;
use crate::error::{Error, Fault};
use crate::input::{Cursor, Input, Piece, Source};
use crate::options::Detail;

pub struct Scanner<S> {
    pub cursor: Cursor<S>,
    /// `None` between streams.
    pub state: Option<StreamState>,
    pub tree: Option<Tree>,
    /// The original bytes in all chunks up to the last one entered, counted through all streams.
    pub position: u64,
    /// The methods met and the chunks entered. The sizes are left to the caller.
    pub summary: Summary,
    is_single: bool,
}

/// A place between chunks, with all that a scanner knows there. The default is the start of an archive.
#[derive(Clone, Default)]
pub struct SeekPoint {
    /// In the input.
    pub at: u64,
    /// Among the original bytes.
    pub position: u64,
    chunks: u64,
    state: Option<StreamState>,
    tree: Option<Tree>,
}

/// What is found at the cursor.
pub enum Next {
    /// A data chunk, and the length of its header. The cursor is still before that.
    Chunk(Chunk, usize),
    /// Something that needs no decoding, and that the cursor has passed.
    Framing,
    /// The proper end of the input.
    End,
}

impl<S: Source> Scanner<S> {
    pub fn new(cursor: Cursor<S>, detail: Detail) -> Self {
        Self { cursor, state: None, tree: None, position: 0, summary: Summary::new(detail), is_single: false }
    }

    /// Makes the first end marker the end of the input, and reads no byte after it.
    pub fn keep_to_one_stream(&mut self) {
        self.is_single = true;
        self.cursor.read_exactly();
    }

    pub fn point(&self) -> SeekPoint {
        let (position, chunks) = (self.position, self.summary.chunks);
        SeekPoint { at: self.cursor.position(), position, chunks, state: self.state, tree: self.tree.clone() }
    }

    /// The source must be one that can seek.
    pub fn go_to(&mut self, point: &SeekPoint) {
        self.cursor.jump(point.at);
        (self.position, self.summary.chunks) = (point.position, point.chunks);
        (self.state, self.tree) = (point.state, point.tree.clone());
    }

    /// Moves to the payload of the next data chunk, which the caller must read or skip.
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>, Error> {
        loop {
            match self.step()? {
                Next::Chunk(chunk, header_len) => {
                    self.enter(&chunk, header_len);
                    return Ok(Some(chunk));
                }
                Next::Framing => {}
                Next::End => return Ok(None),
            }
        }
    }

    /// Moves to the header of the next data chunk, and says whether there is one.
    pub fn has_more(&mut self) -> Result<bool, Error> {
        loop {
            match self.step()? {
                Next::Framing => {}
                next => return Ok(matches!(next, Next::Chunk(..))),
            }
        }
    }

    /// Looks at what comes next. After an error the cursor is where it was.
    pub fn step(&mut self) -> Result<Next, Error> {
        let Some(mut state) = self.state else { return self.between_streams() };
        let at = self.cursor.position();
        let (header, len) = self.parse(Header::parse)?;
        state.check(&header).map_err(|damage| Fault::from(damage).at(at))?;
        match header.kind {
            Kind::Data => {
                let (method, offset) = (state.place.method, state.place.offset);
                let shares_model = method.rule().is_some() && header.uncoded < MAX_CHUNK;
                let (stream, window, base) = (state.id, state.window.unwrap_or(header.window), state.base);
                let chunk =
                    Chunk { at, header, method, offset, stream, window, base, tree: self.tree.clone(), shares_model };
                return Ok(Next::Chunk(chunk, len));
            }
            Kind::Tree => {
                let payload = self.peek_payload(&header, len)?;
                self.tree = Some(Tree::new(&header, payload).map_err(|fault| fault.at(at))?);
                state.advance(&header);
                self.state = Some(state);
            }
            Kind::Base => {
                let base = read_base(&header, self.peek_payload(&header, len)?)
                    .map_err(|damage| Fault::from(damage).at(at))?;
                (self.state, self.summary.base_len) = (Some(StreamState { base: Some(base), ..state }), Some(base.len));
            }
            Kind::End => (self.state, self.tree) = (None, None),
        }
        self.cursor.consume(len + header.coded);
        Ok(Next::Framing)
    }

    /// Passes the header of the chunk that [`step`](Self::step) found.
    pub fn enter(&mut self, chunk: &Chunk, header_len: usize) {
        self.cursor.consume(header_len);
        self.state.iter_mut().for_each(|state| state.advance(&chunk.header));
        self.position += chunk.header.uncoded as u64;
        self.summary.chunks += 1;
        self.summary.window = self.summary.window.max(chunk.window);
        self.summary.has_copies |= chunk.has_copies();
    }

    /// The payload after the header at the cursor.
    pub fn peek_payload(&mut self, header: &Header, header_len: usize) -> Result<&[u8], Error> {
        if self.cursor.peek(header_len + header.coded)?.len() < header_len + header.coded {
            return Err(self.truncated());
        }
        Ok(&self.cursor.ahead()[header_len..][..header.coded])
    }

    pub fn claim_payload(&mut self, chunk: &Chunk, piece: &mut Piece) -> Result<(), Error> {
        let len = piece.claim(&mut self.cursor, chunk.header.coded)?;
        if len == chunk.header.coded { Ok(()) } else { Err(self.truncated()) }
    }

    /// Reads what `piece` still lacks of the payload.
    pub fn read_payload(&mut self, chunk: &Chunk, piece: &mut Piece) -> Result<(), Error> {
        let len = piece.top_up(&mut self.cursor, chunk.header.coded)?;
        if len == chunk.header.coded { Ok(()) } else { Err(self.truncated()) }
    }

    pub fn skip_payload(&mut self, chunk: &Chunk) -> Result<(), Error> {
        if self.cursor.skip(chunk.header.coded)? { Ok(()) } else { Err(self.truncated()) }
    }

    /// Whether a whole data chunk comes next and has already arrived.
    pub fn has_chunk_ready(&self) -> bool {
        let ahead = self.cursor.ahead();
        Header::parse(ahead).is_ok_and(|(header, len)| header.kind == Kind::Data && ahead.len() >= len + header.coded)
    }

    fn between_streams(&mut self) -> Result<Next, Error> {
        let at = self.cursor.position();
        if self.is_single && at > 0 {
            return Ok(Next::End);
        }
        let ahead = self.cursor.peek(1)?;
        let zeros = ahead.iter().take_while(|&&byte| byte == 0).count();
        match (at, ahead.len()) {
            (0, 0) => return Err(Error::Empty),
            (_, 0) => return Ok(Next::End),
            (1.., _) if zeros > 0 => self.cursor.consume(zeros),
            _ => {
                let start = self.cursor.peek(STREAM_HEADER_LEN)?;
                if !start.starts_with(&MAGIC) && !MAGIC.starts_with(start) {
                    return Err(if at == 0 { magic::refusal(&mut self.cursor)? } else { Error::TrailingData { at } });
                }
                let start = self.parse(StreamHeader::parse)?;
                self.cursor.consume(STREAM_HEADER_LEN);
                self.state = Some(StreamState::new(start, at));
                self.summary.add_method(start.method);
            }
        }
        Ok(Next::Framing)
    }

    /// Reads ahead only as long as `parse` asks for more.
    fn parse<T>(&mut self, parse: impl Fn(&[u8]) -> Result<T, NoHeader>) -> Result<T, Error> {
        loop {
            let held = self.cursor.ahead().len();
            match parse(self.cursor.ahead()) {
                Ok(parsed) => return Ok(parsed),
                Err(NoHeader::Bad(fault)) => return Err(fault.at(self.cursor.position())),
                Err(NoHeader::CutShort) if self.cursor.peek(held + 1)?.len() == held => return Err(self.truncated()),
                Err(NoHeader::CutShort) => {}
            }
        }
    }

    fn truncated(&self) -> Error {
        Error::Truncated { at: self.cursor.position() + self.cursor.ahead().len() as u64 }
    }
}

impl<'a> Scanner<&'a Input<'a>> {
    /// Starts at `point`, in an input that can be read by position.
    pub fn at(input: &'a Input<'a>, point: &SeekPoint) -> Self {
        let scanner = Self::new(Cursor::at(input, point.at), Detail::Sizes);
        Self { position: point.position, state: point.state, tree: point.tree.clone(), ..scanner }
    }
}
