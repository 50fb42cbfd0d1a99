//! HepMC3's ASCII format. What the decay does not change is copied as bytes.

mod codec;
mod framing;
mod head;
mod lines;
mod numbering;
mod parse;
mod print;

pub(super) use self::codec::Hepmc3;
pub(super) use self::framing::{OPENING, write_tail};
pub(super) use self::head::{
    HepmcHead, as_les_houches, write_carried_header, write_stamp, write_weight_names,
};
pub(super) use self::lines::{BEAM, Style, flight, names, weight_name};
pub(super) use self::parse::HepmcParsed;
