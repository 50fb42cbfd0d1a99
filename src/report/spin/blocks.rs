//! Weighted means, and the errors of any function of them, by leaving out one block of events at a time.
//!
//! The members of a fixed-order group share a block, so that their weights cancel in the errors too.

use super::findings::Quantities;
use crate::report::results::Estimate;

/// With this many blocks the errors are good to 7%. A prime does not resonate with a pattern in the file.
pub(super) const BLOCKS: usize = 101;

#[derive(Clone, Default)]
struct Block {
    weight: f64,
    sums: Vec<f64>,
}

impl Block {
    fn add(&mut self, weight: f64, values: &[f64], factor: f64) {
        self.weight += weight;
        self.sums.resize(self.sums.len().max(values.len()), 0.0);
        self.sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
    }

    fn means(&self) -> Vec<f64> {
        self.sums.iter().map(|sum| sum / self.weight).collect()
    }
}

#[derive(Clone)]
pub(super) struct Blocks {
    entries: u64,
    blocks: Vec<Block>,
}

impl Default for Blocks {
    fn default() -> Self {
        Self { entries: 0, blocks: vec![Block::default(); BLOCKS] }
    }
}

impl Blocks {
    pub fn add(&mut self, block: usize, values: &[f64], weight: f64) {
        self.entries += 1;
        self.blocks[block].add(weight, values, weight);
    }

    pub fn joined<'a>(parts: impl Iterator<Item = &'a Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.entries += part.entries;
            for (sum, block) in whole.blocks.iter_mut().zip(&part.blocks) {
                sum.add(block.weight, &block.sums, 1.0);
            }
        }
        whole
    }

    /// `derive` names its functions of the means. There are none if the weights add up to zero.
    pub fn quantities(&self, derive: impl Fn(&[f64]) -> Vec<(String, f64)>) -> Quantities {
        let filled = || self.blocks.iter().filter(|block| !block.sums.is_empty());
        let mut whole = Block::default();
        filled().for_each(|block| whole.add(block.weight, &block.sums, 1.0));
        if whole.weight == 0.0 {
            return Quantities { entries: self.entries, ..Quantities::default() };
        }
        let without = |block: &Block| {
            let mut rest = whole.clone();
            rest.add(-block.weight, &block.sums, -1.0);
            derive(&rest.means()).into_iter().map(|(_, value)| value).collect()
        };
        let partial: Vec<Vec<f64>> = filled().map(without).collect();
        let count = partial.len() as f64;
        let estimate = |(index, (name, value)): (usize, (String, f64))| {
            let values = partial.iter().map(|derived| derived[index]);
            let mean = values.clone().sum::<f64>() / count;
            let variance = values.map(|value| (value - mean).powi(2)).sum::<f64>() * (count - 1.0) / count;
            (name, Estimate { value, error: if count > 1.0 { variance.sqrt() } else { f64::NAN } })
        };
        let values = derive(&whole.means()).into_iter().enumerate().map(estimate).collect();
        Quantities { entries: self.entries, weight: whole.weight, values }
    }
}
