//! Numbers in whole bytes: seven bits to a byte, lowest first, the top bit set in all but the last (LEB128).

/// The length of the largest number.
pub const MAX_LEN: usize = 10;

/// Writes `value` at the start of `out` and gives its length.
pub fn write(mut value: u64, out: &mut [u8]) -> usize {
    let mut len = 0;
    while value >= 0x80 {
        out[len] = value as u8 | 0x80;
        value >>= 7;
        len += 1;
    }
    out[len] = value as u8;
    len + 1
}

/// Appends `value` to `out`.
pub fn push(value: u64, out: &mut Vec<u8>) {
    let mut bytes = [0; MAX_LEN];
    let len = write(value, &mut bytes);
    out.extend_from_slice(&bytes[..len]);
}

/// Reads the number at the start of `bytes` and gives it with its length, unless it is cut short, has more than 64
/// bits, or is longer than it need be.
pub fn read(bytes: &[u8]) -> Option<(u64, usize)> {
    let last = bytes.iter().take(MAX_LEN).position(|&byte| byte < 0x80)?;
    let value = bytes[..=last].iter().rev().fold(0, |value: u128, &byte| value << 7 | u128::from(byte & 0x7f));
    (last == 0 || bytes[last] != 0).then_some((value.try_into().ok()?, last + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back() {
        for (value, len) in [(0, 1), (127, 1), (128, 2), (1 << 20, 3), (u64::MAX, 10)] {
            let mut bytes = [0xff; 12];
            assert_eq!(write(value, &mut bytes), len);
            assert_eq!(read(&bytes), Some((value, len)));
        }
    }

    #[test]
    fn malformed_numbers_are_refused() {
        let too_large = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 2];
        for bytes in [&[][..], &[0x80], &[0x80, 0], &[0x80; 12], &too_large] {
            assert_eq!(read(bytes), None, "{bytes:x?}");
        }
    }
}
