//! Any content comes back, with any method, level and flushes, and all kernels write the same bytes for it.

#![no_main]

use std::cell::RefCell;
use std::io::Write;

use huffpack::internals::block::{Decoder, Encoder, Kernel, Level};
use huffpack::{Extractor, Method, Options, Writer};

thread_local! {
    /// Making them takes longer than using them, and what they coded before must not matter anyway.
    static CODERS: RefCell<Vec<(Encoder, Decoder)>> =
        Kernel::available().map(|kernel| (Encoder::new(kernel), Decoder::new(kernel))).collect::<Vec<_>>().into();
}

fn through_archive(content: &[u8], options: Options, pieces: usize) {
    let mut writer = Writer::new(Vec::new(), options);
    for piece in content.chunks(1 + content.len() / pieces) {
        writer.write_all(piece).and_then(|()| writer.flush()).expect("memory has no I/O errors");
    }
    let (archive, last) = (writer.finish().expect("memory has no I/O errors"), content.len() * 7 / 8);
    assert!(huffpack::decompress(&archive).is_ok_and(|back| back == content));
    assert!(
        Extractor::default().range(last as u64..u64::MAX).to_vec(&archive).is_ok_and(|part| part == content[last..])
    );
}

fn through_kernels(content: &[u8], level: Level, coders: &mut [(Encoder, Decoder)]) {
    let mut results = coders.iter_mut().zip([0, 0xff, 0x5a]).map(|((encoder, decoder), rubbish)| {
        let mut coded = vec![rubbish; Encoder::room(content.len()) + Decoder::MARGIN];
        let (len, _) = encoder.encode(content, level, &mut coded[..Encoder::room(content.len())])?;
        let mut back = vec![rubbish; content.len() + Decoder::MARGIN];
        assert!(decoder.decode(&coded, len, &mut back, content.len()).is_ok() && back.starts_with(content));
        coded.truncate(len);
        Some(coded)
    });
    let portable = results.next();
    assert!(results.all(|result| Some(result) == portable));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[way, level, copies], seed)) = bytes.split_first_chunk() else { return };
    // A few inputs are long enough for several blocks. Their copies drift apart.
    let copy = |number: u8| seed.iter().map(move |byte| byte.wrapping_add(number & (byte >> 5)));
    let content: Vec<u8> = (0..=copies.saturating_sub(240) * 4).flat_map(copy).take(300_000).collect();
    let level = u32::from(level % 9 + 1);
    match [Method::Static, Method::Fgk, Method::Vitter, Method::Block].get(usize::from(way % 32)) {
        Some(&method) => {
            let options = Options::default().method(method).level(level).window(u64::from(copies % 2));
            through_archive(&content, options, 1 + usize::from(way / 32))
        }
        None => CODERS.with_borrow_mut(|coders| through_kernels(&content, Level::new(level), coders)),
    }
});
