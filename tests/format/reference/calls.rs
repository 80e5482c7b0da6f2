//! "Blocks of calls".

use super::bits::little_endian;
use super::planes::Planes;
use super::{Result, block};

/// Decodes what follows `transform`, which is `82` or `83`.
pub fn decode(planes: &mut Planes, transform: u8, size: usize) -> Result<Vec<u8>> {
    let mut bytes = block::row(planes, size, true)?;
    if transform == 0x82 {
        restore_x86(&mut bytes);
    } else {
        restore_arm(&mut bytes);
    }
    Ok(bytes)
}

fn restore_x86(bytes: &mut [u8]) {
    let mut i = 0;
    while i + 4 < bytes.len() {
        if bytes[i] != 0xE8 {
            i += 1;
            continue;
        }
        let word = &mut bytes[i + 1..i + 5];
        if matches!(word[3], 0x00 | 0xFF) {
            let low = (little_endian(word) as i64 - i as i64).rem_euclid(1 << 25) as u32;
            let top = if low >> 24 == 1 { 0b111_1111 } else { 0 };
            word.copy_from_slice(&((top << 25) | low).to_le_bytes());
        }
        i += 5;
    }
}

fn restore_arm(bytes: &mut [u8]) {
    for (index, word) in bytes.chunks_exact_mut(4).enumerate() {
        let value = little_endian(word) as u32;
        let top = value >> 26;
        if top == 0b10_0101 {
            let low = (i64::from(value) - index as i64).rem_euclid(1 << 26) as u32;
            word.copy_from_slice(&((top << 26) | low).to_le_bytes());
        }
    }
}
