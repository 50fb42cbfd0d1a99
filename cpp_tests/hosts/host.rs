//! Rust, with the events from an `EventReader`. It prints what `exchange.h` describes.

use std::error::Error;

use spindecay::{Decayer, Event, EventReader, Particle};

fn main() -> Result<(), Box<dyn Error>> {
    let mut reader = EventReader::open("events.lhe")?;
    let mut decayer = Decayer::new(&reader.settings(&std::fs::read_to_string("card")?)?)?;
    let mut event = Event::default();
    while let Some(weight) = reader.read(&mut event)? {
        let weight = weight * decayer.decay(&mut event)?.weight_factor;
        let (_, correction) = decayer.weight_corrections(&event).next().ok_or("no weight is corrected")?;
        let spin_weight = decayer.weigh(&event)?.spin_weight;
        let ratios = std::mem::take(&mut event.weights);
        decayer.reweight(&mut event)?;
        let rows: Vec<Vec<f64>> = event.particles.iter().map(numbers).collect();
        println!(
            r#"{{"weight": {weight}, "correction": {correction}, "spin_weight": {spin_weight}, "ratios": {ratios:?}, "reweighted": {:?}, "rows": {rows:?}}}"#,
            event.weights
        );
    }
    Ok(())
}

fn numbers(row: &Particle) -> Vec<f64> {
    let integers = [[row.pdg, row.status], row.mothers, row.colours].into_iter().flatten().map(f64::from);
    let p = row.momentum;
    integers.chain([p.px, p.py, p.pz, p.e, row.mass, row.lifetime, row.spin]).collect()
}
