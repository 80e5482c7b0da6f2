//! One frame of a zstd file (RFC 8878). ruzstd decodes the blocks, and leaves the frame's checks to its caller.

use std::io::{self, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::error::{MORE_MEMORY, Stop};
use super::member::{Coded, Decoded};

/// That of `zstd --long=31`.
const MAX_WINDOW: u64 = 1 << 31;

/// The descriptor follows the magic number.
const DESCRIPTOR_AT: usize = 4;
const RESERVED_BIT: u8 = 0x08;
/// With any of these bits in the descriptor, the header states the size of the content.
const HAS_SIZE: u8 = 0xe0;

pub fn decode(coded: &mut Coded, decoded: &mut Decoded, max_window: u64) -> Result<(), Stop> {
    let descriptor = coded.peek(DESCRIPTOR_AT + 1)?.get(DESCRIPTOR_AT).copied().unwrap_or(0);
    // A new decoder gets its window as the data comes, and a used one at the header's word. It takes a power of two.
    let mut frame = FrameDecoder::new();
    frame.set_max_window_size(MAX_WINDOW.min(1 << max_window.max(1).ilog2()));
    match frame.init(&mut *coded) {
        Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
            return io::copy(&mut coded.take(length.into()), &mut io::sink()).map(drop).map_err(damage);
        }
        Err(FrameDecoderError::WindowSizeTooBig { .. }) => return Err(MORE_MEMORY),
        Err(FrameDecoderError::DictNotProvided { .. }) => {
            return Err(Stop::Needs("the dictionary that it was made with"));
        }
        Ok(()) if descriptor & RESERVED_BIT != 0 => return Err(damage("a reserved bit is set")),
        started => started.map_err(|_| damage("invalid frame header"))?,
    }
    let start = decoded.out.position;
    while !frame.is_finished() {
        frame.decode_blocks(&mut *coded, BlockDecodingStrategy::UptoBlocks(1)).map_err(|_| damage("invalid block"))?;
        while let len @ 1.. = frame.read(&mut decoded.buffer).map_err(damage)? {
            decoded.put(len)?;
        }
    }
    if frame.get_checksum_from_data().is_some_and(|stated| Some(stated) != frame.get_calculated_checksum()) {
        return Err(damage("checksum mismatch"));
    }
    if descriptor & HAS_SIZE != 0 && frame.content_size() != decoded.out.position - start {
        return Err(damage("the content does not have the stated size"));
    }
    Ok(())
}

fn damage(cause: impl ToString) -> Stop {
    Stop::Damage(cause.to_string())
}
