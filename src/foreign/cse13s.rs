//! The static format of a widely taught course assignment: a header, the tree in post-order, and the codes with each
//! byte filled from its least significant bit. Reversing the bits of each byte lets it use the one bit reader and writer.

use std::io::Write;

use super::output::{BUFFER_LEN, RangeWriter, summary, write_coded};
use crate::bits::{BitReader, BitWriter};
use crate::container::{Extractor, FirstPass, Summary};
use crate::error::{Damage, Error};
use crate::input::{Cursor, Input, Source};
use crate::options::Method;
use crate::static_huffman::{Decoder, Encoder, Node, Tree};

/// The magic number differs by the year of the course. The first is written.
const MAGICS: [u32; 2] = [0xbeef_bbad, 0xdead_beef];

/// Magic, file mode, tree size and original size.
const HEADER_LEN: usize = 4 + 2 + 2 + 8;

/// Whether `input` starts with one of the format's magic numbers.
pub fn has_magic(input: &Input) -> Result<bool, Error> {
    Ok(input.head()?.first_chunk().is_some_and(|magic| MAGICS.contains(&u32::from_le_bytes(*magic))))
}

/// Writes `input`, with `mode` as its file mode.
pub fn compress(input: &Input, mut out: impl Write, mode: u16, threads: usize) -> Result<Summary, Error> {
    let first_pass = FirstPass::take(input, threads)?;
    let (size, mut weights) = (first_pass.histogram.total(), first_pass.histogram.counts);
    // The assignment does so to be sure of two leaves.
    weights[0] += 1;
    weights[255] += 1;
    let tree = Tree::build(&weights);
    let mut dump = Vec::new();
    write_tree(&tree, tree.root(), &mut dump);
    let tree_size = (dump.len() as u16).to_le_bytes();
    let header = [&MAGICS[0].to_le_bytes()[..], &mode.to_le_bytes(), &tree_size, &size.to_le_bytes(), &dump].concat();
    let mut summary = summary(Some(Method::Static), input);
    write_coded(&mut out, &header, &mut summary)?;

    let (encoder, mut writer) = (Encoder::new(&tree), BitWriter::default());
    first_pass.second_pass(input, |input| {
        let mut cursor = Cursor::new(input);
        loop {
            let piece = cursor.peek(BUFFER_LEN)?;
            encoder.encode_bytes(piece, &mut writer).ok_or(Error::Changed)?;
            summary.add_uncoded(piece);
            let len = piece.len();
            cursor.consume(len);
            if len == 0 {
                writer.finish();
            }
            let reversed: Vec<u8> = writer.drain().iter().map(|byte| byte.reverse_bits()).collect();
            write_coded(&mut out, &reversed, &mut summary)?;
            if len == 0 {
                return Ok(());
            }
        }
    })?;
    if summary.uncoded == size { Ok(summary) } else { Err(Error::Changed) }
}

fn write_tree(tree: &Tree, index: usize, dump: &mut Vec<u8>) {
    match tree.nodes[index] {
        Node::Leaf(symbol) => dump.extend([b'L', symbol as u8]),
        Node::Inner(children) => {
            children.into_iter().for_each(|child| write_tree(tree, child, dump));
            dump.push(b'I');
        }
    }
}

fn read_tree(mut dump: &[u8]) -> Result<Tree, Damage> {
    let (mut nodes, mut stack, mut seen) = (Vec::new(), Vec::new(), [false; 256]);
    loop {
        let node;
        (node, dump) = match (dump, &stack[..]) {
            (&[b'L', symbol, ..], _) if seen[usize::from(symbol)] => return Err(Damage::RepeatedSymbol(symbol.into())),
            (&[b'L', symbol, ref rest @ ..], _) => {
                seen[usize::from(symbol)] = true;
                (Node::Leaf(symbol.into()), rest)
            }
            ([b'I', rest @ ..], &[.., left, right]) => {
                stack.truncate(stack.len() - 2);
                (Node::Inner([left, right]), rest)
            }
            // A lone leaf would have a code of no bits, and could stand for any number of bytes.
            ([], [root]) if *root > 0 => return Ok(Tree { nodes }),
            _ => return Err(Damage::MalformedTree),
        };
        stack.push(nodes.len());
        nodes.push(node);
    }
}

/// Decodes `input`, and also gives the file mode that it holds.
pub fn extract(input: &Input, out: impl Write, how: Extractor) -> Result<(Summary, u16), Error> {
    if !has_magic(input)? {
        return Err(Error::NotCse13s);
    }
    let mut cursor = Cursor::new(input);
    let ahead = cursor.peek(HEADER_LEN)?;
    let header: [u8; HEADER_LEN] = *ahead.first_chunk().ok_or(Error::Truncated { at: ahead.len() as u64 })?;
    cursor.consume(HEADER_LEN);
    let [_, _, _, _, a, b, c, d, size @ ..] = header;
    let (mode, tree_size, size) =
        (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]).into(), u64::from_le_bytes(size));
    let ahead = cursor.peek(tree_size)?;
    let dump = ahead.get(..tree_size).ok_or(Error::Truncated { at: (HEADER_LEN + ahead.len()) as u64 })?;
    let tree = read_tree(dump).map_err(|damage| Error::Damaged { at: HEADER_LEN as u64, damage })?;
    cursor.consume(tree_size);
    let known = cursor.source().known_len();
    if known > 0 && size.div_ceil(8) > known.saturating_sub(cursor.position()) {
        return Err(Error::Truncated { at: known });
    }

    let longest = tree.codes().iter().map(|(_, code)| code.len()).max().unwrap_or(1);
    let (mut decoder, mut out) = (Decoder::new(tree), RangeWriter::new(out, Some(Method::Static), input, how));
    let (mut coded, mut start, mut decoded) = (Vec::new(), 0, vec![0; BUFFER_LEN]);
    // The codes of a piece, however long, are at hand before it is decoded. So is a byte more, if there is one.
    let wanted = BUFFER_LEN * longest / 8 + 3;
    loop {
        coded.drain(..start / 8);
        start %= 8;
        let more = cursor.peek(wanted.saturating_sub(coded.len()))?;
        let more = &more[..more.len().min(wanted.saturating_sub(coded.len()))];
        coded.extend(more.iter().map(|byte| byte.reverse_bits()));
        let len = more.len();
        cursor.consume(len);
        if out.position == size || out.is_done() {
            break;
        }
        let piece = &mut decoded[..(size.min(out.range.end) - out.position).min(BUFFER_LEN as u64) as usize];
        let mut reader = BitReader::at(&coded, start);
        if decoder.decode_bytes(&mut reader, piece) < piece.len() || reader.overran() {
            return Err(Error::Truncated { at: cursor.position() });
        }
        start = reader.position();
        out.put(piece)?;
    }
    // Some programs write a last byte even when no bit is left for it, and not all of them clear their fill.
    if out.position == size && coded.len() > 1 {
        return Err(Error::TrailingData { at: cursor.position() - coded.len() as u64 + 1 });
    }
    Ok((out.finish(cursor.position()), mode))
}
