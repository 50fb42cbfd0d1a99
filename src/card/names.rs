//! Particle names and multi-particle labels.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Parsed;
use super::text::{mistaken, quoted, unknown};
use crate::model::{Catalogue, pdg};

const MAX_LABELS: usize = 1000;

/// Other programs' spellings, from which an edit distance would not lead to MadGraph's.
const OTHER_SPELLINGS: [(&str, &str); 14] = [
    ("top", "t"),
    ("antitop", "t~"),
    ("tbar", "t~"),
    ("bbar", "b~"),
    ("cbar", "c~"),
    ("sbar", "s~"),
    ("ubar", "u~"),
    ("dbar", "d~"),
    ("nu_e", "ve"),
    ("nu_mu", "vm"),
    ("nu_tau", "vt"),
    ("gamma", "a"),
    ("higgs", "h"),
    ("q", "j"),
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Labels {
    particles: Arc<BTreeMap<String, i32>>,
    /// Multi-particle labels, each with its sorted and distinct PDG codes.
    sets: BTreeMap<String, Vec<i32>>,
}

/// What to do with a name that the model lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknown {
    /// In a card it is a mistake.
    Refuse,
    /// A header may describe any model.
    Skip,
}

impl Labels {
    pub(super) fn new(catalogue: &Catalogue, has_own_names: bool) -> Self {
        let [first, second] = catalogue.names();
        let mut particles = BTreeMap::new();
        for (code, [name, antiname]) in if has_own_names { [first, second] } else { [second, first] }.concat()
        {
            particles.extend([(antiname, -code), (name, code)]);
        }
        let all: std::collections::BTreeSet<i32> = particles.values().copied().collect();
        let partons = vec![-4, -3, -2, -1, 1, 2, 3, 4, pdg::GLUON];
        let labels = [
            ("p", partons.clone()),
            ("j", partons),
            ("l+", vec![-13, -11]),
            ("l-", vec![11, 13]),
            ("vl", vec![12, 14, 16]),
            ("vl~", vec![-16, -14, -12]),
            ("all", all.into_iter().collect()),
        ];
        let sets = labels.into_iter().map(|(name, codes)| (name.to_owned(), codes)).collect();
        Self { particles: Arc::new(particles), sets }
    }

    /// Every name that stands for particles.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.particles.keys().chain(self.sets.keys()).map(String::as_str)
    }

    /// The particles of a name, a label or a PDG code.
    pub(super) fn codes(&self, name: &str, policy: Unknown) -> Parsed<Vec<i32>> {
        if let Some(codes) =
            self.particle(name).map(|code| vec![code]).or_else(|| self.sets.get(name).cloned())
        {
            Ok(codes)
        } else if policy == Unknown::Skip {
            Ok(Vec::new())
        } else if name.parse::<i64>().is_ok() {
            Err(format!("{} is not the PDG code of a particle of the model", quoted(name)))
        } else if let Some(&(_, ours)) = OTHER_SPELLINGS.iter().find(|entry| entry.0 == name) {
            Err(mistaken("particle", name, ours))
        } else {
            Err(unknown("particle", name, self.names()))
        }
    }

    /// The particles of all the names in a list, sorted and distinct.
    pub(super) fn union(&self, names: &str, policy: Unknown) -> Parsed<Vec<i32>> {
        let mut codes = Vec::new();
        for name in names.split([' ', '|', ',']).filter(|name| !name.is_empty()) {
            codes.extend(self.codes(name, policy)?);
            codes.sort_unstable();
            codes.dedup();
        }
        Ok(codes)
    }

    /// Reads the `q = p / g` of a `define` line.
    pub(super) fn define(&mut self, definition: &str, policy: Unknown) -> Parsed<()> {
        const FORM: &str = "write `define LABEL = PARTICLES`, as in `define q = u d u~ d~`";
        let (label, members) = definition.split_once(['=', ' ']).ok_or(FORM)?;
        let members = members.trim_start_matches(['=', ' ']);
        if self.particle(label).is_some() || label.parse::<i64>().is_ok() {
            return Err(format!("{} names a particle, so it cannot be a label", quoted(label)));
        }
        if label.is_empty() || label.contains(|character| "<>,()[]{}|/$@".contains(character)) {
            return Err(FORM.into());
        }
        let (included, excluded) = members.split_once('/').unwrap_or((members, ""));
        let excluded = self.union(&excluded.replace('/', " "), policy)?;
        let mut codes = self.union(included, policy)?;
        codes.retain(|code| !excluded.contains(code));
        if codes.is_empty() && policy == Unknown::Refuse {
            return Err(format!("the label {} holds no particle", quoted(label)));
        }
        if self.sets.len() >= MAX_LABELS && !self.sets.contains_key(label) {
            return Err(format!("there are more than {MAX_LABELS} labels"));
        }
        self.sets.insert(label.to_owned(), codes);
        Ok(())
    }

    fn particle(&self, name: &str) -> Option<i32> {
        let by_code = || name.parse().ok().filter(|code| self.particles.values().any(|own| own == code));
        self.particles.get(name).copied().or_else(by_code)
    }
}
