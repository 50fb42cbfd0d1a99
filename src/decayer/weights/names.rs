//! The names of the weights that a run adds, in their order: other couplings, the interference, polarisations.

use super::polarisations::labels;
use crate::error::{Error, ErrorKind, Result};
use crate::setup::Setup;

const MAX_WEIGHTS: usize = 2000;

pub(super) fn check_count(weights: usize) -> Result<()> {
    if weights > MAX_WEIGHTS {
        return Err(Error::new(ErrorKind::Limit, format!("there are more than {MAX_WEIGHTS} weights")));
    }
    Ok(())
}

pub(super) struct WeightNames {
    pub all: Vec<String>,
    /// Each set of parents, with the place of its first polarisation weight.
    signatures: Vec<(Vec<i32>, usize)>,
}

/// Those of these particles that decay and have labels.
fn labelled(codes: impl Iterator<Item = i32> + Clone, setup: &Setup) -> impl Iterator<Item = i32> + Clone {
    codes.filter(|&code| {
        setup.channels.decays(code) && !labels(&setup.settings, setup.model.spin(code)).is_empty()
    })
}

impl WeightNames {
    pub fn new(setup: &Setup) -> Result<Self> {
        let all = setup.settings.reweights.iter().map(|point| point.id.clone()).collect();
        let mut names = Self { all, signatures: Vec::new() };
        for finals in &setup.settings.sample_finals {
            let parents: Vec<i32> = labelled(finals.iter().copied(), setup).collect();
            if !parents.is_empty() && names.signatures.iter().all(|known| known.0 != parents) {
                names.declare(parents, setup)?;
            }
        }
        Ok(names)
    }

    /// The place of these parents' first polarisation weight, unless they have none.
    pub fn place_of(
        &mut self,
        parents: impl Iterator<Item = i32> + Clone,
        setup: &Setup,
    ) -> Result<Option<usize>> {
        let is_theirs = |known: &&(Vec<i32>, usize)| parents.clone().eq(known.0.iter().copied());
        if let Some(known) = self.signatures.iter().find(is_theirs) {
            return Ok(Some(known.1));
        }
        let parents: Vec<i32> = labelled(parents, setup).collect();
        match self.signatures.iter().find(|known| known.0 == parents) {
            Some(known) => Ok(Some(known.1)),
            None if parents.is_empty() => Ok(None),
            None if setup.settings.is_for_file => Err(Error::new(
                ErrorKind::Card,
                "its parents are not those of the first events, for which the weights are declared",
            )),
            None => self.declare(parents, setup).map(Some),
        }
    }

    fn declare(&mut self, parents: Vec<i32>, setup: &Setup) -> Result<usize> {
        let mut names = vec!["ms_pol".to_owned()];
        for &code in &parents {
            let labels = labels(&setup.settings, setup.model.spin(code));
            let longer = |name| labels.iter().map(move |label| format!("{name}_{code}:{}", label.0));
            names = names.iter().flat_map(longer).collect();
            check_count(self.all.len() + names.len() + 1)?;
        }
        self.all.extend(self.signatures.is_empty().then(|| "ms_pol_interference".to_owned()));
        let first = self.all.len();
        self.signatures.push((parents, first));
        self.all.extend(names);
        Ok(first)
    }
}
