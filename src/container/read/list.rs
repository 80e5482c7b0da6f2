//! Measuring an archive without decoding it.

use super::scanner::{Scanner, SeekPoint};
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::Input;

/// The size of an archive's content and its other figures, without decoding it.
///
/// It hops over the chunks of all streams. Headers are verified and payloads are not, so a crafted archive can claim
/// any size here; an [`Extractor`](crate::Extractor) gives exactly that many bytes or an error.
///
/// ```
/// let archive = huffpack::compress(b"abracadabra", huffpack::Options::default());
/// assert_eq!(huffpack::list(&huffpack::Input::bytes(&archive))?.uncoded, 11);
/// # Ok::<(), huffpack::Error>(())
/// ```
#[doc(alias = "content_size", alias = "decompressed_size")]
pub fn list(input: &Input) -> Result<Summary, Error> {
    let mut scanner = Scanner::at(input, &SeekPoint::default());
    while let Some(chunk) = scanner.next_chunk()? {
        scanner.skip_payload(&chunk)?;
    }
    (scanner.summary.uncoded, scanner.summary.coded) = (scanner.position, scanner.cursor.position());
    Ok(scanner.summary)
}
