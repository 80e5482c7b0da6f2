//! The bytes around the payloads: stream headers, chunk headers and end markers.

use crate::bits::varint;
use crate::error::{Damage, Fault, Feature};
use crate::options::{Method, Options, WINDOW_BITS};

/// How every stream starts.
pub const MAGIC: [u8; 4] = *b"\x8fHUF";
pub const STREAM_HEADER_LEN: usize = MAGIC.len() + 2;

/// The most bytes in a chunk of version 1, and in a chunk together with those that continue it.
pub const MAX_CHUNK: usize = 1 << 20;

/// The same in versions 2 and 3, which have only the block method.
pub const MAX_WIDE_CHUNK: usize = 8 << 20;

/// No archive has more original bytes for each of its own: a header that states the widest chunk takes 17 bytes, and
/// one for a sixteenth of that takes 9.
pub const MOST_EXPANSION: u64 = MAX_WIDE_CHUNK as u64 / 17;

/// The first byte of a full header. A short header has one of its top two bits set.
pub const SYNC: u8 = 0x1d;

/// The lengths of the short headers whose top two bits are 1, 2 and 3. Their other bits are the two sizes, less one.
const SHORT_LENS: [usize; 3] = [2, 3, 5];

/// No header is longer.
pub const MAX_HEADER: usize = 2 + 3 * varint::MAX_LEN + 1 + 4 + 4 + 2 + 2;

/// The kinds of a data chunk with a window, without copies and with them.
const WINDOWED: u8 = 3;
const WITH_COPIES: u8 = 4;

/// A chunk with a window lies before this offset.
const MAX_WINDOWED_OFFSET: u64 = 1 << 62;

/// What a header announces. The numbers are those of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Data = 0,
    /// The static method's tree.
    Tree = 1,
    End = 2,
    /// What a patch was made against.
    Base = 5,
}

/// What a full header says beyond a short one: where the chunk belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub method: Method,
    /// The number of original bytes before the chunk in its stream.
    pub offset: u64,
    /// Tells streams apart: the low half of the CRC of the first data chunk. Headers at offset 0 have none.
    pub tag: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub kind: Kind,
    /// `None` for a short header, whose chunk continues the one before it.
    pub place: Option<Place>,
    pub uncoded: usize,
    /// The length of the payload. If it equals `uncoded`, the bytes are stored.
    pub coded: usize,
    /// Of a chunk's offset and bytes; in an end marker, of the CRCs of all data chunks.
    pub crc: u32,
    /// How far back the stream's copies may reach, or 0. Only the full header of a data chunk states it.
    pub window: u64,
    /// Only of a chunk with copies: the CRC of the CRCs of all data chunks before it.
    pub history: Option<u32>,
}

/// Why some bytes are not a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoHeader {
    /// They may be the start of one.
    CutShort,
    Bad(Fault),
}

impl From<Damage> for NoHeader {
    fn from(damage: Damage) -> Self {
        Self::Bad(damage.into())
    }
}

/// The CRC-32 of a chunk's offset and bytes.
pub fn checksum(offset: u64, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&offset.to_le_bytes());
    hasher.update(bytes);
    hasher.finalize()
}

/// What the header of a stream says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamHeader {
    pub method: Method,
    pub version: u8,
}

impl StreamHeader {
    /// The first version with windows and patches.
    const WINDOWED: u8 = 3;

    /// The lowest version that has room for the chunks of `options`, and for a window if they have one.
    pub fn of(options: Options, has_window: bool) -> Self {
        let is_wide = options.method == Method::Block && options.level.chunk_len() > MAX_CHUNK;
        Self { method: options.method, version: if has_window { Self::WINDOWED } else { 1 + u8::from(is_wide) } }
    }

    /// The highest version that `method` has.
    pub fn widest(method: Method) -> Self {
        Self { method, version: if method == Method::Block { Self::WINDOWED } else { 1 } }
    }

