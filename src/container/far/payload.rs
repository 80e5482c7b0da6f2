//! The payload of a chunk with copies: two checksums, the columns of its copies, and its remainder.

use super::copies::{self, Columns, Copy, LEAST_LEN, gaps};
use crate::bits::varint;
use crate::block::{self, Level, Shares};
use crate::buffer::Buffer;
use crate::container::format::header::Header;
use crate::container::format::reach::Reach;
use crate::error::{Damage, Fault};

const CHECKSUMS_LEN: usize = 8;
const MARGIN: usize = block::Decoder::MARGIN;

/// The CRC of the `crc` of a chunk's header, and then `parts`.
fn checksum<'a>(crc: u32, parts: impl IntoIterator<Item = &'a [u8]>) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&crc.to_le_bytes());
    parts.into_iter().for_each(|part| hasher.update(part));
    hasher.finalize().to_le_bytes()
}

#[derive(Default)]
pub struct Encoder {
    columns: Columns,
    remainder: Buffer,
    coded: Buffer,
}

impl Encoder {
    /// Writes the payload of `chunk`, whose header will have `crc`. Gives its length, and what coded the bytes.
    pub fn encode(
        &mut self,
        (block, level): (&mut block::Encoder, Level),
        (chunk, crc): (&[u8], u32),
        copies: &[Copy],
        out: &mut Buffer,
    ) -> (usize, Shares) {
        let (remainder, mut len) = (self.remainder.room(chunk.len() - copies::copied_len(copies)), 0);
        for gap in gaps(copies, chunk.len()) {
            remainder[len..len + gap.len()].copy_from_slice(&chunk[gap.clone()]);
            len += gap.len();
        }
        let remainder = &remainder[..len];
        copies::write(copies, &mut self.columns);
        let columns_room: usize = self.columns.iter().map(|column| column.len() + 2 * varint::MAX_LEN).sum();
        // Buffers that start at their full size leave no gaps in the heap.
        let room = CHECKSUMS_LEN + columns_room + block::Encoder::room(remainder.len());
        let out = out.room(room.max(block::Encoder::room(chunk.len())));
        out[..4].copy_from_slice(&checksum(crc, self.columns.iter().map(|column| &column[..])));
        out[4..8].copy_from_slice(&checksum(crc, [remainder]));
        let mut written = CHECKSUMS_LEN;
        for column in &self.columns {
            written += varint::write(column.len() as u64, &mut out[written..]);
            if !column.is_empty() {
                let coded = self.coded.room(block::Encoder::room(column.len()));
                let (len, _) = code_or_store(block, level, column, coded);
                written += varint::write((column.len() - len) as u64, &mut out[written..]);
                out[written..written + len].copy_from_slice(&coded[..len]);
                written += len;
            }
        }
        let (len, mut shares) = code_or_store(block, level, remainder, &mut out[written..]);
        shares.count("far copies".to_owned(), (chunk.len() - remainder.len()) as u64);
        (written + len, shares)
    }
}

fn code_or_store(block: &mut block::Encoder, level: Level, bytes: &[u8], out: &mut [u8]) -> (usize, Shares) {
    (!bytes.is_empty()).then(|| block.encode(bytes, level, out)).flatten().unwrap_or_else(|| {
        out[..bytes.len()].copy_from_slice(bytes);
        (bytes.len(), Shares::default())
    })
}

/// A payload, with a margin after it.
pub struct Payload<'a> {
    header: &'a Header,
    coded: &'a [u8],
    read: usize,
}

impl<'a> Payload<'a> {
    pub fn new(header: &'a Header, coded: &'a [u8]) -> Self {
        Self { header, coded, read: CHECKSUMS_LEN }
    }

    /// Replaces `copies` with those of the chunk, which are verified.
    pub fn read_copies(
        &mut self,
        block: &mut block::Decoder,
        reach: Reach,
        columns: &mut Columns,
        copies: &mut Vec<Copy>,
    ) -> Result<(), Fault> {
        let most_copies = self.header.uncoded / LEAST_LEN;
        for (index, column) in columns.iter_mut().enumerate() {
            let len = self.number(if index % 2 == 0 { most_copies } else { most_copies * (varint::MAX_LEN - 1) })?;
            let coded = if len == 0 { 0 } else { len - self.number(len - 1)? };
            column.resize(len + MARGIN, 0);
            self.decode_or_copy(block, coded, column, len)?;
            column.truncate(len);
        }
        if checksum(self.header.crc, columns.iter().map(|column| &column[..])) != self.coded[..4] {
            return Err(Damage::Checksum.into());
        }
        Ok(copies::read(columns, self.header.uncoded, reach, copies)?)
    }

    /// Verifies the remainder, and puts it into the gaps between the `copies` in `out`, which has a margin.
    pub fn read_remainder(&mut self, block: &mut block::Decoder, copies: &[Copy], out: &mut [u8]) -> Result<(), Fault> {
        // It is decoded at the end of the chunk, so that each gap's bytes move towards the start.
        let (mut from, len) = (copies::copied_len(copies), self.header.uncoded);
        self.decode_or_copy(block, self.header.coded - self.read, &mut out[from..], len - from)?;
        if checksum(self.header.crc, [&out[from..len]]) != self.coded[4..8] {
            return Err(Damage::Checksum.into());
        }
        for gap in gaps(copies, len).filter(|gap| !gap.is_empty()) {
            out.copy_within(from..from + gap.len(), gap.start);
            from += gap.len();
        }
        Ok(())
    }

    fn number(&mut self, most: usize) -> Result<usize, Damage> {
        let rest = self.coded.get(self.read..self.header.coded).unwrap_or_default();
        let (number, len) = varint::read(rest).filter(|&(number, _)| number <= most as u64).ok_or(Damage::Copies)?;
        self.read += len;
        Ok(number as usize)
    }

    fn decode_or_copy(
        &mut self,
        block: &mut block::Decoder,
        coded: usize,
        out: &mut [u8],
        len: usize,
    ) -> Result<(), Fault> {
        let start = self.read;
        self.read += coded;
        match coded {
            _ if self.read > self.header.coded => return Err(Damage::CodesCutShort.into()),
            _ if coded > len => return Err(Damage::StrayBits.into()),
            _ if coded == len => out[..len].copy_from_slice(&self.coded[start..self.read]),
            _ => block.decode(&self.coded[start..], coded, out, len)?,
        }
        Ok(())
    }
}
