//! The names that MadGraph gives to a model's particles.

use std::collections::{BTreeMap, BTreeSet};

use super::declarations::UfoParticle;

/// One of each physical particle and its antiparticle, by the positive code. It has that code if any has.
pub(super) fn physical(particles: &[UfoParticle]) -> BTreeMap<i32, &UfoParticle> {
    let mut found = BTreeMap::new();
    for particle in particles.iter().filter(|particle| particle.spin.is_some()) {
        let kept = found.entry(particle.code.abs()).or_insert(particle);
        if kept.code < particle.code {
            *kept = particle;
        }
    }
    found
}

/// Names are in lower case, but for those that differ from another by nothing else.
pub(super) struct Spellings {
    by_lower_case: BTreeMap<String, BTreeSet<String>>,
}

impl Spellings {
    pub fn of<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let mut by_lower_case = BTreeMap::<_, BTreeSet<_>>::new();
        for name in names {
            by_lower_case.entry(name.to_lowercase()).or_default().insert(name.clone());
        }
        Self { by_lower_case }
    }

    pub fn of_name(&self, name: &str) -> String {
        let lower_case = name.to_lowercase();
        let is_shared = self.by_lower_case.get(&lower_case).is_some_and(|names| names.len() > 1);
        if is_shared { name.to_owned() } else { lower_case }
    }
}

pub(super) fn declared(particles: &[UfoParticle]) -> Vec<(i32, [String; 2])> {
    let spellings = Spellings::of(physical(particles).into_values().flat_map(|particle| &particle.names));
    let names = |particle: &UfoParticle| {
        let flip = usize::from(particle.code < 0);
        [flip, 1 - flip].map(|side| spellings.of_name(&particle.names[side]))
    };
    physical(particles).into_iter().map(|(code, particle)| (code, names(particle))).collect()
}

/// Where MadGraph refuses a model because another particle has a standard name, both keep their own.
pub(super) fn standard(particles: &[UfoParticle]) -> Vec<(i32, [String; 2])> {
    let (mut all, by_code) = (declared(particles), physical(particles));
    let mut pending: Vec<_> = all
        .iter()
        .enumerate()
        .filter_map(|(position, (code, _))| Some((position, conventional(*code)?)))
        .collect();
    // A name may become free when its holder is renamed.
    loop {
        let before = pending.len();
        pending.retain(|(position, [name, antiname])| {
            let (code, [_, declared_antiname]) = &all[*position];
            let other = if by_code[code].is_self_conjugate() {
                name
            } else if antiname.is_empty() {
                declared_antiname
            } else {
                antiname
            };
            let wanted = [name.clone(), other.clone()];
            let is_taken = all
                .iter()
                .any(|(other, names)| other != code && names.iter().any(|name| wanted.contains(name)));
            if !is_taken {
                all[*position] = (*code, wanted);
            }
            is_taken
        });
        if pending.len() == before {
            return all;
        }
    }
}

/// The antiparticle's name is empty if the convention has none.
fn conventional(code: i32) -> Option<[String; 2]> {
    const FERMIONS: [&str; 16] =
        ["d", "u", "s", "c", "b", "t", "", "", "", "", "e-", "ve", "mu-", "vm", "ta-", "vt"];
    const LEFT: [&str; 16] =
        ["dl", "ul", "sl", "cl", "b1", "t1", "", "", "", "", "el-", "sve", "mul-", "svm", "ta1-", "svt"];
    const RIGHT: [&str; 16] =
        ["dr", "ur", "sr", "cr", "b2", "t2", "", "", "", "", "er-", "", "mur-", "", "ta2-", ""];
    let (name, has_antiparticle) = match code {
        1..=16 => (FERMIONS[code as usize - 1], true),
        1_000_001..=1_000_016 => (LEFT[code as usize - 1_000_001], true),
        2_000_001..=2_000_016 => (RIGHT[code as usize - 2_000_001], true),
        21 => ("g", false),
        22 => ("a", false),
        23 => ("z", false),
        24 => ("w+", true),
        35 => ("h2", false),
        36 => ("h3", false),
        37 => ("h+", true),
        1_000_021 => ("go", false),
        1_000_022 => ("n1", false),
        1_000_023 => ("n2", false),
        1_000_024 => ("x1+", true),
        1_000_025 => ("n3", false),
        1_000_035 => ("n4", false),
        1_000_037 => ("x2+", true),
        _ => return None,
    };
    let antiname = match name.chars().last()? {
        _ if !has_antiparticle => String::new(),
        '+' => name.replace('+', "-"),
        '-' => name.replace('-', "+"),
        _ => format!("{name}~"),
    };
    Some([name.into(), antiname])
}
