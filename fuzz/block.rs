//! A block payload beneath the checksum, after two bytes of size: all kernels give the same result.

#![no_main]

use huffpack::internals::block::{Decoder, Kernel};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((len, payload)) = bytes.split_first_chunk() else { return };
    let len = usize::from(u16::from_le_bytes(*len));
    // Each kernel gets other rubbish in its margins.
    let mut results = Kernel::available().zip([0, 0xff, 0x5a]).map(|(kernel, rubbish)| {
        let (coded, mut out) = ([payload, &[rubbish; Decoder::MARGIN]].concat(), vec![rubbish; len + Decoder::MARGIN]);
        Decoder::new(kernel).decode(&coded, payload.len(), &mut out, len).map(|()| out[..len].to_vec())
    });
    let portable = results.next();
    assert!(results.all(|result| Some(result) == portable));
});
