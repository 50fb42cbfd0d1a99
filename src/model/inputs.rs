//! The model's parameters as they were given, each with its source.

use std::collections::BTreeMap;
use std::fmt;

use super::pdg;

/// A mass within this fraction of the pole has not been smeared by the host.
pub(crate) const ON_POLE: f64 = 1e-6;

/// A parameter as it was used.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameter {
    /// The name of its setting, such as `mass_t`.
    pub name: String,
    pub value: f64,
    pub source: Source,
}

/// Where a value comes from, in rising precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Default,
    Computed,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Events,
    Header,
    Card,
}

impl fmt::Display for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Default => "default",
            Self::Computed => "computed at leading order",
            Self::Events => "events",
            Self::Header => "header",
            Self::Card => "card",
        })
    }
}

/// A parameter that can be given. Particles are named by their positive PDG code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Input {
    /// SMINPUTS 1
    InverseAlpha,
    /// SMINPUTS 2, which only serves to compute a missing W mass.
    FermiConstant,
    Mass(i32),
    Width(i32),
    /// The mass that sets a fermion's coupling to the Higgs boson.
    Yukawa(i32),
    /// The mass that the shower gives a decay product, as in `<MonteCarloMasses>`.
    ShowerMass(i32),
}

impl Input {
    /// The name of its setting, with this name for its particle.
    pub fn name(self, species: &str) -> String {
        match self {
            Self::InverseAlpha => "inverse_alpha".to_owned(),
            Self::FermiConstant => "fermi_constant".to_owned(),
            Self::Mass(_) => format!("mass_{species}"),
            Self::Width(_) => format!("width_{species}"),
            Self::Yukawa(_) => format!("yukawa_{species}"),
            Self::ShowerMass(_) => format!("product_mass_{species}"),
        }
    }

    pub fn standard_name(self) -> String {
        let (Self::Mass(code) | Self::Width(code) | Self::Yukawa(code) | Self::ShowerMass(code)) = self
        else {
            return self.name("");
        };
        self.name(&pdg::species_name(code))
    }
}

/// Quark mixing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ckm {
    Identity,
    Measured,
    /// λ, A, ρ and η.
    Wolfenstein([f64; 4]),
}

/// Which masses the decay products get. A `ShowerMass` from the card overrides any of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProductMasses {
    /// The header's shower masses where it has them, else the model's.
    Auto,
    Model,
    Massless,
    Pythia,
    Herwig,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    values: BTreeMap<Input, (f64, Source)>,
    /// What the header says, also where the card overrides it.
    header: BTreeMap<Input, f64>,
    ckm: Option<(Ckm, Source)>,
}

impl Inputs {
    /// Records a value, unless a source of higher precedence has given one.
    pub fn set(&mut self, input: Input, value: f64, source: Source) {
        self.header.extend((source == Source::Header).then_some((input, value)));
        if self.get(input).is_none_or(|(_, old)| old <= source) {
            self.values.insert(input, (value, source));
        }
    }

    pub fn get(&self, input: Input) -> Option<(f64, Source)> {
        self.values.get(&input).copied()
    }

    pub fn of_header(&self, input: Input) -> Option<f64> {
        self.header.get(&input).copied()
    }

    pub fn forget_header_parameters(&mut self) {
        self.header.clear();
        self.values.retain(|input, &mut (_, source)| {
            source != Source::Header || matches!(input, Input::ShowerMass(_))
        });
        self.ckm = self.ckm.filter(|&(_, source)| source != Source::Header);
    }

    pub fn take_inferred(&mut self, other: &Self) {
        other.with_source(Source::Events).for_each(|(input, value)| self.set(input, value, Source::Events));
    }

    pub fn of_card(&self) -> impl Iterator<Item = (Input, f64)> {
        self.with_source(Source::Card)
    }

    fn with_source(&self, wanted: Source) -> impl Iterator<Item = (Input, f64)> {
        self.values
            .iter()
            .filter_map(move |(&input, &(value, source))| (source == wanted).then_some((input, value)))
    }

    pub fn set_ckm(&mut self, ckm: Ckm, source: Source) {
        if self.ckm.is_none_or(|(_, old)| old <= source) {
            self.ckm = Some((ckm, source));
        }
    }

    pub fn ckm(&self) -> (Ckm, Source) {
        self.ckm.unwrap_or((Ckm::Identity, Source::Default))
    }
}
