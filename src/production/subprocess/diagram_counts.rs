//! Compares the number of diagrams that a process line leaves with MadGraph's.
//!
//! A table has a line `slha` or `commands` for each header, with `;` for the ends of lines. Its subprocesses follow, each
//! as the events' label, MadGraph's count and the legs. A resonance's products stand in parentheses after it.

use super::diagram_choice::choose;
use crate::amplitude::{Leg, Process, Resonance};
use crate::error::Result;
use crate::settings::Settings;
use crate::setup::Setup;

fn process(legs: &str) -> Process {
    let mut process = Process::default();
    let mut open = Vec::new();
    let mut incoming = true;
    for word in legs.split(' ') {
        match word {
            ">" => incoming = false,
            "(" => open.extend(process.legs.pop().map(|leg| (leg.pdg, process.legs.len()))),
            ")" => {
                let (pdg, first) = open.pop().unwrap();
                let products = (first..process.legs.len()).map(|leg| 1 << leg).sum();
                process.resonances.push(Resonance { pdg, products, rules: None });
            }
            code => process.legs.push(Leg { pdg: code.parse().unwrap(), incoming, open: false }),
        }
    }
    process
}

fn setup(slha: &str, commands: &str) -> Result<Setup> {
    let models = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/models");
    let mut settings = Settings::from_card(&format!("set onlyhelicity true; set model_path {models}"))?;
    let header = format!("<slha>;{slha};</slha><MG5ProcCard>;{commands};</MG5ProcCard>").replace(';', "\n");
    settings.read_header(header.as_bytes())?;
    Setup::new(&settings)
}

/// `SPINDECAY_DIAGRAM_COUNTS` names another table, such as one with other people's models.
#[test]
fn process_lines_have_madgraphs_diagrams() {
    let ours = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/diagram_counts.txt");
    let table =
        std::fs::read_to_string(std::env::var("SPINDECAY_DIAGRAM_COUNTS").unwrap_or(ours.into())).unwrap();
    let [mut agree, mut refused, mut differ] = [0; 3];
    let mut slha = "";
    for case in table.trim_end().split("\n\n").filter(|case| !case.starts_with('#')) {
        let mut lines = case.lines();
        let (kind, text) = lines.next().unwrap().split_once(' ').unwrap();
        if kind == "slha" {
            slha = text;
            continue;
        }
        let setup = setup(slha, text);
        let compare = |line: &str| {
            let [label, count, legs] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
            let choice =
                choose(&process(legs), label.parse().unwrap(), setup.as_ref().map_err(Clone::clone)?)?;
            let found = choice.map_or(0, |choice| choice.diagrams.count());
            Ok((found.to_string() != count).then(|| format!("{found} diagrams for {line}")))
        };
        match lines.filter_map(|line| compare(line).transpose()).collect::<Result<Vec<_>>>() {
            Ok(differences) if differences.is_empty() => agree += 1,
            Ok(differences) => {
                differ += 1;
                println!("differs: {text}: {differences:?}");
            }
            Err(error) => {
                refused += 1;
                println!("refused: {text}: {error}");
            }
        }
    }
    println!("{agree} agree, {refused} are refused and {differ} differ");
    assert!(differ == 0 && agree >= 100 && refused * 10 < agree);
}
