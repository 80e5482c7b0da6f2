//! Bits and varints. [`BitReader`] and [`BitWriter`] fill a byte from its most significant end, and `low_first` from
//! the other.

pub(crate) mod low_first;
mod reader;
pub(crate) mod varint;
mod writer;

pub use reader::BitReader;
pub use writer::BitWriter;
pub(crate) use writer::Burst;

/// A bit string of any length, for codes that may not fit a machine word.
pub type Bits = bitvec::vec::BitVec<u8, bitvec::order::Msb0>;

/// The most bits that move in one call: a word, less the byte that may be partly used.
pub(crate) const WORD_BITS: u32 = 56;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Damage;

    #[test]
    fn bits_fill_bytes_from_the_top() {
        let mut writer = BitWriter::default();
        writer.put(0b101, 3);
        writer.put(0, 0);
        writer.put(0b11_1100_0011, 10);
        assert_eq!(writer.len(), 13);
        assert_eq!(writer.finish(), [0b1011_1110, 0b0001_1000]);
    }

    #[test]
    fn fields_of_every_width_come_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let fields: Vec<(u64, u32)> = (0..2000)
            .map(|_| random.u32(0..=WORD_BITS))
            .map(|n| (fastrand::Rng::with_seed(n.into()).u64(..1 << n), n))
            .collect();
        let mut writer = BitWriter::default();
        fields.iter().for_each(|&(value, count)| writer.put(value, count));
        let mut reader = BitReader::new(writer.finish());
        for &(value, count) in &fields {
            assert_eq!(reader.take(count), value);
        }
        assert_eq!(reader.finish(), Ok(()));
    }

    #[test]
    fn long_bit_strings_come_back() {
        let bits: Bits = (0..301).map(|index| index % 7 < 3).collect();
        let mut writer = BitWriter::default();
        writer.put_bits(&bits);
        assert_eq!(writer.to_bits(), bits);
    }

    #[test]
    fn the_end_is_checked() {
        let after = |bytes: &[u8], count: u32| {
            let mut reader = BitReader::new(bytes);
            reader.skip(count);
            reader.finish()
        };
        assert_eq!(after(&[0xe0], 3), Ok(()));
        assert_eq!(after(&[0xe1], 3), Err(Damage::StrayBits));
        assert_eq!(after(&[0xe0, 0], 3), Err(Damage::StrayBits));
        assert_eq!(after(&[0xe0], 9), Err(Damage::CodesCutShort));
    }
}
