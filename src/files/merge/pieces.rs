//! The pieces of one sample get the normalisation of one whole run.

use super::change::Change;
use super::part::Part;
use crate::error::Result;
use crate::files::error::refusal;
use crate::files::normalisation::Tallies;
use crate::files::pieces::PiecePlace;
use crate::formats::Scaling;

/// Puts the parts in order, and refuses any set but each piece once, whole, and from one run.
pub(super) fn plan(parts: &mut [Part]) -> Result<Vec<Change>> {
    parts.sort_by_key(|part| part.place.as_ref().map(|place| place.piece));
    check(parts)?;
    let mut whole = Tallies::default();
    parts.iter().flat_map(|part| &part.seal).for_each(|seal| whole.merge(&seal.tallies));
    let change = |part: &Part| {
        let scaling = match &part.seal {
            Some(seal) => whole.scaling(&seal.sample).after(&seal.tallies.scaling(&seal.sample)),
            None => Scaling::uniform(&part.sample, 1.0),
        };
        Change { weights: scaling.weight_unit(), scaling, errors: Vec::new() }
    };
    Ok(parts.iter().map(change).collect())
}

fn check(parts: &[Part]) -> Result<()> {
    let (first, mut previous) = (&parts[0], None::<(&str, &PiecePlace)>);
    let (mut missing, mut count) = (Vec::new(), 0);
    for part in parts {
        let name = &part.name;
        let place = part
            .place
            .as_ref()
            .ok_or_else(|| refusal(format!("{name} is not a piece, but other inputs are")))?;
        let run = |part: &Part| part.seal.as_ref().map(|seal| seal.run);
        match previous {
            Some((other, earlier)) if (earlier.sample, earlier.pieces) != (place.sample, place.pieces) => {
                return Err(refusal(format!(
                    "{other} and {name} are from different splits; merge each sample on its own"
                )));
            }
            Some((other, earlier)) if earlier.piece == place.piece => {
                return Err(refusal(format!("piece {} is repeated: {other} and {name}", place.piece)));
            }
            _ if run(part).is_some() != run(first).is_some() => {
                return Err(refusal(format!("only one of {} and {name} has been decayed", first.name)));
            }
            _ if run(part) != run(first) => {
                return Err(refusal(format!(
                    "{name} was decayed with another card, seed or version than {}",
                    first.name
                )));
            }
            _ if part.events != place.events => {
                return Err(refusal(format!(
                    "{name} is truncated or altered: it has {} of its {} events",
                    part.events, place.events
                )));
            }
            _ if part.seal.as_ref().is_some_and(|seal| !seal.is_normalised) => {
                return Err(refusal(format!(
                    "{name} went to a pipe before its cross section was known; decay it to a file"
                )));
            }
            _ => {}
        }
        if let Some(what) = part.recipe.difference(&first.recipe) {
            return Err(refusal(format!(
                "{} and {name} are not from one run: their {what} differ",
                first.name
            )));
        }
        missing.push(previous.map_or(0, |(_, earlier)| earlier.piece)..place.piece - 1);
        (previous, count) = (Some((name.as_str(), place)), place.pieces);
    }
    missing.push(previous.map_or(0, |(_, last)| last.piece)..count);
    let gaps = missing.iter().filter(|gap| !gap.is_empty()).map(|gap| match gap.start + 1 {
        only if only == gap.end => only.to_string(),
        from => format!("{from} to {}", gap.end),
    });
    let gaps = gaps.collect::<Vec<_>>().join(", ");
    if gaps.is_empty() {
        Ok(())
    } else {
        Err(refusal(format!("of {count} pieces, these are missing: {gaps}")))
    }
}
