//! What the encoder chose, for `-v`.

use std::collections::BTreeMap;

/// How many bytes of input went through each model.
#[derive(Clone, Debug, Default)]
pub struct Shares {
    by_model: BTreeMap<String, u64>,
}

impl Shares {
    pub(crate) fn count(&mut self, name: String, bytes: u64) {
        *self.by_model.entry(name).or_default() += bytes;
    }

    /// Adds the counts of `other`.
    pub(crate) fn add(&mut self, other: &Self) {
        other.by_model.iter().for_each(|(name, &bytes)| self.count(name.clone(), bytes));
    }

    /// Each model in words, with its bytes, the most used first.
    pub fn described(&self) -> Vec<(String, u64)> {
        let mut shares: Vec<_> = self.by_model.iter().map(|(name, &bytes)| (name.clone(), bytes)).collect();
        shares.sort_by_key(|&(_, bytes)| std::cmp::Reverse(bytes));
        shares
    }
}
