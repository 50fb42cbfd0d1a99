//! Particle names and multi-particle labels.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::model::{Catalogue, hadrons, pdg, tau};
use crate::text::{Misreading, Parsed, mistaken, quoted, unknown};

const MAX_LABELS: usize = 1000;
const MAX_ALTERNATIVES: usize = 256;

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

/// What a name stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    /// The sets of PDG codes that `|` separates. Only between two `>` do they differ from their union.
    pub alternatives: Vec<Vec<i32>>,
    /// The first of its names that the model lacks.
    pub unknown: Option<String>,
}

impl Label {
    fn of(codes: Vec<i32>) -> Self {
        Self { alternatives: vec![codes], unknown: None }
    }

    /// Sorted and distinct.
    pub fn codes(&self) -> Vec<i32> {
        Vec::from_iter(BTreeSet::from_iter(self.alternatives.iter().flatten().copied()))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Labels {
    particles: Arc<BTreeMap<String, i32>>,
    sets: BTreeMap<String, Label>,
}

impl Labels {
    pub fn new(catalogue: &Catalogue, prefers_declared_names: bool) -> Self {
        let [standard, declared] = catalogue.names();
        let in_rising_precedence =
            if prefers_declared_names { [standard, declared] } else { [declared, standard] };
        let mut particles = BTreeMap::new();
        for (code, [name, antiname]) in in_rising_precedence.concat() {
            particles.extend([(antiname, -code), (name, code)]);
        }
        let all: BTreeSet<i32> = particles.values().copied().collect();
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
        // As labels, the names for a τ's decays yield to a model's particles and to a card's own definitions.
        let is_kaon = |code| hadrons::without_kaon_mixing(code) == hadrons::K_ZERO;
        let codes_of =
            |code| if is_kaon(code) { vec![hadrons::K_ZERO_BAR, hadrons::K_ZERO] } else { vec![code] };
        let mesons = hadrons::MESONS.map(|meson| (meson.name, codes_of(meson.code)));
        let classes = tau::Class::NAMES.map(|(name, _)| (name, Vec::new()));
        let labels = labels.into_iter().chain(mesons).chain(classes);
        let sets = labels.map(|(name, codes)| (name.to_owned(), Label::of(codes))).collect();
        Self { particles: Arc::new(particles), sets }
    }

    /// As in MadGraph, letter case counts in a model that has two names which differ only by it.
    pub fn spelling(&self, name: &str) -> String {
        let has_capitals = || self.particles.keys().any(|name| name.chars().any(char::is_uppercase));
        if has_capitals() { name.to_owned() } else { name.to_lowercase() }
    }

    /// What a particle's name, a label or a PDG code stands for.
    pub fn find(&self, name: &str) -> Option<Label> {
        let exactly = |name: &str| {
            self.particle(name).map(|code| Label::of(vec![code])).or_else(|| self.sets.get(name).cloned())
        };
        exactly(name).or_else(|| exactly(&name.to_lowercase()))
    }

    /// What to say about a name that stands for nothing.
    pub fn misreading(&self, name: &str) -> Misreading {
        let lower_case = name.to_lowercase();
        if name.parse::<i64>().is_ok() {
            format!("{} is not the PDG code of a particle of the model", quoted(name)).into()
        } else if let Some(&(_, ours)) = OTHER_SPELLINGS.iter().find(|(spelling, _)| *spelling == lower_case)
        {
            mistaken("particle", &lower_case, ours)
        } else {
            unknown("particle", &lower_case, self.particles.keys().chain(self.sets.keys()))
        }
    }

    /// The particles of all the names in a list, sorted and distinct.
    pub fn union(&self, names: &str) -> Parsed<Vec<i32>> {
        let mut codes = BTreeSet::new();
        for name in names.split([' ', '|', ',']).filter(|name| !name.is_empty()) {
            codes.extend(self.find(name).ok_or_else(|| self.misreading(name))?.codes());
        }
        Ok(codes.into_iter().collect())
    }

    /// Reads `a b | c` as MadGraph does: each alternative has all the particles of its names and labels.
    pub fn combine<'a>(&self, words: impl IntoIterator<Item = &'a str>) -> Parsed<Label> {
        let mut combined = Label::default();
        let mut open = vec![Vec::new()];
        for word in words {
            if word == "|" {
                combined.alternatives.extend(std::mem::replace(&mut open, vec![Vec::new()]));
            } else if let Some(label) = self.find(word) {
                let joined = |start: &Vec<i32>| {
                    let join = |more: &Vec<i32>| Label::of([&start[..], more].concat()).codes();
                    label.alternatives.iter().map(join).collect::<Vec<_>>()
                };
                open = open.iter().flat_map(joined).collect();
                combined.unknown = combined.unknown.or(label.unknown);
            } else {
                combined.unknown.get_or_insert_with(|| word.to_owned());
            }
            if combined.alternatives.len() + open.len() > MAX_ALTERNATIVES {
                return Err(format!("there are more than {MAX_ALTERNATIVES} alternatives").into());
            }
        }
        combined.alternatives.extend(open);
        Ok(combined)
    }

    /// Reads the `q = p / g` of a `define` line, and returns the new label.
    pub fn define(&mut self, definition: &str) -> Parsed<&Label> {
        const FORM: &str = "write `define LABEL = PARTICLES`, as in `define q = u d u~ d~`";
        let (name, members) = definition.split_once(['=', ' ']).ok_or(FORM)?;
        let name = self.spelling(name);
        if self.particle(&name).is_some() || name.parse::<i64>().is_ok() {
            return Err(format!("{} names a particle, so it cannot be a label", quoted(&name)).into());
        }
        if name.is_empty() || name.contains(|character| "<>,()[]{}|/$@".contains(character)) {
            return Err(FORM.into());
        }
        if self.sets.len() >= MAX_LABELS && !self.sets.contains_key(&name) {
            return Err(format!("there are more than {MAX_LABELS} labels").into());
        }
        let members = members.trim_start_matches(['=', ' ']).replace('|', " | ").replace(',', " ");
        let (included, excluded) = members.split_once('/').unwrap_or((&members, ""));
        let mut label = self.combine(included.split_whitespace())?;
        let excluded = self.combine(excluded.replace('/', " ").split_whitespace())?;
        let left_out = excluded.codes();
        label.alternatives.iter_mut().for_each(|codes| codes.retain(|code| !left_out.contains(code)));
        label.alternatives.retain(|codes| !codes.is_empty());
        label.unknown = label.unknown.or(excluded.unknown);
        self.sets.insert(name.clone(), label);
        Ok(&self.sets[&name])
    }

    /// Like `define`, for a card, in which every name must be known.
    pub fn define_strictly(&mut self, definition: &str) -> Parsed<()> {
        let (_, members) = definition.split_once(['=', ' ']).unwrap_or_default();
        self.union(&members.replace(['=', '/'], " "))?;
        if self.define(definition)?.alternatives.is_empty() {
            return Err("the label holds no particle".into());
        }
        Ok(())
    }

    /// Whether a label has this unknown name among its members.
    pub fn was_defined_with(&self, name: &str) -> bool {
        self.sets.values().any(|label| label.unknown.as_deref() == Some(name))
    }

    fn particle(&self, name: &str) -> Option<i32> {
        let by_code = || name.parse().ok().filter(|code| self.particles.values().any(|known| known == code));
        self.particles.get(name).copied().or_else(by_code)
    }
}
