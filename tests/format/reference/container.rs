//! "Archives and streams" and "Chunks".

use super::bits::{Source, crc};
use super::patches::Base;
use super::{Decoded, Part, Refusal, Result, Rule, Used, adaptive, block, copies, known, must, note_if, static_tree};

const MAGIC: [u8; 4] = [0x8F, 0x48, 0x55, 0x46];
const SYNC: u8 = 0x1D;
const MIB: u64 = 1 << 20;

const BLOCK: u8 = 1;
const STATIC: u8 = 2;
const FGK: u8 = 3;
const VITTER: u8 = 4;

const DATA_CHUNK: u8 = 0;
const TREE_CHUNK: u8 = 1;
const END_MARKER: u8 = 2;
const WINDOWED_CHUNK: u8 = 3;
const CHUNK_WITH_COPIES: u8 = 4;
const BASE_CHUNK: u8 = 5;

/// Decodes a whole archive.
pub fn decode(archive: &[u8]) -> Result<Decoded> {
    decode_patch(archive, None)
}

/// The same, where the archive may be a patch against `base`.
pub fn decode_patch(archive: &[u8], base: Option<&[u8]>) -> Result<Decoded> {
    let mut source = Source::archive(archive);
    let mut decoded = Decoded::default();
    loop {
        decoded.bytes.extend(stream(&mut source, base, &mut decoded.used)?);
        while source.peek() == Ok(0) {
            source.byte()?;
            decoded.used.insert(Part::Padding);
        }
        if source.rest.is_empty() {
            return Ok(decoded);
        }
        decoded.used.insert(Part::Concatenation);
    }
}

/// What a decoder remembers from one chunk to the next.
#[derive(Default)]
struct Stream<'a> {
    version: u8,
    method: u8,
    /// The window that its data chunks have stated.
    window: Option<u64>,
    /// What its base chunk says, if it is a patch.
    stated_base: Option<Base>,
    /// The file that the decoder was given.
    given: Option<&'a [u8]>,
    /// That file, once it has proved to be the base.
    base: &'a [u8],
    /// The most bytes in a chunk.
    limit: u64,
    content: Vec<u8>,
    tag: u16,
    /// The `crc` field of each data chunk.
    crcs: Vec<u8>,
    /// The original bytes since the last full header.
    continued: u64,
    after_stored: bool,
    static_tree: Option<static_tree::Node>,
    adaptive_tree: Option<adaptive::Tree>,
}

#[derive(Default)]
struct Header {
    short: bool,
    kind: u8,
    uncoded: u64,
    coded: u64,
    crc: u32,
}

fn stream(source: &mut Source, base: Option<&[u8]>, used: &mut Used) -> Result<Vec<u8>> {
    for byte in MAGIC {
        must(source.byte()? == byte, Rule::Magic)?;
    }
    let version = source.byte()?;
    known((1..=3).contains(&version))?;
    let method = source.byte()?;
    known((BLOCK..=VITTER).contains(&method) && (version == 1 || method == BLOCK))?;
    used.insert(Part::Method(method));

    let limit = if version == 1 { MIB } else { 8 * MIB };
    let mut stream = Stream { version, method, limit, given: base, ..Stream::default() };
    loop {
        let header = match source.peek()? {
            SYNC => stream.full_header(source, used)?,
            0x40.. => stream.short_header(source, used)?,
            _ => return Err(Refusal::Damaged(Rule::HeaderForm)),
        };
        used.insert(Part::ChunkKind(header.kind));
        match header.kind {
            BASE_CHUNK => stream.base_chunk(&header, source)?,
            DATA_CHUNK | WINDOWED_CHUNK | CHUNK_WITH_COPIES => stream.data_chunk(&header, source, used)?,
            TREE_CHUNK => stream.tree_chunk(&header, source)?,
            _ => break must(header.crc == stream.end_crc(), Rule::EndCrc)?,
        }
    }
    note_if(used, stream.content.is_empty(), Part::EmptyStream);
    Ok(stream.content)
}

