//! What fixes an amplitude: its legs, and which diagrams count.

use crate::model::Model;

pub(crate) const MAX_LEGS: usize = 15;

/// One bit for each leg.
pub(crate) type LegSet = u16;

pub(crate) fn members(mut legs: LegSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let leg = (legs != 0).then(|| legs.trailing_zeros() as usize);
        legs &= legs.wrapping_sub(1);
        leg
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leg {
    pub pdg: i32,
    pub incoming: bool,
    /// Its spin index is left open, and not summed.
    pub open: bool,
}

impl Leg {
    /// The code of the particle that flows into the diagram.
    pub(super) fn inflow(self, model: &Model) -> i32 {
        if self.incoming { self.pdg } else { model.antiparticle(self.pdg) }
    }
}

/// A propagator that every diagram must have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Resonance {
    pub pdg: i32,
    pub products: LegSet,
    /// The rules for its decay, if that is a separate step. The rules outside then do not count its couplings.
    pub rules: Option<Rules>,
}

/// The least and most powers of a coupling order.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct OrderLimit {
    /// In lower case.
    pub name: String,
    pub least: u32,
    pub most: u32,
}

/// Which diagrams count, in MadGraph's terms. The default takes all that the model allows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Rules {
    pub orders: Vec<OrderLimit>,
    /// Limits on the squared amplitude, as in `NP^2<=2`.
    pub squared_orders: Vec<OrderLimit>,
    /// If there are any, the diagrams are those with one of these powers of the `squared_orders`, squared in full.
    pub kept_powers: Vec<Vec<i16>>,
    /// Upper limits on the whole process with all its steps, as after a chain's `@N`.
    pub overall_orders: Vec<OrderLimit>,
    /// Only the diagrams with the lowest Σ hierarchy × order count.
    pub is_lowest_order: bool,
    /// Diagrams up to this sum count as lowest too, since MadGraph seeks no lower.
    pub lowest_sought: u32,
    /// `> a b >`: for each entry, one of its particles must be an s-channel propagator.
    pub required_s_channels: Vec<Vec<i32>>,
    /// `$$ a b`
    pub forbidden_s_channels: Vec<i32>,
    /// `$ a b`: these s-channel propagators vanish within their Breit-Wigner windows.
    pub off_shell_s_channels: Vec<i32>,
    /// `/ a b`, for particle and antiparticle alike.
    pub forbidden_propagators: Vec<i32>,
    /// The diagrams are no trees, but closed quark loops with two gluons or more and a colourless boson attached.
    pub has_quark_loop: bool,
}

impl Rules {
    /// Replaces any limit on this order.
    pub fn limit(&mut self, name: &str, least: u32, most: u32) {
        self.orders.retain(|limit| limit.name != name);
        self.orders.push(OrderLimit { name: name.to_owned(), least, most });
    }
}

/// The whole process, or the decay of a resonance that has rules of its own.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub legs: LegSet,
    pub rules: &'a Rules,
}

/// A propagator with both beams on one side.
#[derive(Clone, Copy)]
pub(super) struct SChannel {
    pub pdg: i32,
    /// The outgoing legs that it turns into.
    pub products: LegSet,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Process {
    /// From 3 to [`MAX_LEGS`] particles of the model, with the incoming ones first.
    pub legs: Vec<Leg>,
    pub resonances: Vec<Resonance>,
    /// The species, by positive code, that are massless whatever the model says.
    pub massless: Vec<i32>,
    /// The species whose propagators take their mass from the point, in the order of its `masses`.
    pub floating: Vec<i32>,
    pub rules: Rules,
    /// Every point is in the rest frame of the two beams.
    pub has_opposite_beams: bool,
}

impl Process {
    /// Whether two particles come in, and not one that decays.
    pub fn is_collision(&self) -> bool {
        self.legs[1].incoming
    }

    pub fn is_massive(&self, model: &Model, code: i32) -> bool {
        self.floating.contains(&code.abs())
            || (model.mass(code) > 0.0 && !self.massless.contains(&code.abs()))
    }

    pub(super) fn all_legs(&self) -> LegSet {
        (1 << self.legs.len()) - 1
    }

    pub fn legs_where(&self, condition: impl Fn(&Leg) -> bool) -> LegSet {
        self.legs.iter().enumerate().filter(|(_, leg)| condition(leg)).map(|(index, _)| 1 << index).sum()
    }

    /// The propagator of a current of these legs, if it is in the s channel.
    pub(super) fn s_channel(&self, model: &Model, legs: LegSet, inflow: i32) -> Option<SChannel> {
        let incoming = self.legs_where(|leg| leg.incoming);
        match legs & incoming {
            0 => Some(SChannel { pdg: model.antiparticle(inflow), products: legs }),
            beams if beams == incoming => Some(SChannel { pdg: inflow, products: self.all_legs() & !legs }),
            _ => None,
        }
    }

    pub fn resonance_of(&self, products: LegSet) -> Option<&Resonance> {
        self.resonances.iter().find(|resonance| resonance.products == products)
    }

    /// The decays that have rules of their own, and then the whole process.
    pub(super) fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let decays = self.resonances.iter().filter_map(|resonance| {
            Some(Step { legs: resonance.products, rules: resonance.rules.as_ref()? })
        });
        decays.chain([self.whole_step()])
    }

    fn whole_step(&self) -> Step<'_> {
        Step { legs: self.all_legs(), rules: &self.rules }
    }

    /// The innermost step that holds these legs.
    pub(super) fn step_around(&self, legs: LegSet) -> Step<'_> {
        let around = self.steps().filter(|step| legs & !step.legs == 0);
        around.min_by_key(|step| step.legs.count_ones()).unwrap_or(self.whole_step())
    }

    /// The rules for an s-channel propagator with these products. None reach into a named resonance from outside.
    pub(super) fn rules_for(&self, products: LegSet) -> Option<&Rules> {
        let around = self.resonances.iter().filter(|resonance| products & !resonance.products == 0);
        match around.min_by_key(|resonance| resonance.products.count_ones()) {
            Some(innermost) => innermost.rules.as_ref().filter(|_| innermost.products != products),
            None => Some(&self.rules),
        }
    }

    /// Whether `$` removes this propagator within its Breit-Wigner window.
    pub(super) fn vetoes(&self, channel: SChannel) -> bool {
        self.rules_for(channel.products)
            .is_some_and(|rules| rules.off_shell_s_channels.contains(&channel.pdg))
    }
}