    pub fn max_chunk(self) -> usize {
        if self.version == 1 { MAX_CHUNK } else { MAX_WIDE_CHUNK }
    }

    pub fn has_window(self) -> bool {
        self.version >= Self::WINDOWED
    }

    pub fn bytes(self) -> [u8; STREAM_HEADER_LEN] {
        let [a, b, c, d] = MAGIC;
        [a, b, c, d, self.version, method_number(self.method)]
    }

    /// Reads bytes that start with the magic.
    pub fn parse(bytes: &[u8]) -> Result<Self, NoHeader> {
        let newer = |feature: Feature| NoHeader::Bad(Fault::Newer(feature));
        match *bytes.get(MAGIC.len()..).unwrap_or_default() {
            [version @ (0 | 4..), ..] => Err(newer(Feature::Version(version))),
            [version, number, ..] => match method_of(number) {
                Some(method) if version <= Self::widest(method).version => Ok(Self { method, version }),
                _ => Err(newer(Feature::Method(number))),
            },
            _ => Err(NoHeader::CutShort),
        }
    }
}

fn method_number(method: Method) -> u8 {
    1 + Method::ALL.iter().take_while(|&&other| other != method).count() as u8
}

fn method_of(number: u8) -> Option<Method> {
    Method::ALL.get(usize::from(number).checked_sub(1)?).copied()
}

/// The bits for each size in a short header of `len` bytes.
const fn size_bits(len: usize) -> usize {
    4 * len - 1
}

impl Header {
    /// The most bytes in a chunk with a short header.
    pub const MAX_SHORT: usize = 1 << size_bits(SHORT_LENS[2]);

    /// Appends the header to `out`.
    pub fn write(&self, out: &mut Vec<u8>) {
        let Some(place) = self.place else {
            let form = SHORT_LENS.iter().take_while(|&&len| self.uncoded > 1 << size_bits(len)).count();
            let (len, bits) = (SHORT_LENS[form], size_bits(SHORT_LENS[form]));
            let fields = ((form as u64 + 1) << bits | (self.uncoded as u64 - 1)) << bits | (self.coded as u64 - 1);
            out.extend(&fields.to_be_bytes()[8 - len..]);
            return out.extend(self.crc.to_le_bytes());
        };
        let start = out.len();
        let number = |value: u64, out: &mut Vec<u8>| {
            let mut bytes = [0; varint::MAX_LEN];
            let len = varint::write(value, &mut bytes);
            out.extend(&bytes[..len]);
        };
        let kind = match (self.window, self.history) {
            (0, _) => self.kind as u8,
            (_, None) => WINDOWED,
            (_, Some(_)) => WITH_COPIES,
        };
        out.extend([SYNC, kind << 4 | method_number(place.method)]);
        number(place.offset, out);
        if self.kind != Kind::End {
            number(self.uncoded as u64, out);
            number((self.uncoded - self.coded) as u64, out);
        }
        out.extend(self.window.checked_ilog2().map(|bits| bits as u8));
        out.extend(self.history.iter().flat_map(|history| history.to_le_bytes()));
        out.extend(self.crc.to_le_bytes());
        out.extend(place.tag.iter().flat_map(|tag| tag.to_le_bytes()));
        out.extend(check(&out[start..]));
    }

    /// Reads the header at the start of `bytes`, and gives it with its length.
    pub fn parse(bytes: &[u8]) -> Result<(Self, usize), NoHeader> {
        let mut fields = Fields { bytes, at: 0 };
        let header = match *bytes.first().ok_or(NoHeader::CutShort)? {
            SYNC => fields.full_header()?,
            first @ 0x40.. => fields.short_header(SHORT_LENS[usize::from(first >> 6) - 1])?,
            _ => return Err(Damage::ChunkHeader.into()),
        };
        let possible = match header.kind {
            Kind::Data if header.history.is_some() => (1..header.uncoded).contains(&header.coded),
            Kind::Data => (1..=header.uncoded).contains(&header.coded),
            Kind::Tree | Kind::Base => header.coded == header.uncoded,
            Kind::End => true,
        };
        if possible { Ok((header, fields.at)) } else { Err(Damage::ChunkSize.into()) }
    }
}

