//! huff's contestants.

use huffpack::internals::block::{Decoder, Encoder, Kernel, Level};
use huffpack::{Extractor, Input, Method, Options};

use crate::{Codec, Contestant, Memcpy};

pub fn all() -> Vec<Contestant> {
    let mut all: Vec<Contestant> = Vec::new();
    for kernel in Kernel::available() {
        for number in [1, 3] {
            let (encoder, decoder, level) = (Encoder::new(kernel), Decoder::new(kernel), Level::new(number));
            all.push((format!("{} -{number}", kernel.name()), Box::new(Bare { encoder, decoder, level, size: None })));
        }
    }
    let options = Options::default().threads(1);
    let levels = [1, 2, 3, 4, 5, 6, 7, 8, 9].map(|level| (format!("-{level}"), options.level(level)));
    let methods =
        [Method::Static, Method::Fgk, Method::Vitter].map(|method| (format!("-m {method}"), options.method(method)));
    for (name, options) in levels.into_iter().chain(methods) {
        all.push((format!(".huf {name}"), Box::new(Whole { options, size: 0 })));
    }
    all
}

/// The block method alone, as huff0 is: tables are built and read, but there is no container and no checksum.
struct Bare {
    encoder: Encoder,
    decoder: Decoder,
    level: Level,
    /// `None` if the chunk is stored.
    size: Option<usize>,
}

impl Codec for Bare {
    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        self.size = self.encoder.encode(plain, self.level, coded).map(|(size, _)| size);
        self.size.unwrap_or_else(|| Memcpy.encode(plain, coded))
    }

    fn decode(&mut self, coded: &[u8], plain: &mut [u8], len: usize) {
        let plain = &mut plain[..len + Decoder::MARGIN];
        match self.size {
            Some(size) => self.decoder.decode(coded, size, plain, len).expect("it was just encoded"),
            None => Memcpy.decode(coded, plain, len),
        }
    }
}

/// A whole file as one archive: container and checksums, through the library's calls for memory.
struct Whole {
    options: Options,
    size: usize,
}

impl Codec for Whole {
    fn chunk_len(&self) -> usize {
        usize::MAX
    }

    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        let summary = huffpack::compress_to(&Input::bytes(plain), coded, self.options);
        self.size = summary.expect("there is room").coded as usize;
        self.size
    }

    fn decode(&mut self, coded: &[u8], plain: &mut [u8], _: usize) {
        Extractor::default().threads(1).to_slice(&coded[..self.size], plain).expect("it was just encoded");
    }
}
