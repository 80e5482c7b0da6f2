//! Taking a sample of a block or a plane.

/// Replaces `sample` with `runs` runs of `RUN` bytes, one from each of as many equal parts of `bytes`, which has
/// room for them. Each starts at a multiple of `ALIGN`.
///
/// Copying the runs before anyone counts them lets the processor wait for many cache lines at once.
pub fn take<const RUN: usize, const ALIGN: usize>(bytes: &[u8], runs: usize, sample: &mut Vec<u8>) {
    sample.resize(runs * RUN, 0);
    for (run, start) in sample.as_chunks_mut::<RUN>().0.iter_mut().zip(starts(bytes.len(), runs, RUN)) {
        run.copy_from_slice(&bytes[start / ALIGN * ALIGN..][..RUN]);
    }
}

/// Where so many `runs` of `run` items start, one in each of as many equal parts of `len`. Fewer if it has no room.
pub fn starts(len: usize, runs: usize, run: usize) -> impl Iterator<Item = usize> + Clone {
    let runs = runs.min(len / run);
    let part = len / runs.max(1);
    (0..runs).map(move |number| {
        // Multiples of the golden ratio place the run in its part. They fall into step with no record or row.
        let fraction = u64::from((number as u16).wrapping_mul(0x9e37));
        number * part + ((fraction * (part - run) as u64) >> 16) as usize
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn runs_lie_within_any_length_and_apart() {
        for (len, run) in (0..700).flat_map(|len| [1, 2, 32].map(|run| (len, run))) {
            let starts: Vec<usize> = super::starts(len, 480, run).chain([len]).collect();
            assert!(starts.len() == 1 + (len / run).min(480) && starts.is_sorted_by(|a, b| a + run <= *b));
        }
    }
}
