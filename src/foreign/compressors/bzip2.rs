//! One stream of a bzip2 file. The crate verifies the CRC of each block and of the stream, in under 4 MB.

use bzip2::{Decompress, Status};

use super::error::{MORE_MEMORY, Stop};
use super::member::{Coded, Decoded, Progress, drive};

pub fn decode(coded: &mut Coded, decoded: &mut Decoded) -> Result<(), Stop> {
    let mut stream = Decompress::new(false);
    drive(coded, decoded, |input, output| {
        let (read, written) = (stream.total_in(), stream.total_out());
        match stream.decompress(input, output) {
            Err(_) => Err(Stop::Damage("a block is invalid or fails its checksum".into())),
            Ok(Status::MemNeeded) => Err(MORE_MEMORY),
            Ok(status) => Ok(Progress {
                read: (stream.total_in() - read) as usize,
                written: (stream.total_out() - written) as usize,
                is_at_end: status == Status::StreamEnd,
            }),
        }
    })
}