/// What ends a full header: the low half of its CRC-32.
fn check(header: &[u8]) -> [u8; 2] {
    (crc32fast::hash(header) as u16).to_le_bytes()
}

struct Fields<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Fields<'_> {
    fn take<const LEN: usize>(&mut self) -> Result<[u8; LEN], NoHeader> {
        let field = *self.bytes[self.at..].first_chunk().ok_or(NoHeader::CutShort)?;
        self.at += LEN;
        Ok(field)
    }

    fn number(&mut self) -> Result<u64, NoHeader> {
        let rest = &self.bytes[self.at..];
        let Some((value, len)) = varint::read(rest) else {
            let unfinished = rest.len() < varint::MAX_LEN && rest.iter().all(|&byte| byte >= 0x80);
            return Err(if unfinished { NoHeader::CutShort } else { Damage::ChunkHeader.into() });
        };
        self.at += len;
        Ok(value)
    }

    fn short_header(&mut self, len: usize) -> Result<Header, NoHeader> {
        let fields = (0..len).try_fold(0, |fields: u64, _| self.take().map(|[byte]| fields << 8 | u64::from(byte)))?;
        let size = |shift: usize| ((fields >> shift) % (1 << size_bits(len))) as usize + 1;
        let crc = u32::from_le_bytes(self.take()?);
        Ok(Header {
            kind: Kind::Data,
            place: None,
            uncoded: size(size_bits(len)),
            coded: size(0),
            crc,
            window: 0,
            history: None,
        })
    }

    fn full_header(&mut self) -> Result<Header, NoHeader> {
        let [_, byte] = self.take()?;
        let (kind, number) = (byte >> 4, byte % 16);
        let offset = self.number()?;
        let (uncoded, saved) = if kind == Kind::End as u8 { (0, 0) } else { (self.number()?, self.number()?) };
        let window = if matches!(kind, WINDOWED | WITH_COPIES) { Some(self.take::<1>()?[0]) } else { None };
        let history = if kind == WITH_COPIES { Some(u32::from_le_bytes(self.take()?)) } else { None };
        let crc = u32::from_le_bytes(self.take()?);
        let tag = if offset > 0 { Some(u16::from_le_bytes(self.take()?)) } else { None };
        if check(&self.bytes[..self.at]) != self.take()? {
            return Err(Damage::ChunkHeader.into());
        }
        // The header is as it was written, so what is unknown in it is new, not damaged.
        let newer = |feature: Feature| NoHeader::Bad(Fault::Newer(feature));
        let kinds = [Kind::Data, Kind::Tree, Kind::End, Kind::Data, Kind::Data, Kind::Base];
        let kind = *kinds.get(usize::from(kind)).ok_or(newer(Feature::ChunkKind(kind)))?;
        let method = method_of(number).ok_or(newer(Feature::Method(number)))?;
        if let Some(bits) = window.filter(|&bits| !WINDOW_BITS.contains(&bits.into())) {
            return Err(newer(Feature::Window(bits)));
        }
        let max_chunk = StreamHeader::widest(method).max_chunk() as u64;
        let max_offset = if window.is_some() { MAX_WINDOWED_OFFSET - 1 } else { u64::MAX - 2 * max_chunk };
        if uncoded > max_chunk || saved > uncoded || offset > max_offset {
            return Err(Damage::ChunkSize.into());
        }
        Ok(Header {
            kind,
            place: Some(Place { method, offset, tag }),
            uncoded: uncoded as usize,
            coded: (uncoded - saved) as usize,
            crc,
            window: window.map_or(0, |bits| 1 << bits),
            history,
        })
    }
}
