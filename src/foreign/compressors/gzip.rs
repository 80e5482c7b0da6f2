//! One member of a gzip file (RFC 1952). zlib-rs reads every field of the header, and verifies the header's CRC, the
//! data's and its length.

use zlib_rs::{Inflate, InflateFlush, Status};

use super::error::Stop;
use super::member::{Coded, Decoded, Progress, drive};

/// A window of 32 KiB, plus zlib's flag for the gzip framing.
const WINDOW_BITS: u8 = 15 + 16;

pub fn decode(coded: &mut Coded, decoded: &mut Decoded) -> Result<(), Stop> {
    let mut inflate = Inflate::new(true, WINDOW_BITS);
    drive(coded, decoded, |input, output| {
        let (read, written) = (inflate.total_in(), inflate.total_out());
        let status = inflate.decompress(input, output, InflateFlush::NoFlush);
        let status = status.map_err(|error| Stop::Damage(inflate.error_message().unwrap_or(error.as_str()).into()))?;
        Ok(Progress {
            read: (inflate.total_in() - read) as usize,
            written: (inflate.total_out() - written) as usize,
            is_at_end: status == Status::StreamEnd,
        })
    })
}
