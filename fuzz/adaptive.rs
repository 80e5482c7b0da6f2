//! Adaptive codes beneath the checksum: the symbols that decode encode to the same bits.

#![no_main]

use huffpack::internals::adaptive::{Model, Rule};
use huffpack::internals::bits::{BitReader, BitWriter};

libfuzzer_sys::fuzz_target!(|coded: &[u8]| {
    for rule in [Rule::Fgk, Rule::Vitter] {
        let (mut decoder, mut encoder) = (Model::new(rule), Model::new(rule));
        let (mut reader, mut writer, mut symbol) = (BitReader::new(coded), BitWriter::default(), [0]);
        while decoder.decode(&mut reader, &mut symbol).is_ok() {
            encoder.encode(&symbol, &mut writer);
        }
        assert!(writer.finish().split_last().is_none_or(|(_, whole)| coded.starts_with(whole)));
    }
});
