//! What is measured. Each group takes the events that it applies to.

mod bosons;
mod jets;
mod line_shapes;
mod measures;
mod single_top;
mod taus;
mod top_decays;
mod top_pair;

use self::bosons::Bosons;
use self::line_shapes::MassSpectra;
use self::single_top::SingleTop;
use self::taus::Taus;
use self::top_decays::TopDecays;
use self::top_pair::TopPair;
use super::resonance::Decayed;
use super::results::Section;

pub(super) struct Observables {
    top_pair: TopPair,
    single_top: SingleTop,
    bosons: Bosons,
    top_decays: TopDecays,
    line_shapes: MassSpectra,
    taus: Taus,
}

impl Observables {
    /// `beams` are PDG codes.
    pub fn new(beams: [i32; 2]) -> Self {
        Self {
            top_pair: TopPair::new(),
            single_top: SingleTop::new(beams),
            bosons: Bosons::new(),
            top_decays: TopDecays::new(),
            line_shapes: MassSpectra::new(),
            taus: Taus::new(),
        }
    }

    pub fn fill(&mut self, event: &Decayed) {
        self.top_pair.fill(event);
        self.single_top.fill(event);
        self.bosons.fill(event);
        self.top_decays.fill(event);
        self.line_shapes.fill(event);
        self.taus.fill(event);
    }

    /// `all` are those of every file on the page.
    pub fn sections(&self, all: &[&Self]) -> Vec<Section> {
        let all_shapes: Vec<_> = all.iter().map(|other| &other.line_shapes).collect();
        vec![
            self.top_pair.section(),
            self.single_top.section(),
            self.bosons.section(),
            self.top_decays.section(),
            self.line_shapes.section(&all_shapes),
            self.taus.section(),
        ]
    }
}
