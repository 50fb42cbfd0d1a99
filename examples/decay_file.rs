//! Decays a file as the command does, and then reads the result.
//!
//! Run: cargo run --example decay_file -- examples/quickstart.lhe.gz decayed.lhe

use spindecay::{Event, EventReader, FileDecay};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: decay_file IN OUT".into());
    };
    let mut job = FileDecay::new(input, output);
    job.card = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > j j".into();
    print!("{}", job.run()?);

    let (mut file, mut event, mut positrons) = (EventReader::open(output)?, Event::default(), 0);
    while file.read(&mut event)?.is_some() {
        positrons += event.particles.iter().filter(|particle| particle.pdg == -11).count();
    }
    println!("{positrons} positrons");
    Ok(())
}
