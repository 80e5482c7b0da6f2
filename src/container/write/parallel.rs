//! Compressing a whole input, on all cores.

use std::io::Write;
use std::sync::{Arc, Mutex};

use super::chunker::Chunker;
use super::encoder::{Coding, Encoded, Encoder};
use super::framer::Framer;
use super::two_pass::FirstPass;
use crate::bits::BitWriter;
use crate::container::far::finder::{self, Finder, Ticket, Workspace};
use crate::container::far::window::Segment;
use crate::container::format::chunk::write_base;
use crate::container::format::header::{Kind, MAX_CHUNK, MAX_HEADER};
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::Input;
use crate::input::Piece;
use crate::memory::Footprint;
use crate::options::{Method, Options, WINDOW_BITS};
use crate::pipeline::{self, Stages};
use crate::static_huffman::{self, Histogram, PSEUDO_EOF, Tree};

/// A window keeps the chunk of every job, so wider ones get fewer spare jobs.
const HEAVY_CHUNK: usize = 1 << 20;

/// The chunk is the thread's and not the job's, so a job that waits for its turn holds only its payload.
#[derive(Default)]
struct Tools<'a, 'f> {
    encoder: Encoder,
    chunk: Piece<'a>,
    offset: u64,
    /// Its turn at the table of far copies, if it is in a window.
    ticket: Option<Ticket<'f>>,
    workspace: Workspace,
}

#[derive(Default)]
struct Job<'a> {
    encoded: Encoded,
    /// The chunk, if the window has taken its buffer. It is the payload if it is stored.
    segment: Option<Arc<Segment<'a>>>,
}

/// Compresses `input` to `out` on all cores, and flushes that. It takes the memory of the window and
/// little more. The bytes are those of
/// [`compress`](crate::compress). After an error the archive lacks its end, and reads as truncated.
///
/// [`Method::Static`] needs two passes, so it keeps a reader's or a pipe's bytes in a temporary file.
///
/// ```
/// use std::io::Read;
///
/// let (reader, mut archive) = (std::io::repeat(b'a').take(5_000_000), Vec::new());
/// let summary = huffpack::compress_to(&huffpack::Input::reader(reader), &mut archive, huffpack::Options::default())?;
/// assert_eq!((summary.uncoded, summary.coded), (5_000_000, archive.len() as u64));
/// # Ok::<(), huffpack::Error>(())
/// ```
pub fn compress_to(input: &Input, out: impl Write + Send, options: Options) -> Result<Summary, Error> {
    let mut stream = Framer::new(out, options, input.detail);
    if options.method == Method::Static {
        let first_pass = FirstPass::take(input, options.threads)?;
        let coding = send_tree(&first_pass.histogram, &mut stream);
        first_pass.second_pass(input, |input| send_chunks(input, &coding, options, &mut stream))?;
    } else {
        send_chunks(input, &one_pass(options), options, &mut stream)?;
    }
    stream.end();
    stream.flush().map_err(Error::Write)?;
    Ok(stream.summary)
}

/// The coding of any method but the static one.
pub fn one_pass(options: Options) -> Coding {
    options.method.rule().map_or(Coding::Block(options.level), Coding::Adaptive)
}

/// Writes the tree for `histogram`, unless the codes would save less than it takes.
pub fn send_tree(histogram: &Histogram, stream: &mut Framer<impl Write>) -> Coding {
    let tree = Tree::with_pseudo_eof(histogram);
    let (encoder, mut header) = (static_huffman::Encoder::new(&tree), BitWriter::default());
    tree.write_header(&mut header);
    let header = header.finish();
    let chunk_ends =
        histogram.total().div_ceil(MAX_CHUNK as u64) * encoder.code(PSEUDO_EOF).map_or(0, |code| code.len() as u64 + 7);
    let size = (tree.cost(histogram) + u128::from(chunk_ends)) / 8 + (MAX_HEADER / 2 + header.len()) as u128;
    if size >= histogram.total().into() {
        return Coding::Static(None);
    }
    stream.prelude(Kind::Tree, header);
    Coding::Static(Some(Box::new(encoder)))
}

