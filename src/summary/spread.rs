//! How unevenly a weight for other couplings falls on the events.

/// Below this share of effective events, a few events carry most of a weight.
const LEAST_EFFECTIVE_SHARE: f64 = 0.05;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spread {
    name: String,
    events: u64,
    /// Of the weight's ratios to the event's, and of their squares.
    sums: [f64; 2],
}

impl Spread {
    pub fn of(name: &str) -> Self {
        Self { name: name.into(), events: 0, sums: [0.0; 2] }
    }

    pub fn add(&mut self, ratio: f64) {
        self.events += 1;
        self.sums = [self.sums[0] + ratio, self.sums[1] + ratio * ratio];
    }

    /// Each list is empty, or has all of the run's weights.
    #[cfg(feature = "cli")]
    pub(super) fn merge(ours: &mut Vec<Self>, theirs: Vec<Self>) {
        if ours.is_empty() {
            return *ours = theirs;
        }
        for (ours, theirs) in ours.iter_mut().zip(theirs) {
            ours.events += theirs.events;
            ours.sums = [0, 1].map(|power| ours.sums[power] + theirs.sums[power]);
        }
    }

    /// One for all weights, which names the worst.
    pub(super) fn warning(all: &[Self]) -> Option<(String, u64)> {
        let effective = |own: &Self| own.sums[0].powi(2) / own.sums[1];
        let uneven = all.iter().filter(|own| effective(own) < LEAST_EFFECTIVE_SHARE * own.events as f64);
        let worst = uneven.clone().min_by(|a, b| effective(a).total_cmp(&effective(b)))?;
        let others = match uneven.count() - 1 {
            0 => String::new(),
            count => format!(", and of {count} more"),
        };
        let text = format!(
            "a few events carry most of the weight {}{others}: under it the sample is worth {:.0} unweighted events, \
             so its errors are unreliable; generate nearer to that parameter point",
            worst.name,
            effective(worst)
        );
        Some((text, worst.events))
    }
}

#[cfg(test)]
#[test]
fn only_a_weight_that_few_events_carry_gets_a_warning() {
    let mut spreads = ["even", "peaked"].map(Spread::of);
    for event in 0..1000 {
        spreads[0].add(f64::from(event % 7));
        spreads[1].add(if event < 3 { 1e4 } else { 1.0 });
    }
    assert_eq!(Spread::warning(&spreads[..1]), None);
    assert!(Spread::warning(&spreads).unwrap().0.contains("peaked: under it the sample is worth 3 "));
}
