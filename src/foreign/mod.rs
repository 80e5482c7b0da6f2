//! Other programs' formats. `raw` and `cse13s` have no checksum, so damage may go unnoticed. Those of the everyday
//! `compressors` are only read here.

pub mod compressors;
pub mod cse13s;
mod output;
pub mod raw;