/// The finder of far copies, if the stream has a window. A patch always has one, and says what its base is.
fn finder_for<'a>(
    input: &Input<'a>,
    options: Options,
    stream: &mut Framer<impl Write>,
) -> Result<Option<Finder<'a>>, Error> {
    let window = options.window_len();
    let Some(base) = input.base.filter(|_| options.method == Method::Block && !options.is_rsyncable) else {
        return Ok((window > 0).then(|| Finder::new(window)));
    };
    stream.open_window();
    stream.prelude(Kind::Base, &write_base(base.id));
    stream.summary.base_len = Some(base.id.len);
    Finder::with_base(window.max(1 << WINDOW_BITS.start()), base).map(Some)
}

fn send_chunks<'a>(
    input: &Input<'a>,
    coding: &Coding,
    options: Options,
    stream: &mut Framer<impl Write + Send>,
) -> Result<(), Error> {
    let finder = finder_for(input, options, stream)?;
    run(input, coding, options, finder.as_ref(), stream)
}

fn run<'a: 'f, 'f>(
    input: &Input<'a>,
    coding: &Coding,
    options: Options,
    finder: Option<&'f Finder<'a>>,
    stream: &mut Framer<impl Write + Send>,
) -> Result<(), Error> {
    let is_rsyncable = options.is_rsyncable && options.method == Method::Block;
    let mut chunker = Chunker::new(input, coding.chunk_len(), is_rsyncable);
    let seen = stream.summary.seen.take().map(Mutex::new);
    let stages = Stages {
        fetch: |tools: &mut Tools<'a, 'f>, _: &mut Job<'a>| {
            tools.offset = if is_rsyncable { 0 } else { chunker.position() };
            finder.inspect(|finder| finder.window.recycle(&mut tools.chunk));
            let len = Some(chunker.claim(&mut tools.chunk)?).filter(|&len| len > 0);
            let is_alone = |len: usize| {
                tools.offset == 0 && len < finder::least_content(coding.chunk_len()) && input.base.is_none()
            };
            tools.ticket = finder.filter(|_| len.is_some_and(|len| !is_alone(len))).map(Finder::ticket);
            Ok(len)
        },
        work: |Tools { encoder, chunk, offset, ticket, workspace }: &mut Tools<'a, 'f>, job: &mut Job<'a>| {
            let far = finder.zip(ticket.take());
            job.encoded.window = far.as_ref().map_or(0, |(finder, _)| finder.window.len);
            chunk.load(input, 0)?;
            let segment =
                far.map(|(finder, ticket)| finder.find(ticket, *offset, chunk, workspace)).transpose()?.flatten();
            let bytes = segment.as_ref().map_or(&*chunk, |segment| &segment.piece).bytes();
            encoder.encode(coding, bytes, &workspace.copies, *offset, false, &mut job.encoded);
            seen.iter().flat_map(Mutex::lock).for_each(|mut seen| seen.insert(bytes));
            if segment.is_none() {
                job.encoded.store_with(|buffer| chunk.move_to(buffer));
            }
            job.segment = segment;
            Ok(())
        },
        deliver: |Job { encoded, segment }: &mut Job<'a>| {
            if is_rsyncable && stream.summary.chunks > 0 {
                stream.next_stream();
            }
            let chunk = segment.take();
            let payload = encoded.payload(chunk.as_ref().map_or(&[], |segment| segment.piece.bytes()));
            stream.data(payload, encoded, false).map_err(Error::Write)?;
            drop(chunk);
            finder.map_or(Ok(()), |finder| finder.window.advance(stream.summary.uncoded))
        },
        heavy: finder.map(|_| HEAVY_CHUNK),
        footprint: Footprint::COMPRESSING,
    };
    pipeline::run(Some(input), options.threads, stages)?;
    stream.summary.seen = seen.and_then(|seen| seen.into_inner().ok());
    Ok(())
}
