//! The one place that tells the kinds of step apart. A `match`, unlike a trait object, lets the closed forms be inlined.

use super::boson::Boson;
use super::flat::Flat;
use super::general::General;
use super::kind::{Decaying, Kind, Tools, Turned};
use super::paper_form::PaperForm;
use super::tau::Tau;
use super::threshold::Threshold;
use super::top::Top;
use crate::error::Result;
use crate::spin::Matrix;
use crate::steps::joint_state::JointState;
use crate::steps::products::Product;
use crate::steps::shape::{StepShape, Workspace};
use crate::steps::tau::TauChannel;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Boson(Boson),
    Top(Top),
    Tau(Tau),
    General(General),
    Threshold(Threshold),
    Flat(Flat),
}

macro_rules! dispatch {
    ($form:ident.$method:ident($($argument:expr),*)) => {
        match $form {
            Form::Boson(kind) => kind.$method($($argument),*),
            Form::Top(kind) => kind.$method($($argument),*),
            Form::Tau(kind) => kind.$method($($argument),*),
            Form::General(kind) => kind.$method($($argument),*),
            Form::Threshold(kind) => kind.$method($($argument),*),
            Form::Flat(kind) => kind.$method($($argument),*),
        }
    };
}

impl Form {
    #[inline]
    pub fn tau_channel(&self) -> Option<&TauChannel> {
        if let Self::Tau(tau) = self { Some(&tau.channel) } else { None }
    }

    /// A top's closed form builds on that of its boson.
    pub(in crate::steps) fn as_boson(&self) -> Option<&Boson> {
        if let Self::Boson(boson) = self { Some(boson) } else { None }
    }
}

impl Kind for Form {
    fn width(&self) -> f64 {
        dispatch!(self.width())
    }

    #[inline(always)]
    fn includes_later_steps(&self) -> bool {
        dispatch!(self.includes_later_steps())
    }

    #[inline(always)]
    fn draws_product_masses(&self) -> bool {
        dispatch!(self.draws_product_masses())
    }

    #[inline]
    fn is_flat(&self) -> bool {
        dispatch!(self.is_flat())
    }

    #[inline(always)]
    fn draw_shape(&self, mass: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> Result<bool> {
        dispatch!(self.draw_shape(mass, shape, tools))
    }

    #[inline(always)]
    fn trial(&self, mass: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> f64 {
        dispatch!(self.trial(mass, shape, tools))
    }

    #[inline(always)]
    fn accept(&self, shape: &mut StepShape, tools: &mut Tools<'_>) {
        dispatch!(self.accept(shape, tools))
    }

    fn envelope(&self, ranges: &[[f64; 2]], workspace: &mut Workspace) -> f64 {
        dispatch!(self.envelope(ranges, workspace))
    }

    fn floor_from(&self, mass: f64) -> f64 {
        dispatch!(self.floor_from(mass))
    }

    #[inline(always)]
    fn turn(
        &self,
        shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        tools: &mut Tools<'_>,
    ) -> Result<Turned> {
        dispatch!(self.turn(shape, decaying, state, products, tools))
    }

    fn decay_matrix(&self, mass: f64, products: &[Product]) -> Option<Matrix> {
        dispatch!(self.decay_matrix(mass, products))
    }

    #[inline]
    fn paper_form(&self) -> Option<&dyn PaperForm> {
        dispatch!(self.paper_form())
    }
}
