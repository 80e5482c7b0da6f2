//! The other Huffman coders: huff0, which is inside zstd, and zlib's Huffman-only mode.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};

use zlib_rs::{DeflateConfig, InflateConfig, Strategy};
use zstd_sys::ZSTD_isError;

use crate::{Codec, Contestant};

pub fn all() -> Vec<Contestant> {
    vec![
        ("huff0".to_owned(), Box::new(Huff0::default())),
        ("zlib-rs Huffman only".to_owned(), Box::new(Zlib::default())),
    ]
}

// As in zstd's lib/common/huf.h, which has no bindings.
unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

const BLOCK: usize = 128 << 10;
const TABLE_LOG: c_uint = 11;
const MAX_TABLE_LOG: u32 = 12;
const WORKSPACE_WORDS: usize = 2048;

/// `HUF_flags_bmi2`, which also turns on huff0's assembly decoder.
fn flags() -> c_int {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("bmi2").into();
    #[cfg(not(target_arch = "x86_64"))]
    0
}

#[derive(Default)]
struct Huff0 {
    sizes: Vec<usize>,
}

impl Codec for Huff0 {
    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        let (mut workspace, mut table) = ([0u64; WORKSPACE_WORDS], [0usize; 257]);
        self.sizes.clear();
        plain.chunks(BLOCK).fold(0, |at, block| {
            let out = &mut coded[at..];
            // SAFETY: the sizes are those of the buffers, and table and workspace are as large as huf.h asks.
            let (size, failed) = unsafe {
                let (room, room_size) = (workspace.as_mut_ptr().cast(), size_of_val(&workspace));
                let (dst, src, table) = (out.as_mut_ptr(), block.as_ptr(), table.as_mut_ptr());
                let size = HUF_compress4X_repeat(
                    dst,
                    out.len(),
                    src,
                    block.len(),
                    255,
                    TABLE_LOG,
                    room,
                    room_size,
                    table,
                    &mut 0,
                    flags(),
                );
                (size, ZSTD_isError(size) != 0)
            };
            assert!(!failed);
            // 0 says that the block does not shrink, and 1 that it is one byte repeated.
            if size == 0 {
                out[..block.len()].copy_from_slice(block);
            }
            self.sizes.push(if size == 0 { block.len() } else { size });
            at + self.sizes[self.sizes.len() - 1]
        })
    }

    fn decode(&mut self, mut coded: &[u8], plain: &mut [u8], len: usize) {
        let (mut workspace, mut table) = ([0u64; WORKSPACE_WORDS], [0u32; 1 + (1 << MAX_TABLE_LOG)]);
        for (out, &size) in plain[..len].chunks_mut(BLOCK).zip(&self.sizes) {
            let block;
            (block, coded) = coded.split_at(size);
            if size == out.len() {
                out.copy_from_slice(block);
            } else if size == 1 {
                out.fill(block[0]);
            } else {
                table[0] = MAX_TABLE_LOG * 0x0100_0001;
                // SAFETY: as above.
                let decoded = unsafe {
                    let (room, room_size) = (workspace.as_mut_ptr().cast(), size_of_val(&workspace));
                    let (table, dst) = (table.as_mut_ptr(), out.as_mut_ptr());
                    HUF_decompress4X_hufOnly_wksp(table, dst, out.len(), block.as_ptr(), size, room, room_size, flags())
                };
                assert_eq!(decoded, out.len());
            }
        }
    }
}

/// Raw deflate, without a checksum.
#[derive(Default)]
struct Zlib {
    size: usize,
}

const RAW_DEFLATE: i32 = -15;

impl Codec for Zlib {
    fn encode(&mut self, plain: &[u8], coded: &mut [u8]) -> usize {
        let config =
            DeflateConfig { strategy: Strategy::HuffmanOnly, window_bits: RAW_DEFLATE, ..DeflateConfig::default() };
        self.size = zlib_rs::compress_slice(coded, plain, config).0.len();
        self.size
    }

    fn decode(&mut self, coded: &[u8], plain: &mut [u8], len: usize) {
        let config = InflateConfig { window_bits: RAW_DEFLATE };
        assert_eq!(zlib_rs::decompress_slice(plain, &coded[..self.size], config).0.len(), len);
    }
}
