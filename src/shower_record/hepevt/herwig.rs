//! Fortran HERWIG's convention. A parton's second mother and second daughter are its colour partners, and the hard
//! process hangs from an entry for its centre of mass, which the incoming partons name as their mother.

use super::{Entry, index, number, steps};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Particle, status};
use crate::model::pdg;
use crate::shower_record::{DecayScope, ProductKinds};

const SUPERSEDED: i32 = 3;
const CONE: i32 = 100;
pub(super) const FIRST_BEAM: i32 = 101;
pub(super) const BOTH_BEAMS: i32 = 103;
/// The statuses of two products that wait for their shower.
const WAITING: [i32; 2] = [113, 114];
/// The tags of every parent's colour and anticolour, by which its products show whose line they continue.
const PARENT_COLOURS: [i32; 2] = [1, 2];
/// The status of a decayed top, and of any other decayed particle with colour.
const DECAYED_TOP: i32 = 155;
const DECAYED_BOSON: i32 = 195;
/// A particle that is past its shower, and that HERWIG will decay or make final.
const UNSTABLE: i32 = 190;

/// The hard process's centre of mass, before or after the shower. In a 2 → 1 process it is the particle itself.
fn is_centre(entry: &Entry) -> bool {
    matches!(entry.status, 110 | 120)
}

pub(super) fn is_herwigs(entries: &[Entry]) -> bool {
    entries.first().is_some_and(|beam| beam.status == FIRST_BEAM) || entries.iter().any(is_centre)
}

/// Gives `record`, a copy of the entries, the usual mothers and statuses.
pub(super) fn translate(entries: &[Entry], scope: DecayScope, record: &mut [Particle]) {
    let pointers = entries.iter().filter(|entry| is_centre(entry)).flat_map(|centre| centre.mothers);
    let incoming: Vec<i32> = pointers.filter(|&pointer| pointer != 0).collect();
    for (at, (entry, row)) in entries.iter().zip(record.iter_mut()).enumerate() {
        let is_incoming = incoming.contains(&number(at));
        let mother = entry.mothers[0];
        row.mothers = match index(mother, entries) {
            _ if is_incoming || entry.status == CONE || is_placeholder(entries, at) => [0; 2],
            _ if is_centre(entry) => entry.mothers,
            // An incoming parton's shower.
            _ if incoming.contains(&mother) => [0; 2],
            Some(centre) if is_placeholder(entries, centre) => entries[centre].mothers,
            _ => [mother, 0],
        };
        row.colours = PARENT_COLOURS;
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
        if let Some(fermions) = replaceable_fermions(entries, at).filter(|_| scope.decays(entry.pdg)) {
            for fermion in fermions {
                (record[fermion].mothers, record[fermion].status) = ([0; 2], SUPERSEDED);
            }
            record[at].status = status::OUTGOING;
        }
    }
}

/// How many more entries than products `append` adds for the decay of an entry, at most.
pub(super) fn extra_entries(entries: &[Entry], parent: usize, products: ProductKinds) -> isize {
    let replaces = replaceable_fermions(entries, parent).is_some() && products.bosons_give_pairs;
    if replaces { -2 } else { needs_copy(&entries[parent]).into() }
}

/// A centre of mass that is no resonance. HERWIG also calls the sum of the photon's and the Z's diagrams a Z.
fn is_placeholder(entries: &[Entry], at: usize) -> bool {
    let entry = &entries[at];
    is_centre(entry) && (entry.pdg == 0 || (entry.pdg == pdg::Z && !is_undecayed(entry, at)))
}

fn is_undecayed(entry: &Entry, at: usize) -> bool {
    matches!(entry.status, 1 | 113 | 114 | 147..=151 | UNSTABLE..=193)
        || (is_centre(entry) && entry.daughters[0] == number(at))
}

fn needs_copy(parent: &Entry) -> bool {
    // HERWIG's statuses for a coloured particle that waits for its decay.
    pdg::is_top(parent.pdg) || is_centre(parent) || matches!(parent.status, 147..=151)
}

/// The two fermions into which HERWIG has decayed a boson of the hard process, if they still wait for their shower.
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

/// Old decays cannot be removed: HERWIG keeps more about each entry in other blocks, so none may move.
pub(super) fn refuse_redecay(scope: DecayScope, hard: &Event) -> Result<()> {
    let is_redecayed = |row: &Particle| row.status == status::DECAYED && scope.decays(row.pdg);
    match hard.particles.iter().position(is_redecayed).filter(|_| scope.redecay) {
        Some(row) => {
            let message =
                format!("`redecay` cannot remove the decay of row {} from a record of HERWIG's", row + 1);
            Err(Error::new(ErrorKind::Limit, message))
        }
        None => Ok(()),
    }
}

/// A sextet has two colours, but an entry has only one partner for its colour and one for its anticolour.
pub(super) fn refuse_sextets(products: ProductKinds) -> Result<()> {
    if products.has_sextets {
        return Err(Error::new(
            ErrorKind::Limit,
            "a record of HERWIG's cannot hold a decay with a colour sextet",
        ));
    }
    Ok(())
}

