//! Any bytes in a common block give a result or an error. Random bytes fail the first check, so most blocks are
//! sound events with a few faults, which reach the physics.

use std::cell::Cell;
use std::ptr;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

use super::{Owned, last_error};
use crate::capi::border::status::{SPINDECAY_ERROR_INTERNAL, SPINDECAY_OK};
use crate::capi::records::hepeup::spindecay_decay_hepeup;
use crate::capi::records::hepevt::spindecay_decay_hepevt;

const CAPACITY: usize = 24;
/// After the block, where nothing may be written.
const FENCE: [u8; 256] = [0xa5; 256];

const POLES: &str = "set mass_t 175; set mass_w 80; set mass_z 91";
const CARDS: [&str; 6] = [
    "",
    "set spinmode full; set redecay true",
    "set method hit_and_miss; set helicities all",
    "set uncorrelated decay; set spinmode PA; set g_scale 100",
    "set uncorrelated pass; set redecay true; decay t > w+ b; decay z > ta+ ta-",
    "set spinmode none; set ckm measured",
];

#[derive(Clone, Copy, Debug, Default)]
struct AnyRow {
    /// The code, status, mothers and colours.
    integers: [i32; 6],
    /// The momentum, mass and helicity.
    reals: [f64; 6],
}

/// `outgoing` has each row's code, mother, momentum and mass. A row with children gets status 2 and their sum.
fn event(incoming: [i32; 2], outgoing: &[(i32, i32, [f64; 3], f64)]) -> Vec<AnyRow> {
    let mut rows = incoming
        .map(|pdg| AnyRow { integers: [pdg, -1, 0, 0, 0, 0], reals: [0.0, 0.0, 0.0, 0.0, 0.0, 9.0] })
        .to_vec();
    for &(pdg, mother, [x, y, z], mass) in outgoing {
        let energy = (x * x + y * y + z * z + mass * mass).sqrt();
        rows.push(AnyRow {
            integers: [pdg, 1, mother, mother.max(2), 0, 0],
            reals: [x, y, z, energy, mass, 9.0],
        });
    }
    for index in (2..rows.len()).rev() {
        let AnyRow { integers, reals: p } = rows[index];
        let mother = integers[2] as usize - 1;
        rows[index].reals[4] = (p[3] * p[3] - p[0] * p[0] - p[1] * p[1] - p[2] * p[2]).max(0.0).sqrt();
        (0..4).for_each(|k| rows[mother].reals[k] += p[k]);
        if integers[2] > 1 {
            rows[mother].integers[1] = 2;
        }
    }
    let [_, _, pz, energy, ..] = rows[0].reals;
    for (row, sign) in rows.iter_mut().zip([1.0, -1.0]) {
        let beam_energy = (energy + sign * pz) / 2.0;
        row.reals[..4].copy_from_slice(&[0.0, 0.0, sign * beam_energy, beam_energy]);
    }
    rows
}

fn sound_events() -> Vec<Vec<AnyRow>> {
    let a = [30.0, 40.0, 90.0];
    let b = [-28.0, -41.0, 10.0];
    let c = [-2.0, 1.0, 7.0];
    let minus_a = [-30.0, -40.0, 5.0];
    let (d, e, none) = ([45.0, 0.0, 20.0], [-75.0, -40.0, -30.0], [0.0; 3]);
    vec![
        event([21, 21], &[(6, 1, a, 175.0), (-6, 1, minus_a, 175.0)]),
        event([2, 21], &[(6, 1, a, 175.0), (-6, 1, b, 175.0), (2, 1, c, 0.0)]),
        event([2, -2], &[(24, 1, a, 80.0), (-24, 1, b, 80.0), (21, 1, c, 0.0)]),
        event([1, -1], &[(23, 1, [0.0, 0.0, 50.0], 91.0)]),
        event([2, 5], &[(1, 1, a, 0.0), (6, 1, none, 0.0), (24, 4, d, 80.0), (5, 4, e, 0.0)]),
        event([2, -1], &[(23, 1, a, 91.0), (24, 1, none, 0.0), (12, 4, d, 0.0), (-11, 4, e, 0.0)]),
        event([21, 21], &[(25, 1, none, 0.0), (23, 3, a, 91.0), (23, 3, minus_a, 20.0)]),
    ]
}

#[derive(Clone, Debug)]
enum AnyFault {
    Integer(usize, i32),
    Real(usize, f64),
    Rescale(f64),
    Repeat,
    Remove,
}

impl AnyFault {
    fn any() -> impl Strategy<Value = Self> {
        let codes = vec![6, -6, 21, 22, 23, 24, -24, 25, 94, 2212, 110, 113, 123, 155, i32::MIN, i32::MAX];
        let extremes = vec![0.0, -1.0, 1.0, 80.0, 175.0, 1e-300, 1e-9, 1e12, 1e300, f64::NAN, f64::INFINITY];
        let integer = prop_oneof![4 => -2..8, 3 => select(codes), 1 => -17..17, 1 => any::<i32>()];
        let real = prop_oneof![select(extremes), -500.0..500.0, any::<f64>()];
        prop_oneof![
            6 => (0..6_usize, integer).prop_map(|(field, value)| Self::Integer(field, value)),
            3 => (0..6_usize, real).prop_map(|(field, value)| Self::Real(field, value)),
            1 => select(vec![0.0, -1.0, 1e-160, 1e-6, 0.02, 0.5, 1e4, 1e9]).prop_map(Self::Rescale),
            1 => Just(Self::Repeat),
            1 => Just(Self::Remove),
        ]
    }

