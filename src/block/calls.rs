//! A filter for machine code. A call names its target by the distance to it, so all calls of one function differ. With
//! the target's place instead, they are equal and matches find them. The idea is that of LZX and of xz's BCJ filters.

use super::entropy::sample;

/// The processors whose calls are known. The values are those of a block's `transform` byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calls {
    X86 = 0x82,
    Arm64 = 0x83,
}

const X86_CALL: u8 = 0xe8;
const ARM64_CALL: u32 = 0b10_0101;

/// A call has so many bits of distance. On x86 they are those that a call within 16 MiB needs.
const X86_BITS: u32 = 25;
const ARM64_BITS: u32 = 26;

impl Calls {
    const ALL: [Self; 2] = [Self::X86, Self::Arm64];

    pub fn from_byte(byte: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|&calls| calls as u8 == byte)
    }

    /// The filter that makes clearly more calls of a sample equal, if one does.
    pub fn choose(bytes: &[u8]) -> Option<Self> {
        const RUNS: usize = 32;
        const RUN: usize = 2 << 10;
        /// One more call must come again for so many bytes.
        const BYTES_PER_GAIN: usize = 1024;
        let runs = sample::starts(bytes.len(), RUNS, RUN).map(|start| start / 4 * 4);
        let gain = |calls: Self| {
            let (mut distances, mut targets, mut copy) = (Vec::new(), Vec::new(), [0; RUN]);
            for start in runs.clone() {
                copy.copy_from_slice(&bytes[start..][..RUN]);
                calls.replace(&mut copy, start, |distance, place| {
                    distances.push(distance);
                    targets.push(distance.wrapping_add(place) % (1 << X86_BITS));
                    distance
                });
            }
            distinct(distances).saturating_sub(distinct(targets))
        };
        let (gain, calls) = Self::ALL.map(|calls| (gain(calls), calls)).into_iter().max_by_key(|&(gain, _)| gain)?;
        (gain * BYTES_PER_GAIN > runs.count().max(RUNS / 4) * RUN).then_some(calls)
    }

    pub fn forward(self, bytes: &mut [u8]) {
        self.replace(bytes, 0, u32::wrapping_add);
    }

    pub fn inverse(self, bytes: &mut [u8]) {
        self.replace(bytes, 0, u32::wrapping_sub);
    }

    /// Replaces the number in each call with what `new` makes of it and of the call's place. `bytes` lie at `start`.
    /// Whatever the numbers become, the same calls are found afterwards.
    fn replace(self, bytes: &mut [u8], start: usize, mut new: impl FnMut(u32, u32) -> u32) {
        match self {
            Self::X86 => {
                let mut at = 0;
                while let Some(call) = memchr::memchr(X86_CALL, &bytes[at..]).map(|found| at + found)
                    && let Some(word @ [.., top]) = bytes[call + 1..].first_chunk::<4>().copied()
                {
                    at = call + 5;
                    if matches!(top, 0 | 0xff) {
                        let number = new(u32::from_le_bytes(word), (start + call) as u32);
                        let extended = (number as i32) << (32 - X86_BITS) >> (32 - X86_BITS);
                        bytes[call + 1..at].copy_from_slice(&extended.to_le_bytes());
                    }
                }
            }
            Self::Arm64 => {
                for (place, word) in (start as u32 / 4..).zip(bytes.as_chunks_mut().0) {
                    let instruction = u32::from_le_bytes(*word);
                    if instruction >> ARM64_BITS == ARM64_CALL {
                        *word =
                            (ARM64_CALL << ARM64_BITS | (new(instruction, place) % (1 << ARM64_BITS))).to_le_bytes();
                    }
                }
            }
        }
    }
}

fn distinct(mut numbers: Vec<u32>) -> usize {
    numbers.sort_unstable();
    numbers.dedup();
    numbers.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::tests::round_trip;
    use crate::samples;

    /// The same words again and again, and between them calls of a few functions.
    fn program(calls: Calls) -> Vec<u8> {
        let (mut bytes, mut random) = (samples::words(1, 28).repeat(7000), fastrand::Rng::with_seed(1));
        for at in (0..bytes.len() - 8).step_by(28) {
            let distance = 4000 * random.i32(0..40) - at as i32;
            match calls {
                Calls::X86 => bytes[at..at + 5].copy_from_slice(&[&[X86_CALL][..], &distance.to_le_bytes()].concat()),
                Calls::Arm64 => bytes[at..at + 4]
                    .copy_from_slice(&(0x9400_0000 | (distance as u32 >> 2 & 0x3ff_ffff)).to_le_bytes()),
            }
        }
        bytes
    }

    #[test]
    fn any_bytes_come_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for (len, calls) in (0..400).flat_map(|len| Calls::ALL.map(|calls| (len, calls))) {
            let bytes: Vec<u8> =
                (0..len).map(|_| [X86_CALL, 0, 0xff, 0x97, random.u8(..)][random.usize(..5)]).collect();
            let mut filtered = bytes.clone();
            calls.forward(&mut filtered);
            assert!(len < 200 || filtered != bytes);
            calls.inverse(&mut filtered);
            assert_eq!(filtered, bytes);
        }
    }

    #[test]
    fn programs_get_their_filter_and_shrink() {
        for calls in Calls::ALL {
            let bytes = program(calls);
            assert_eq!(Calls::choose(&bytes), Some(calls));
            assert!(round_trip(&bytes, 6) < round_trip(&bytes, 5) * 7 / 8);
        }
    }

    #[test]
    fn noise_and_calls_that_are_not_linked_yet_get_none() {
        assert_eq!(Calls::choose(&crate::kernels::support::noise(200_000)), None);
        assert_eq!(Calls::choose(&b"\x48\x89\xe8\0\0\0\0".repeat(20_000)), None);
    }
}