/// Writes each decay as HERWIG would, with the products waiting for their shower. They are the rows of `record` beyond
/// the entries. The τ's products come last.
pub(super) fn append(record: &[Particle], entries: &mut Vec<Entry>) {
    let old_entries = entries.len();
    // The entry of each row.
    let mut places: Vec<usize> = (0..old_entries).collect();
    let mut taus = Vec::new();
    for step in steps(&record[old_entries..]) {
        let mother = step[0].mothers[0] as usize - 1;
        if pdg::is_tau(record[mother].pdg) {
            taus.push((mother, step));
            places.resize(places.len() + step.len(), 0);
            continue;
        }
        let is_copied = mother < old_entries && needs_copy(&entries[mother]);
        let parent = if is_copied { supersede(mother, entries) } else { places[mother] };
        let inherits =
            |row: &Particle| row.colours.iter().any(|tag| *tag != 0 && record[mother].colours.contains(tag));
        // HERWIG's colour reconnection takes a top's last daughter for the quark.
        let mut order: Vec<usize> = (0..step.len()).collect();
        order.sort_by_key(|&product| inherits(&step[product]));
        let rows: Vec<Particle> = order.iter().map(|&product| step[product]).collect();
        let first = make_room(parent, rows.len(), entries);
        let vertex = entries[parent].decay_point(record[mother].lifetime);
        for (slot, row) in rows.iter().enumerate() {
            let partner =
                |side| number(colour_partner(&rows, slot, side).map_or(parent, |other| first + other));
            entries[first + slot] = Entry {
                status: WAITING[slot.min(1)],
                mothers: [number(parent), partner(0)],
                daughters: [0, partner(1)],
                ..Entry::product(row, vertex)
            };
        }
        entries[parent].status = if step.iter().any(inherits) { DECAYED_TOP } else { DECAYED_BOSON };
        entries[parent].daughters = [first, first + rows.len() - 1].map(number);
        let start = places.len();
        places.resize(start + rows.len(), 0);
        order.into_iter().enumerate().for_each(|(slot, product)| places[start + product] = first + slot);
    }
    for (mother, step) in taus {
        append_tau_products(places[mother], record[mother].lifetime, step, entries);
    }
}

/// They have no shower. Those of a final τ are final too, and any others are left to HERWIG's decays of hadrons.
fn append_tau_products(tau: usize, lifetime: f64, products: &[Particle], entries: &mut Vec<Entry>) {
    let Entry { status: before, .. } = entries[tau];
    let status = if before == status::OUTGOING { before } else { UNSTABLE };
    let (first, vertex) = (entries.len(), entries[tau].decay_point(lifetime));
    let entry = |row| Entry { status, mothers: [number(tau), 0], ..Entry::product(row, vertex) };
    entries.extend(products.iter().map(entry));
    entries[tau].status = DECAYED_BOSON;
    entries[tau].daughters = [first, entries.len() - 1].map(number);
}

/// Returns the first of `count` adjacent entries for a parent's products. HERWIG's fermions make way for them.
fn make_room(parent: usize, count: usize, entries: &mut Vec<Entry>) -> usize {
    match replaceable_fermions(entries, parent) {
        Some([first, second]) if count == 2 && second == first + 1 => return first,
        old => old.into_iter().flatten().for_each(|fermion| entries[fermion].status = SUPERSEDED),
    }
    entries.resize(entries.len() + count, Entry::default());
    entries.len() - count
}

/// The product at the other end of this one's colour (`side` 0) or anticolour line, or `None` for their parent. Without
/// such a line it is the one at the far end of its chain. Leptons pair up, and any other singlet is its own partner.
fn colour_partner(rows: &[Particle], slot: usize, side: usize) -> Option<usize> {
    let next = |slot: usize, side: usize| {
        rows.iter().position(|row| row.colours[1 - side] == rows[slot].colours[side])
    };
    if rows[slot].colours == [0; 2] {
        let leptons: Vec<usize> = (0..rows.len()).filter(|&row| pdg::is_lepton(rows[row].pdg)).collect();
        let paired =
            leptons.iter().position(|&lepton| lepton == slot).and_then(|place| leptons.get(place ^ 1));
        return Some(*paired.unwrap_or(&slot));
    }
    if rows[slot].colours[side] != 0 {
        return next(slot, side);
    }
    let chain = std::iter::successors(Some(slot), |&row| next(row, 1 - side));
    chain.take(rows.len()).find(|&row| rows[row].colours[1 - side] == 0)
}

/// Appends the copy that decays, which takes over the original's colour partners, and returns its index.
fn supersede(at: usize, entries: &mut Vec<Entry>) -> usize {
    let original = entries[at];
    let copy = entries.len();
    if is_centre(&original) {
        entries.push(Entry { mothers: [number(at), number(copy)], ..original });
    } else {
        entries.push(original);
        let partners = [original.mothers[1], original.daughters[1]].map(|pointer| index(pointer, entries));
        let redirect =
            |pointer: &mut i32| *pointer = if *pointer == number(at) { number(copy) } else { *pointer };
        partners[0].into_iter().for_each(|partner| redirect(&mut entries[partner].daughters[1]));
        partners[1].into_iter().for_each(|partner| redirect(&mut entries[partner].mothers[1]));
        entries[at].status = SUPERSEDED;
        entries[at].mothers[1] = original.mothers[0];
    }
    entries[at].daughters = [number(copy); 2];
    copy
}