    fn apply(&self, rows: &mut Vec<AnyRow>, row: usize) {
        match *self {
            Self::Integer(field, value) => rows[row].integers[field] = value,
            Self::Real(field, value) => rows[row].reals[field] = value,
            Self::Rescale(factor) => {
                rows.iter_mut().flat_map(|row| &mut row.reals[..5]).for_each(|value| *value *= factor)
            }
            Self::Repeat => rows.push(rows[row]),
            Self::Remove if rows.len() > 1 => drop(rows.remove(row)),
            Self::Remove => {}
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum AnyLayout {
    Hepeup,
    /// With the size of its reals.
    Hepevt(usize),
}

impl AnyLayout {
    fn pack(self, rows: &[AnyRow]) -> Vec<u8> {
        let padded = || (0..CAPACITY).map(|index| rows.get(index).copied().unwrap_or_default());
        let integers =
            |of: fn(AnyRow) -> Vec<i32>| padded().flat_map(of).flat_map(i32::to_ne_bytes).collect();
        let real = |x: f64| match self {
            Self::Hepevt(4) => (x as f32).to_ne_bytes().to_vec(),
            _ => x.to_ne_bytes().to_vec(),
        };
        let reals = |of: fn(AnyRow) -> Vec<f64>| padded().flat_map(of).flat_map(real).collect();
        let count = (rows.len() as i32).to_ne_bytes().to_vec();
        let codes = integers(|row| vec![row.integers[0]]);
        let mothers = integers(|row| row.integers[2..4].to_vec());
        let colours = integers(|row| row.integers[4..].to_vec());
        let momenta = reals(|row| row.reals[..5].to_vec());
        let members: Vec<Vec<u8>> = if self == Self::Hepeup {
            let statuses = integers(|row| vec![row.integers[1]]);
            let spins = reals(|row| vec![row.reals[5]]);
            vec![count, vec![0; 36], codes, statuses, mothers, colours, momenta, reals(|_| vec![0.0]), spins]
        } else {
            let statuses = integers(|row| vec![if row.integers[1] == -1 { 3 } else { row.integers[1] }]);
            vec![
                vec![0; 4],
                count,
                statuses,
                codes,
                mothers,
                colours,
                momenta,
                reals(|row| vec![row.reals[5]; 4]),
            ]
        };
        members.concat()
    }

    fn decay(self, owned: &Owned, block: &mut [u8]) -> i32 {
        let block = block.as_mut_ptr().cast();
        let capacity = CAPACITY as i32;
        let unwanted = ptr::null_mut();
        match self {
            Self::Hepeup => unsafe { spindecay_decay_hepeup(owned.handle, block, capacity, unwanted) },
            Self::Hepevt(bytes) => unsafe {
                spindecay_decay_hepevt(owned.handle, block, capacity, bytes as i32, unwanted, unwanted)
            },
        }
    }
}

/// Of the rows in use in /HEPEUP/.
fn momenta(block: &[u8]) -> impl Iterator<Item = f64> {
    let count = i32::from_ne_bytes(block[..4].try_into().unwrap()) as usize;
    block[40 + 24 * CAPACITY..].as_chunks().0[..5 * count].iter().map(|&bytes| f64::from_ne_bytes(bytes))
}

#[test]
fn any_bytes_give_a_result_or_an_error() {
    // `PROPTEST_CASES` asks for a longer run.
    let cases = ProptestConfig::default().cases.max(5000);
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let handles = CARDS.map(|card| Owned::new(&format!("{POLES}; {card}")));
    let layouts =
        select(vec![AnyLayout::Hepeup, AnyLayout::Hepeup, AnyLayout::Hepevt(8), AnyLayout::Hepevt(4)]);
    let faults = vec((any::<Index>(), AnyFault::any()), 0..5);
    let noise = prop_oneof![18 => Just(0), 1 => 1..20_usize, 1 => Just(10_000)];
    let blocks = (0..CARDS.len(), layouts, select(sound_events()), faults, noise, any::<u64>());
    let decayed = Cell::new(0);

    let result =
        TestRunner::new(config).run(&blocks, |(card, layout, mut rows, faults, noise, mut state)| {
            for (row, fault) in faults {
                let row = row.index(rows.len());
                fault.apply(&mut rows, row);
            }
            let mut given = layout.pack(&rows);
            let length = given.len();
            for _ in 0..noise {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                given[(state >> 40) as usize % length] = (state >> 32) as u8;
            }
            given.extend(FENCE);
            let mut block = given.clone();
            let status = layout.decay(&handles[card], &mut block);
            prop_assert_ne!(status, SPINDECAY_ERROR_INTERNAL, "{}", last_error());
            prop_assert!(block.ends_with(&FENCE));
            if block != given {
                prop_assert_eq!(status, SPINDECAY_OK, "the block changed on failure");
                prop_assert!(layout != AnyLayout::Hepeup || momenta(&block).all(f64::is_finite));
                decayed.set(decayed.get() + 1);
            }
            Ok(())
        });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!((cases / 5..cases * 4 / 5).contains(&decayed.get()), "{} blocks were decayed", decayed.get());
}
