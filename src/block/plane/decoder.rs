//! Reading planes.

use super::{CONSTANT, NEW_CODE, SAME_CODE, STORED};
use crate::block::code::Code;
use crate::block::coded::Coded;
use crate::block::kernels::{Kernel, MAX_WIDTH};
use crate::block::layout::{SLICE, Walk};
use crate::block::table;
use crate::buffer::Buffer;
use crate::error::{Damage, Fault, Feature};

/// Reads planes, and remembers the last code of each plane number.
pub struct Decoder {
    kernel: &'static Kernel,
    codes: [Option<Code>; MAX_WIDTH],
    stack: Buffer,
}

impl Decoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, codes: Default::default(), stack: Buffer::default() }
    }

    pub fn start_chunk(&mut self) {
        self.codes.fill_with(|| None);
    }

    /// Reads plane number `index`, of `len` bytes. A stored plane is given back where it lies. Any other goes to
    /// `out`, which has the decoded margin after it.
    pub fn decode<'a>(
        &mut self,
        index: usize,
        coded: &mut Coded<'a>,
        len: usize,
        out: &mut [u8],
    ) -> Result<Option<&'a [u8]>, Fault> {
        let code = match coded.take_byte()? {
            STORED => return Ok(Some(coded.take(len)?)),
            CONSTANT => {
                out[..len].fill(coded.take_byte()?);
                return Ok(None);
            }
            NEW_CODE => self.codes[index].insert(Code::new(table::read(coded)?)?),
            SAME_CODE => self.codes[index].as_ref().ok_or(Damage::MissingTree)?,
            mode => return Err(Fault::Newer(Feature::PlaneMode(mode))),
        };
        let walk = Walk { kernel: self.kernel, code };
        for at in (0..len).step_by(SLICE) {
            walk.decode(coded, SLICE.min(len - at), &mut out[at..], &mut self.stack)?;
        }
        Ok(None)
    }
}
