//! The other coders that find repeated strings: zstd's levels, xz, and the LZ graph of OpenZL. Each takes a whole file
//! and has its checksum of the content, as a `.huf` archive has.

#![allow(unsafe_code)]

use std::io::{Read, Write};

use lzma_rust2::{XzOptions, XzReader, XzWriter};
use openzl_sys::*;
use zstd_sys::ZSTD_cParameter::{ZSTD_c_checksumFlag, ZSTD_c_compressionLevel};
use zstd_sys::{ZSTD_CCtx, ZSTD_DCtx, ZSTD_isError};

use crate::{Codec, Contestant};

pub fn all() -> Vec<Contestant> {
    let zstd = |level: i32| -> Contestant { (format!("zstd -{level}"), Box::new(Zstd::new(level))) };
    let openzl = |level: i32| -> Contestant { (format!("OpenZL LZ -{level}"), Box::new(OpenZl::new(level))) };
    vec![zstd(1), zstd(3), zstd(9), openzl(1), ("xz -6 (lzma-rust2)".to_owned(), Box::new(Xz { size: 0 }))]
}

struct Xz {
    size: usize,
}

impl Codec for Xz {
    fn chunk_len(&self) -> usize {
        usize::MAX
    }

    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        let room = coded.len();
        let mut writer = XzWriter::new(coded, XzOptions::with_preset(6)).expect("the preset is valid");
        writer.write_all(plain).expect("there is room");
        self.size = room - writer.finish().expect("there is room").len();
        self.size
    }

    fn decode(&mut self, coded: &[u8], plain: &mut [u8], len: usize) {
        XzReader::new(&coded[..self.size], false).read_exact(&mut plain[..len]).expect("it was just encoded");
    }
}

/// Its contexts live as long as the benchmark.
struct Zstd {
    encoder: *mut ZSTD_CCtx,
    decoder: *mut ZSTD_DCtx,
    size: usize,
}

fn checked(result: usize) -> usize {
    // SAFETY: it only looks at the number.
    assert_eq!(unsafe { ZSTD_isError(result) }, 0);
    result
}

impl Zstd {
    fn new(level: i32) -> Self {
        // SAFETY: the contexts are checked before they are used.
        unsafe {
            let (encoder, decoder) = (zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx());
            assert!(!encoder.is_null() && !decoder.is_null());
            for (parameter, value) in [(ZSTD_c_compressionLevel, level), (ZSTD_c_checksumFlag, 1)] {
                checked(zstd_sys::ZSTD_CCtx_setParameter(encoder, parameter, value));
            }
            Self { encoder, decoder, size: 0 }
        }
    }
}

impl Codec for Zstd {
    fn chunk_len(&self) -> usize {
        usize::MAX
    }

    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        let (to, from) = (coded.as_mut_ptr().cast(), plain.as_ptr().cast());
        // SAFETY: the sizes are those of the buffers.
        self.size = checked(unsafe { zstd_sys::ZSTD_compress2(self.encoder, to, coded.len(), from, plain.len()) });
        self.size
    }

    fn decode(&mut self, coded: &[u8], plain: &mut [u8], _: usize) {
        let (to, from) = (plain.as_mut_ptr().cast(), coded[..self.size].as_ptr().cast());
        // SAFETY: as above.
        checked(unsafe { zstd_sys::ZSTD_decompressDCtx(self.decoder, to, plain.len(), from, self.size) });
    }
}

/// Its contexts live as long as the benchmark.
struct OpenZl {
    compressor: *mut ZL_Compressor,
    encoder: *mut ZL_CCtx,
    decoder: *mut ZL_DCtx,
    size: usize,
}

fn value(report: ZL_Report) -> usize {
    // SAFETY: every form of a report starts with its code, and has the value if that is no error.
    unsafe {
        assert_eq!(report._code, ZL_ErrorCode_no_error);
        report._value._value
    }
}

impl OpenZl {
    fn new(level: i32) -> Self {
        // SAFETY: the contexts are checked before they are used.
        unsafe {
            let (compressor, encoder, decoder) = (ZL_Compressor_create(), ZL_CCtx_create(), ZL_DCtx_create());
            assert!(!compressor.is_null() && !encoder.is_null() && !decoder.is_null());
            for (parameter, number) in [
                (ZL_CParam_formatVersion, ZL_MAX_FORMAT_VERSION as i32),
                (ZL_CParam_compressionLevel, level),
                (ZL_CParam_compressedChecksum, ZL_TernaryParam_disable as i32),
            ] {
                value(ZL_Compressor_setParameter(compressor, parameter, number));
            }
            value(ZL_Compressor_selectStartingGraphID(compressor, ZL_GraphID { gid: ZL_StandardGraphID_lz }));
            Self { compressor, encoder, decoder, size: 0 }
        }
    }
}

impl Codec for OpenZl {
    fn chunk_len(&self) -> usize {
        usize::MAX
    }

    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        let (to, from) = (coded.as_mut_ptr().cast(), plain.as_ptr().cast());
        // SAFETY: the sizes are those of the buffers. A context forgets its compressor after each use.
        self.size = unsafe {
            value(ZL_CCtx_refCompressor(self.encoder, self.compressor));
            value(ZL_CCtx_compress(self.encoder, to, coded.len(), from, plain.len()))
        };
        self.size
    }

    fn decode(&mut self, coded: &[u8], plain: &mut [u8], _: usize) {
        let (to, from) = (plain.as_mut_ptr().cast(), coded[..self.size].as_ptr().cast());
        // SAFETY: as above.
        value(unsafe { ZL_DCtx_decompress(self.decoder, to, plain.len(), from, self.size) });
    }
}
