//! huff's contestants.

use huffpack::internals::block::{Decoder, Encoder, Kernel};
use huffpack::internals::{self, Cursor, Detail, Extraction, Input};
use huffpack::{Effort, Method, Options};

use crate::{Codec, Contestant};

/// The size that the container gives the block method.
const CHUNK: usize = 512 << 10;

pub fn all() -> Vec<Contestant> {
    let mut all: Vec<Contestant> = Vec::new();
    for kernel in Kernel::available() {
        for (effort, name) in [(Effort::Fast, "fast"), (Effort::Default, "default")] {
            let bare = Bare { encoder: Encoder::new(kernel), decoder: Decoder::new(kernel), effort, sizes: Vec::new() };
            all.push((format!("{} {name}", kernel.name()), Box::new(bare)));
        }
    }
    let options = Options::default().threads(1);
    let efforts = [("--fast", Effort::Fast), ("default", Effort::Default), ("--best", Effort::Best)];
    let efforts = efforts.map(|(name, effort)| (name.to_owned(), options.effort(effort)));
    let methods =
        [Method::Static, Method::Fgk, Method::Vitter].map(|method| (format!("-m {method}"), options.method(method)));
    for (name, options) in efforts.into_iter().chain(methods) {
        all.push((format!(".huf {name}"), Box::new(Whole { options, size: 0 })));
    }
    all
}

/// The block method alone, as huff0 is: tables are built and read, but there is no container and no checksum.
struct Bare {
    encoder: Encoder,
    decoder: Decoder,
    effort: Effort,
    sizes: Vec<usize>,
}

impl Codec for Bare {
    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        self.sizes.clear();
        plain.chunks(CHUNK).fold(0, |at, chunk| {
            let size = self.encoder.encode(chunk, self.effort, &mut coded[at..]).map_or(chunk.len(), |(size, _)| size);
            if size == chunk.len() {
                coded[at..at + size].copy_from_slice(chunk);
            }
            self.sizes.push(size);
            at + size
        })
    }

    fn decode(&mut self, mut coded: &[u8], plain: &mut [u8], len: usize) {
        for (at, &size) in (0..len).step_by(CHUNK).zip(&self.sizes) {
            match CHUNK.min(len - at) {
                len if len == size => plain[at..at + len].copy_from_slice(&coded[..len]),
                len => self.decoder.decode(coded, size, &mut plain[at..], len).expect("it was just encoded"),
            }
            coded = &coded[size..];
        }
    }
}

/// A whole archive: container, checksums, and a copy in and out as a file's would be.
struct Whole {
    options: Options,
    size: usize,
}

impl Codec for Whole {
    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        let summary = internals::compress(&Input::bytes(plain), coded, self.options, Detail::Sizes);
        self.size = summary.expect("there is room").coded as usize;
        self.size
    }

    fn decode(&mut self, coded: &[u8], plain: &mut [u8], _: usize) {
        let how = Extraction { threads: 1, ..Extraction::default() };
        internals::extract(Cursor::new(&Input::bytes(&coded[..self.size])), plain, &how).expect("it was just encoded");
    }
}
