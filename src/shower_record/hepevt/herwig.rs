//! Fortran HERWIG's convention. A parton's second mother and second daughter are its colour partners, and the hard
//! process hangs from an entry for its centre of mass, which the incoming partons name as their mother.

use super::{Entry, index, number};
use crate::decayer::Decayer;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Particle, status};
use crate::model::pdg;

const SUPERSEDED: i32 = 3;
const CONE: i32 = 100;
pub(super) const FIRST_BEAM: i32 = 101;
pub(super) const BOTH_BEAMS: i32 = 103;
/// The statuses of two products that wait for their shower.
const WAITING: [i32; 2] = [113, 114];
const DECAYED_TOP: i32 = 155;
const DECAYED_BOSON: i32 = 195;

/// The hard process's centre of mass, before or after the shower. In a 2 → 1 process it is the particle itself.
fn is_centre(entry: &Entry) -> bool {
    matches!(entry.status, 110 | 120)
}

pub(super) fn is_herwigs(entries: &[Entry]) -> bool {
    entries.first().is_some_and(|beam| beam.status == FIRST_BEAM) || entries.iter().any(is_centre)
}

/// Gives `record`, a copy of the entries, the usual mothers and statuses.
pub(super) fn translate(entries: &[Entry], decayer: &Decayer, record: &mut [Particle]) {
    let pointers = entries.iter().filter(|entry| is_centre(entry)).flat_map(|centre| centre.mothers);
    let incoming: Vec<i32> = pointers.filter(|&pointer| pointer != 0).collect();
    for (at, (entry, row)) in entries.iter().zip(record.iter_mut()).enumerate() {
        let (is_incoming, mother) = (incoming.contains(&number(at)), entry.mothers[0]);
        row.mothers = match index(mother, entries) {
            _ if is_incoming || entry.status == CONE || is_placeholder(entries, at) => [0; 2],
            _ if is_centre(entry) => entry.mothers,
            // An incoming parton's shower.
            _ if incoming.contains(&mother) => [0; 2],
            Some(centre) if is_placeholder(entries, centre) => entries[centre].mothers,
            _ => [mother, 0],
        };
        row.status = match is_undecayed(entry, at) {
            _ if is_incoming => status::INCOMING,
            true => status::OUTGOING,
            false => SUPERSEDED,
        };
    }
    for (at, entry) in entries.iter().enumerate() {
        // A decaying copy names its original's mother.
        if let Some(copy) = index(entry.daughters[0], entries)
            && (entry.status, entries[copy].status, entries[copy].pdg) == (SUPERSEDED, DECAYED_TOP, entry.pdg)
        {
            record[copy].mothers = [number(at), 0];
        }
        if let Some(fermions) = replaceable_fermions(entries, at).filter(|_| decayer.decays(entry.pdg)) {
            fermions.into_iter().for_each(|fermion| record[fermion].mothers = [0; 2]);
            record[at].status = status::OUTGOING;
        }
    }
}

/// How many more entries than products `append` adds for the decay of an entry.
pub(super) fn extra_entries(entries: &[Entry], parent: usize) -> isize {
    if replaceable_fermions(entries, parent).is_some() { -2 } else { needs_copy(&entries[parent]).into() }
}

/// A centre of mass that is no resonance. HERWIG also calls the sum of the photon's and the Z's diagrams a Z.
fn is_placeholder(entries: &[Entry], at: usize) -> bool {
    let entry = &entries[at];
    is_centre(entry) && (entry.pdg == 0 || (entry.pdg == pdg::Z && !is_undecayed(entry, at)))
}

fn is_undecayed(entry: &Entry, at: usize) -> bool {
    matches!(entry.status, 1 | 113 | 114 | 147..=151 | 190)
        || (is_centre(entry) && entry.daughters[0] == number(at))
}

fn needs_copy(parent: &Entry) -> bool {
    pdg::is_top(parent.pdg) || is_centre(parent)
}

