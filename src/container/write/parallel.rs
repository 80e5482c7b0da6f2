//! Compressing a whole input, on all cores.

use std::io::Write;
use std::sync::Mutex;

use super::encoder::{Coding, Encoded, Encoder};
use super::framer::Framer;
use super::two_pass::Census;
use crate::bits::BitWriter;
use crate::container::format::header::{MAX_CHUNK, MAX_HEADER};
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::Piece;
use crate::input::{Cursor, Input};
use crate::options::{Method, Options};
use crate::pipeline::{self, Stages};
use crate::static_huffman::{self, Histogram, PSEUDO_EOF, Tree};

/// The chunk is the thread's and not the job's, so a job that waits for its turn holds only its payload.
#[derive(Default)]
struct Tools<'a> {
    encoder: Encoder,
    chunk: Piece<'a>,
    offset: u64,
}

/// Compresses `input` to `out` on all cores, in flat memory, and flushes that. The bytes are those of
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
        let census = Census::take(input, options.threads)?;
        let coding = send_tree(&census.histogram, &mut stream);
        census.second_pass(input, |input| send_chunks(input, &coding, options.threads, &mut stream))?;
    } else {
        send_chunks(input, &one_pass(options), options.threads, &mut stream)?;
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
    stream.tree(header);
    Coding::Static(Some(Box::new(encoder)))
}

fn send_chunks<'a>(
    input: &Input<'a>,
    coding: &Coding,
    threads: usize,
    stream: &mut Framer<impl Write + Send>,
) -> Result<(), Error> {
    let (mut cursor, seen) = (Cursor::new(input), stream.summary.seen.take().map(Mutex::new));
    let stages = Stages {
        fetch: |tools: &mut Tools<'a>, _: &mut Encoded| {
            tools.offset = cursor.position();
            let len = input.at_most(tools.offset, coding.chunk_len());
            Ok(Some(tools.chunk.claim(&mut cursor, len)?).filter(|&len| len > 0))
        },
        work: |Tools { encoder, chunk, offset }: &mut Tools<'a>, encoded: &mut Encoded| {
            chunk.load(input, 0)?;
            encoder.encode(coding, chunk.bytes(), *offset, false, encoded);
            seen.iter().flat_map(Mutex::lock).for_each(|mut seen| seen.insert(chunk.bytes()));
            encoded.store_with(|buffer| chunk.move_to(buffer));
            Ok(())
        },
        deliver: |encoded: &mut Encoded| stream.data(encoded.payload(&[]), encoded, false).map_err(Error::Write),
        heavy: None,
    };
    pipeline::run(Some(input), threads, stages)?;
    stream.summary.seen = seen.and_then(|seen| seen.into_inner().ok());
    Ok(())
}
