//! Les Houches files to decay.

pub const SLHA: &str = "<slha>\nBLOCK MASS\n 6 175.0\n 23 91.188\n 24 80.419\nDECAY 6 1.7\n</slha>\n";
pub const MEDIATORS_SLHA: &str = "BLOCK MASS\n6 173\n24 80.4\n9000001 900\n9000002 950\nBLOCK TOY\n1 0.3\n2 0\n3 0.2\n4 0.4\n5 0\n\
                          DECAY 6 1.5\nDECAY 9000001 9\nDECAY 9000002 9.5\n";
pub const INIT: &str = "<init>\n2212 2212 7.0e+03 7.0e+03 0 0 0 0 -4 1\n5.0e+02 2.0e+00 5.0e+02 1\n</init>\n";
pub const TAIL: &str = "</LesHouchesEvents>\n";
pub const DILEPTON: &str = "--decay 't > w+ b, w+ > e+ ve' --decay 't~ > w- b~, w- > mu- vm~'";

/// A 2 → 2 process: each leg's code, colour, anticolour and mass.
pub struct Process(pub [(i32, i32, i32, f64); 4]);

pub const TOP_PAIR: Process =
    Process([(21, 501, 502, 0.0), (21, 502, 503, 0.0), (6, 501, 0, 175.0), (-6, 0, 503, 175.0)]);
pub const W_PAIR: Process =
    Process([(2, 501, 0, 0.0), (-2, 0, 501, 0.0), (24, 0, 0, 80.419), (-24, 0, 0, 80.419)]);
pub const Z_PAIR: Process =
    Process([(1, 501, 0, 0.0), (-1, 0, 501, 0.0), (23, 0, 0, 91.188), (23, 0, 0, 91.188)]);
pub const W_AND_Z: Process =
    Process([(2, 501, 0, 0.0), (-1, 0, 501, 0.0), (24, 0, 0, 80.419), (23, 0, 0, 91.188)]);
/// Nothing in it decays.
pub const MUON_PAIR: Process =
    Process([(2, 501, 0, 0.0), (-2, 0, 501, 0.0), (13, 0, 0, 0.0), (-13, 0, 0, 0.0)]);

/// As C prints it, with 11 digits.
pub fn real(value: f64) -> String {
    let text = format!("{value:.10e}");
    let (mantissa, exponent) = text.split_once('e').unwrap();
    format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap())
}

impl Process {
    /// Each index has an energy and angles of its own.
    pub fn rows(&self, index: usize) -> Vec<String> {
        let fraction = |step: f64| ((index + 1) as f64 * step).fract();
        let (beam, cosine, azimuth) =
            (220.0 + 200.0 * fraction(0.618), 1.8 * fraction(0.414) - 0.9, index as f64);
        let [first, second] = [self.0[2].3, self.0[3].3];
        let energy = beam + (first * first - second * second) / (4.0 * beam);
        let size = (energy * energy - first * first).sqrt();
        let transverse = size * (1.0 - cosine * cosine).sqrt();
        let [x, y, z] = [transverse * azimuth.cos(), transverse * azimuth.sin(), size * cosine];
        let momenta = [
            [0.0, 0.0, beam, beam],
            [0.0, 0.0, -beam, beam],
            [x, y, z, energy],
            [-x, -y, -z, 2.0 * beam - energy],
        ];
        let row = |leg: usize| {
            let (code, colour, anticolour, mass) = self.0[leg];
            let place = if leg < 2 { "-1 0 0" } else { "1 1 2" };
            format!(
                "{code} {place} {colour} {anticolour} {} {} 0. 9.",
                momenta[leg].map(real).join(" "),
                real(mass)
            )
        };
        (0..4).map(row).collect()
    }

    pub fn event(&self, index: usize) -> String {
        event(&self.rows(index))
    }

    pub fn events(&self, count: usize) -> String {
        (0..count).map(|index| self.event(index)).collect()
    }

    pub fn file(&self, count: usize) -> String {
        file(&self.events(count))
    }
}

pub fn event(rows: &[String]) -> String {
    format!("<event>\n{} 1 5.0e+02 1.75e+02 7.5e-03 1.18e-01\n{}\n</event>\n", rows.len(), rows.join("\n"))
}

pub fn file(events: &str) -> String {
    format!("<LesHouchesEvents version=\"3.0\">\n<header>\n{SLHA}</header>\n{INIT}{events}{TAIL}")
}

/// A file of the model `mediators` in `tests/data/models`, whose top has 173 GeV.
pub fn in_mediators(events: &str, process: &str) -> String {
    let commands = format!("<MG5ProcCard>\nimport model mediators\ngenerate {process}\n</MG5ProcCard>\n");
    file(events).replace(SLHA, &format!("<slha>\n{MEDIATORS_SLHA}</slha>\n{commands}"))
}

/// The number of the line that holds the last occurrence of `word`.
pub fn line_of(text: &str, word: &str) -> usize {
    text[..text.rfind(word).unwrap()].matches('\n').count() + 1
}