impl Stream<'_> {
    fn offset(&self) -> u64 {
        self.content.len() as u64
    }

    /// The `crc` that an end marker would have at this point.
    fn end_crc(&self) -> u32 {
        crc(&self.crcs)
    }

    fn full_header(&mut self, source: &mut Source, used: &mut Used) -> Result<Header> {
        let start = source.rest;
        let kind_and_method = source.bytes(2)?[1];
        let (kind, method) = (kind_and_method / 16, kind_and_method % 16);
        let offset = source.varint()?;
        let mut header = Header { kind, ..Header::default() };
        let mut saved = 0;
        if kind != END_MARKER {
            header.uncoded = source.varint()?;
            saved = source.varint()?;
        }
        let w = matches!(kind, WINDOWED_CHUNK | CHUNK_WITH_COPIES).then(|| source.byte()).transpose()?;
        let history = (kind == CHUNK_WITH_COPIES).then(|| source.u32()).transpose()?;
        header.crc = source.u32()?;
        let tag = if offset == 0 { None } else { Some(source.u16()?) };
        let checked = &start[..start.len() - source.rest.len()];

        must(source.u16()? == crc(checked) as u16, Rule::HeaderCheck)?;
        known(kind <= BASE_CHUNK && (BLOCK..=VITTER).contains(&method))?;
        known(w.is_none_or(|w| (20..=36).contains(&w)))?;
        let kinds = if self.version == 3 { END_MARKER..=BASE_CHUNK } else { DATA_CHUNK..=END_MARKER };
        must(kinds.contains(&kind), Rule::KindInVersion)?;
        if let Some(w) = w {
            must(*self.window.get_or_insert(1 << w) == 1 << w, Rule::SameWindow)?;
        }
        must(method == self.method, Rule::SameMethod)?;
        must(offset == self.offset(), Rule::SameOffset)?;
        must(tag.is_none_or(|tag| tag == self.tag), Rule::SameTag)?;
        must(header.uncoded <= self.limit && saved <= header.uncoded, Rule::SizeLimit)?;
        must(history.is_none_or(|history| history == self.end_crc()), Rule::History)?;
        header.coded = header.uncoded - saved;
        used.insert(Part::FullHeader { tagged: tag.is_some() });
        self.continued = header.uncoded;
        Ok(header)
    }

    fn short_header(&mut self, source: &mut Source, used: &mut Used) -> Result<Header> {
        let (size, bits) = match source.high_first(2)? {
            0b01 => (2, 7),
            0b10 => (3, 11),
            _ => (5, 19),
        };
        let uncoded = source.high_first(bits)? as u64 + 1;
        let coded = source.high_first(bits)? as u64 + 1;
        let crc = source.u32()?;

        must(!self.content.is_empty(), Rule::FirstHeaderFull)?;
        self.continued += uncoded;
        must(self.continued <= self.limit, Rule::ContinuationLimit)?;
        used.insert(Part::ShortHeader(size));
        Ok(Header { short: true, kind: DATA_CHUNK, uncoded, coded, crc })
    }

    fn data_chunk(&mut self, header: &Header, source: &mut Source, used: &mut Used) -> Result<()> {
        must((1..=header.uncoded).contains(&header.coded), Rule::CodedSize)?;
        let payload = source.bytes(header.coded as usize)?;
        if !header.short {
            self.adaptive_tree = match self.method {
                FGK => Some(adaptive::Tree::fgk()),
                VITTER => Some(adaptive::Tree::vitter()),
                _ => None,
            };
        }

        if let Some(stated) = self.stated_base
            && self.content.is_empty()
        {
            self.base = stated.accept(self.given)?;
        }

        let stored = header.coded == header.uncoded;
        let bytes = if let (CHUNK_WITH_COPIES, Some(window)) = (header.kind, self.window) {
            must(!stored, Rule::CopiesShrink)?;
            let past = copies::Past { base: self.base, stream: &self.content, window };
            copies::decode(payload, header.uncoded as usize, header.crc, &past, used)?
        } else if stored {
            used.insert(Part::StoredChunk);
            if let Some(tree) = &mut self.adaptive_tree {
                payload.iter().for_each(|&byte| tree.count(byte));
            }
            payload.to_vec()
        } else {
            used.insert(if header.short { Part::CodedContinuation } else { Part::CodedChunk }(self.method));
            let inherits = header.short && self.adaptive_tree.is_some();
            note_if(used, inherits && self.after_stored, Part::CodedAfterStored(self.method));
            self.codes(payload, header.uncoded as usize, used)?
        };

        must(header.crc == crc_at(self.offset(), &bytes), Rule::DataCrc)?;
        if self.content.is_empty() {
            self.tag = header.crc as u16;
        }
        self.crcs.extend(header.crc.to_le_bytes());
        self.after_stored = stored;
        self.content.extend(bytes);
        Ok(())
    }

    fn codes(&mut self, payload: &[u8], uncoded: usize, used: &mut Used) -> Result<Vec<u8>> {
        let mut source = Source::payload(payload);
        let bytes = match (&mut self.adaptive_tree, &self.static_tree) {
            (Some(tree), _) => tree.decode(&mut source, uncoded)?,
            (_, Some(tree)) => tree.decode(&mut source, uncoded, used)?,
            _ => {
                must(self.method == BLOCK, Rule::CodesAfterTree)?;
                block::decode(&mut source, uncoded, used)?
            }
        };
        must(source.rest.is_empty(), Rule::PayloadUsedUp)?;
        Ok(bytes)
    }

    fn base_chunk(&mut self, header: &Header, source: &mut Source) -> Result<()> {
        must(self.content.is_empty() && self.stated_base.is_none(), Rule::BaseFirst)?;
        must(header.coded == header.uncoded, Rule::BaseSavesNothing)?;
        let payload = source.bytes(header.coded as usize)?;
        must(header.crc == crc_at(0, payload), Rule::BaseCrc)?;
        self.stated_base = Some(Base::read(payload)?);
        Ok(())
    }

    fn tree_chunk(&mut self, header: &Header, source: &mut Source) -> Result<()> {
        must(self.method == STATIC, Rule::TreeOnlyInStatic)?;
        must(self.content.is_empty(), Rule::TreeBeforeData)?;
        must(self.static_tree.is_none(), Rule::OneTree)?;
        must(header.coded == header.uncoded, Rule::TreeSavesNothing)?;
        let payload = source.bytes(header.coded as usize)?;
        must(header.crc == crc_at(0, payload), Rule::TreeCrc)?;
        self.static_tree = Some(static_tree::read(payload)?);
        Ok(())
    }
}

fn crc_at(offset: u64, bytes: &[u8]) -> u32 {
    crc(&[&offset.to_le_bytes(), bytes].concat())
}
