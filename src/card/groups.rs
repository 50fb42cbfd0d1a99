//! Checks that need every `decay` line: those of the `@N` groups.

use std::collections::BTreeMap;

use super::{DecayLine, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::model::pdg;

impl Settings {
    /// Refuses contradictory groups. It is not part of `read_card`, since a card may come line by line.
    pub(crate) fn check_groups(&self) -> Result<()> {
        let fail =
            |line: &DecayLine, fault| Err(Error::new(ErrorKind::Card, format!("{}: {fault}", line.origin)));
        let mut groups: BTreeMap<u32, Vec<&DecayLine>> = BTreeMap::new();
        for line in &self.decays {
            if let Some(group) = line.group {
                groups.entry(group).or_default().push(line);
            }
        }

        for parent in pdg::PARENTS {
            let lines = || self.decays.iter().filter(|line| line.parent == parent);
            let lacking = groups.iter().find(|(_, own)| own.iter().all(|line| line.parent != parent));
            if let (Some(line), Some((group, _))) = (lines().next(), lacking)
                && lines().all(|line| line.group.is_some())
            {
                let name = pdg::name(parent);
                let fault = format!(
                    "{name} decays in this group but has no line in group @{group}; add `decay {name} > ... \
                     @{group}`, or remove the `@` so that the line belongs to every group"
                );
                return fail(line, fault);
            }
        }

        let mut seen = BTreeMap::new();
        for (group, lines) in &groups {
            let mut content: Vec<_> =
                lines.iter().map(|line| (line.parent, &line.final_states, line.stable_w)).collect();
            content.sort_unstable();
            if let Some(twin) = seen.insert(content, group) {
                let fault =
                    format!("group @{group} is the same as group @{twin} and would count twice; remove one");
                return fail(lines[0], fault);
            }
        }
        Ok(())
    }
}
