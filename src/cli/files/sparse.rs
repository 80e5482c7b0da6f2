//! Passing over long runs of zeros instead of writing them, so that a disk image takes no more room than it did.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::cli::system::{self, Status};

/// File systems allocate by such blocks, at multiples of this length.
const BLOCK: usize = 4096;
static ZEROS: [u8; BLOCK] = [0; BLOCK];

/// A shorter run saves too little for the calls that it takes and the fragments that it makes.
const MIN_HOLE: usize = 2 * BLOCK;

/// Writes to the end of a regular file.
pub struct SparseWriter {
    /// Of the next byte, as far as is needed to know where blocks start.
    position: u64,
    /// The zeros that were taken and are not yet in the file.
    pending_zeros: u64,
    is_new: bool,
    /// Whether the file can have holes. It is found out at the first.
    supports_holes: Option<bool>,
}

impl SparseWriter {
    /// For a file that this process has made.
    pub fn in_new_file() -> Self {
        Self { position: 0, pending_zeros: 0, is_new: true, supports_holes: None }
    }

    /// For a file that was handed to this process. Before its end, old bytes would show through.
    pub fn in_open_file(mut file: &File, status: &Status) -> Option<Self> {
        let position = status.is_file().then(|| file.stream_position().ok())??;
        (position >= status.len).then_some(Self { position, is_new: false, ..Self::in_new_file() })
    }

    /// Takes a hole or the bytes before the next, and gives the length.
    pub fn write(&mut self, file: &File, bytes: &[u8]) -> io::Result<usize> {
        let len = match self.first_hole(bytes) {
            Some(_) if !*self.supports_holes.get_or_insert_with(|| system::prepare_holes(file, self.is_new)) => {
                self.write_data(file, bytes)?
            }
            Some((0, end)) => {
                self.pending_zeros += end as u64;
                end
            }
            hole => self.write_data(file, &bytes[..hole.map_or(bytes.len(), |(start, _)| start)])?,
        };
        self.position += len as u64;
        Ok(len)
    }

    /// Whether the bytes that were taken last were passed over.
    pub fn is_in_hole(&self) -> bool {
        self.pending_zeros > 0
    }

    /// Gives its length to a file that ends in a hole.
    pub fn finish(&mut self, file: &File) -> io::Result<()> {
        if self.pending_zeros > 0 {
            self.pending_zeros -= 1;
            if self.write_data(file, &[0])? == 0 {
                return Err(io::ErrorKind::WriteZero.into());
            }
        }
        Ok(())
    }

    /// Where the first long run of zeros starts and ends. Each is a border of a block, or an end of `bytes`.
    fn first_hole(&self, bytes: &[u8]) -> Option<(usize, usize)> {
        let (head, rest) = bytes.split_at(((self.position.wrapping_neg() % BLOCK as u64) as usize).min(bytes.len()));
        let (mut start, mut end) = (0, 0);
        for block in [head].into_iter().chain(rest.chunks(BLOCK)) {
            let is_zeros = block == &ZEROS[..block.len()];
            if !is_zeros && end - start >= MIN_HOLE {
                break;
            }
            end += block.len();
            if !is_zeros {
                start = end;
            }
        }
        (end - start >= MIN_HOLE).then_some((start, end))
    }

    fn write_data(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<usize> {
        if self.pending_zeros == 0 || bytes.is_empty() {
            return file.write(bytes);
        }
        let pending_zeros = std::mem::take(&mut self.pending_zeros);
        // A mount of an object store takes its bytes only in order, and may say so at the seek or at the write.
        match file.seek(SeekFrom::Current(pending_zeros as i64)).map(|_| file.write(bytes)) {
            Err(error) if system::is_unsupported(&error) => {}
            Ok(Err(error)) if system::is_unsupported(&error) => {
                file.seek(SeekFrom::Current(-(pending_zeros as i64))).map_err(|_| error)?;
            }
            written => return written?,
        }
        self.supports_holes = Some(false);
        io::copy(&mut io::repeat(0).take(pending_zeros), &mut file)?;
        file.write(bytes)
    }
}
