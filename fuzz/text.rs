//! Text comes back from templates and columns, and all kernels write the same bytes for it. Short input is repeated
//! with other digits, so that it has rows.

#![no_main]

use huffpack::internals::block::{Decoder, Encoder, Kernel, Level};

const LEAST_LEN: usize = 6000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&way, seed)) = bytes.split_first().filter(|(_, seed)| !seed.is_empty()) else { return };
    let vary = |at: usize| match seed[at % seed.len()] {
        digit @ b'1'..=b'9' if at >= seed.len() => {
            b'0' + ((usize::from(digit) + at * at / seed.len() % 997) % 10) as u8
        }
        byte => byte,
    };
    let (text, level): (Vec<u8>, _) =
        ((0..seed.len().max(LEAST_LEN)).map(vary).collect(), if way % 8 == 1 { 9 } else { 5 });
    let mut results = Kernel::available().zip([0, 0xff, 0x5a]).map(|(kernel, rubbish)| {
        let mut coded = vec![rubbish; Encoder::room(text.len()) + Decoder::MARGIN];
        let (len, _) =
            Encoder::new(kernel).encode(&text, Level::new(level), &mut coded[..Encoder::room(text.len())])?;
        let mut back = vec![rubbish; text.len() + Decoder::MARGIN];
        assert!(Decoder::new(kernel).decode(&coded, len, &mut back, text.len()).is_ok() && back.starts_with(&text));
        coded.truncate(len);
        Some(coded)
    });
    let portable = results.next();
    assert!(results.all(|result| Some(result) == portable));
});
