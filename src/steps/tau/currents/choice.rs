//! Which current a set of hadrons has.

use super::cleo::Cleo;
use super::current::{Current, Unknown};
use super::four_pions::FourPions;
use super::kuehn_santamaria::KuehnSantamaria;
use super::three_pions::{Charges, ThreePions};
use super::two_mesons::TwoMesons;
use crate::model::hadrons::{K_MINUS, K_ZERO_BAR, PI_MINUS, PI_PLUS, PI_ZERO};
use crate::model::tau::{ThreePionCurrent, product_mass};

/// `hadrons` are in the order of the τ's table.
pub(in crate::steps::tau) fn of(hadrons: &[i32], choice: ThreePionCurrent) -> Box<dyn Current> {
    let three_pions = |charges| -> Box<dyn Current> {
        match choice {
            ThreePionCurrent::KuehnSantamaria => Box::new(ThreePions::<KuehnSantamaria>::new(charges)),
            ThreePionCurrent::Cleo => Box::new(ThreePions::<Cleo>::new(charges)),
        }
    };
    match *hadrons {
        [PI_MINUS, PI_ZERO] => Box::new(TwoMesons::rho([PI_MINUS, PI_ZERO].map(product_mass))),
        [kaon @ (K_MINUS | K_ZERO_BAR), pion @ (PI_ZERO | PI_MINUS)] => {
            Box::new(TwoMesons::k_star([kaon, pion].map(product_mass)))
        }
        [PI_MINUS, PI_PLUS, PI_MINUS] => three_pions(Charges::ThreeProngs),
        [PI_ZERO, PI_MINUS, PI_ZERO] => three_pions(Charges::OneProng),
        [PI_MINUS, PI_PLUS, PI_ZERO, PI_MINUS] => Box::new(FourPions::new(Charges::ThreeProngs)),
        [PI_ZERO, PI_MINUS, PI_ZERO, PI_ZERO] => Box::new(FourPions::new(Charges::OneProng)),
        _ => Box::new(Unknown),
    }
}
