//! Which channels the `decay` lines give a set of parents, and the factor by which that scales the event.

use std::collections::BTreeSet;

use super::channels::{Channels, OpenLine};
use crate::steps::Random;

/// Channels of which one is drawn, by branching ratio.
#[derive(Clone, Debug, PartialEq)]
struct Pool {
    channels: Vec<usize>,
    ratios: Vec<f64>,
    total: f64,
}

impl Pool {
    fn new<'a>(channels: &Channels, lines: impl IntoIterator<Item = &'a OpenLine>) -> Self {
        // A final state that several lines name counts once.
        let mut states = BTreeSet::new();
        let named = lines.into_iter().flat_map(|line| line.channels.iter().copied());
        let mut indices: Vec<usize> =
            named.filter(|&index| states.insert(channels.all[index].step)).collect();
        indices.sort_unstable();
        let ratios: Vec<f64> = indices.iter().map(|&index| channels.all[index].ratio).collect();
        let total: f64 = ratios.iter().sum();
        // An inclusive decay must leave the weights exactly as they are, though measured ratios are rounded.
        let is_inclusive = (1.0 - 1e-12..1.0 + 1e-4).contains(&total);
        Self { channels: indices, ratios, total: if is_inclusive { 1.0 } else { total } }
    }
}

/// The parents of one species, and a pool for each, which are dealt out at random if they differ.
#[derive(Clone, Debug, PartialEq)]
struct Siblings {
    parents: Vec<usize>,
    pools: Vec<Pool>,
}

impl Siblings {
    fn new(channels: &Channels, parents: Vec<usize>, lines: &[&OpenLine]) -> Self {
        // MadSpin's rule: n lines on n parents give one to each, and any other number is a list to draw from.
        let mut pools: Vec<Pool> = if lines.len() == parents.len() {
            lines.iter().map(|&line| Pool::new(channels, [line])).collect()
        } else {
            vec![Pool::new(channels, lines.iter().copied())]
        };
        pools.sort_by(|a, b| a.channels.cmp(&b.channels));
        if pools.first() == pools.last() {
            pools.truncate(1);
        }
        Self { parents, pools }
    }

    fn factor(&self) -> f64 {
        if let [pool] = &self.pools[..] {
            return pool.total.powi(self.parents.len() as i32);
        }
        let factorial = |count: usize| (1..=count).map(|factor| factor as f64).product::<f64>();
        let repeats: f64 = self.pools.chunk_by(|a, b| a == b).map(|same| factorial(same.len())).product();
        self.pools.iter().map(|pool| pool.total).product::<f64>() * factorial(self.pools.len()) / repeats
    }
}

/// What the lines of one `@N` group give the parents.
#[derive(Clone, Debug, PartialEq)]
struct Group {
    species: Vec<Siblings>,
    factor: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Selection {
    /// Groups that are the same for these parents count once.
    groups: Vec<Group>,
    pub factor: f64,
}

impl Selection {
    /// Each of `parents` must have a line.
    pub fn new(channels: &Channels, parents: &[i32]) -> Self {
        let mut labels: BTreeSet<Option<u32>> = channels.lines.iter().map(|line| line.group).collect();
        if labels.len() > 1 {
            labels.remove(&None);
        }
        let mut groups = Vec::new();
        for label in labels {
            let species_of = |code: i32| {
                let siblings: Vec<usize> =
                    (0..parents.len()).filter(|&index| parents[index] == code).collect();
                let applies =
                    |line: &&OpenLine| line.parent == code && (line.group.is_none() || line.group == label);
                let lines: Vec<&OpenLine> = channels.lines.iter().filter(applies).collect();
                (!siblings.is_empty()).then(|| Siblings::new(channels, siblings, &lines))
            };
            let species: Vec<Siblings> = channels.species.iter().copied().filter_map(species_of).collect();
            let factor = species.iter().map(Siblings::factor).product();
            let group = Group { species, factor };
            if !groups.contains(&group) {
                groups.push(group);
            }
        }
        Self { factor: groups.iter().map(|group| group.factor).sum(), groups }
    }

    /// Whether some final state can be reached in two ways, so that the factor counts it twice.
    pub fn counts_twice(&self, channels: &Channels) -> bool {
        let has_rivals = |a: &Pool, b: &Pool| {
            channels
                .rivals
                .iter()
                .any(|[first, second]| a.channels.contains(first) && b.channels.contains(second))
        };
        let meet = |a: &Pool, b: &Pool| {
            a.channels.iter().any(|channel| b.channels.contains(channel))
                || has_rivals(a, b)
                || has_rivals(b, a)
        };
        let overlaps_within = |species: &Siblings| pairs(&species.pools).any(|(a, b)| a != b && meet(a, b));
        let covers = |a: &Siblings, b: &Siblings| {
            a.pools.iter().all(|pool| b.pools.iter().any(|other| meet(pool, other)))
        };
        self.groups.iter().flat_map(|group| &group.species).any(overlaps_within)
            || pairs(&self.groups)
                .any(|(a, b)| a.species.iter().zip(&b.species).all(|(a, b)| covers(a, b) && covers(b, a)))
    }

    /// Gives each parent the index of a channel.
    pub fn draw(&self, random: &mut Random, chosen: &mut [usize]) {
        let group = if self.groups.len() > 1 {
            random.index(self.groups.iter().map(|group| group.factor), self.factor)
        } else {
            0
        };
        let mut draw_from = |pool: &Pool, random: &mut Random, parent: usize| {
            let position = if pool.channels.len() > 1 {
                random.index(pool.ratios.iter().copied(), pool.total)
            } else {
                0
            };
            chosen[parent] = pool.channels[position];
        };
        for Siblings { parents, pools } in &self.groups[group].species {
            if let [pool] = &pools[..] {
                parents.iter().for_each(|&parent| draw_from(pool, random, parent));
            } else {
                let mut dealt = parents.clone();
                random.shuffle(&mut dealt);
                dealt.into_iter().zip(pools).for_each(|(parent, pool)| draw_from(pool, random, parent));
            }
        }
    }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(|(index, first)| items[..index].iter().map(move |second| (first, second)))
}