/// HERWIG decays its own boson pairs with the hard process, and showers the fermions later.
fn replaceable_fermions(entries: &[Entry], at: usize) -> Option<[usize; 2]> {
    let boson =
        Some(&entries[at]).filter(|boson| boson.status == DECAYED_BOSON && !pdg::is_top(boson.pdg))?;
    let hard_boson = &entries[index(boson.mothers[0], entries)?];
    let fermions = [index(boson.daughters[0], entries)?, index(boson.daughters[1], entries)?];
    let is_waiting = |(fermion, status): (usize, i32)| {
        (entries[fermion].status, entries[fermion].mothers[0]) == (status, number(at))
    };
    let is_hard = hard_boson.pdg == boson.pdg && is_centre(&entries[index(hard_boson.mothers[0], entries)?]);
    (is_hard && fermions.into_iter().zip(WAITING).all(is_waiting)).then_some(fermions)
}

/// HERWIG keeps more about each entry in other blocks, so none may move.
pub(super) fn refuse_redecay(decayer: &Decayer, hard: &Event) -> Result<()> {
    if !decayer.has_only_the_papers_decays() {
        let message = "a record of HERWIG's takes only t > q W and W, Z > f f~, in that order; decay its Les Houches events instead";
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let is_redecayed = |row: &Particle| row.status == status::DECAYED && decayer.decays(row.pdg);
    match hard.particles.iter().position(is_redecayed).filter(|_| decayer.settings().redecay) {
        Some(row) => {
            let message =
                format!("`redecay` cannot remove the decay of row {} from a record of HERWIG's", row + 1);
            Err(Error::new(ErrorKind::Limit, message))
        }
        None => Ok(()),
    }
}

/// Writes each decay as HERWIG would, with the products waiting for their shower.
pub(super) fn append(products: &[Particle], entries: &mut Vec<Entry>) {
    let (old_entries, mut last_w) = (entries.len(), 0);
    for pair in products.chunks(2) {
        let mother = pair[0].mothers[0] as usize - 1;
        let mut parent = if mother < old_entries { mother } else { last_w };
        if needs_copy(&entries[parent]) {
            parent = supersede(parent, entries);
        }
        let places = replaceable_fermions(entries, parent).unwrap_or_else(|| {
            let vertex = entries[parent].vertex;
            entries.extend([Entry { vertex, ..Entry::default() }; 2]);
            [entries.len() - 2, entries.len() - 1]
        });
        let [first, second] = places.map(number);
        // HERWIG's colour reconnection takes a top's second daughter for the quark.
        let (status, order, partners) = if pdg::is_top(entries[parent].pdg) {
            (DECAYED_TOP, [1, 0], [first, number(parent)])
        } else {
            (DECAYED_BOSON, [0, 1], [second, first])
        };
        (entries[parent].status, entries[parent].daughters) = (status, [first, second]);
        for (slot, place) in places.into_iter().enumerate() {
            entries[place] = Entry {
                status: WAITING[slot],
                mothers: [number(parent), partners[slot]],
                daughters: [0, partners[slot]],
                ..Entry::product(&pair[order[slot]], &entries[place])
            };
        }
        last_w = places[0];
    }
}

/// Appends the copy that decays, which takes over the original's colour partners, and returns its index.
fn supersede(at: usize, entries: &mut Vec<Entry>) -> usize {
    let (original, copy) = (entries[at], entries.len());
    if is_centre(&original) {
        entries.push(Entry { mothers: [number(at), number(copy)], ..original });
    } else {
        entries.push(original);
        let partners = [original.mothers[1], original.daughters[1]].map(|pointer| index(pointer, entries));
        let redirect =
            |pointer: &mut i32| *pointer = if *pointer == number(at) { number(copy) } else { *pointer };
        partners[0].into_iter().for_each(|partner| redirect(&mut entries[partner].daughters[1]));
        partners[1].into_iter().for_each(|partner| redirect(&mut entries[partner].mothers[1]));
        (entries[at].status, entries[at].mothers[1]) = (SUPERSEDED, original.mothers[0]);
    }
    entries[at].daughters = [number(copy); 2];
    copy
}
