//! Two other programs' formats. Neither has a checksum, so damage may go unnoticed.

pub mod cse13s;
mod output;
pub mod raw;
