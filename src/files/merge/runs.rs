//! Independent runs of one process get the mean of their cross sections, by their numbers of events.

use memchr::memmem;

use super::change::Change;
use super::part::Part;
use crate::error::Result;
use crate::files::error::refusal;
use crate::files::normalisation;
use crate::formats::{Factors, Kind, Scaling};

/// Two cross sections may differ by this many standard deviations, and by this part of their size on top.
const ALLOWED_DEVIATIONS: f64 = 5.0;
const ALLOWED_FRACTION: f64 = 0.05;

pub(super) fn plan(parts: &[Part]) -> Result<Vec<Change>> {
    (0..parts.len()).try_for_each(|index| check(&parts[index], &parts[..index]))?;
    let events: u64 = parts.iter().map(|part| part.events).sum();
    let share = |part: &Part| part.events as f64 / events as f64;
    let processes = 0..parts[0].sample.processes.len();
    let shares = |index: usize| parts.iter().map(move |part| (share(part), part.sample.processes[index]));
    let means: Vec<f64> = processes
        .clone()
        .map(|index| shares(index).map(|(share, process)| share * process.cross_section).sum())
        .collect();
    let errors = processes
        .map(|index| shares(index).map(|(share, process)| share * process.error).fold(0.0, f64::hypot));
    let errors: Vec<f64> = errors.filter(|_| parts[0].kind == Kind::LesHouches).collect();
    let change = |part: &Part| {
        let weights = if weights_add_up(part) { share(part) } else { 1.0 };
        let factors = |mean: f64, stated: f64| Factors {
            mean: if stated == 0.0 { 1.0 } else { mean / stated },
            largest: weights,
        };
        let scaling = Scaling {
            overall: factors(means.iter().sum(), part.sample.cross_section()),
            processes: means
                .iter()
                .zip(&part.sample.processes)
                .map(|(&mean, process)| factors(mean, process.cross_section))
                .collect(),
            ..Scaling::uniform(&part.sample, 1.0)
        };
        Change { scaling, weights, errors: errors.clone() }
    };
    Ok(parts.iter().map(change).collect())
}

fn weights_add_up(part: &Part) -> bool {
    normalisation::weights_add_up(part.weight_sum, part.events, part.sample.cross_section())
}

fn check(part: &Part, earlier: &[Part]) -> Result<()> {
    let name = &part.name;
    if part.events == 0 {
        return Err(refusal(format!("{name} has no events")));
    }
    if let Some(same) = earlier.iter().find(|other| other.digest == part.digest) {
        return Err(refusal(format!("a run is repeated: {} and {name} have the same events", same.name)));
    }
    let Some(first) = earlier.first() else { return Ok(()) };
    let (ours, theirs) = (&part.sample, &first.sample);
    let ids = |part: &Part| part.sample.processes.iter().map(|process| process.id).collect::<Vec<_>>();
    let error =
        ours.processes.iter().chain(&theirs.processes).map(|process| process.error).fold(0.0, f64::hypot);
    let allowed = ALLOWED_DEVIATIONS * error + ALLOWED_FRACTION * theirs.cross_section().abs();
    let recipes = part.recipe.difference(&first.recipe);
    let differences = [
        ((ours.beams, ours.beam_energies) != (theirs.beams, theirs.beam_energies), "beams"),
        (ids(part) != ids(first), "processes"),
        (recipes.is_some(), recipes.unwrap_or_default()),
        (
            ours.unweighted != theirs.unweighted || weights_add_up(part) != weights_add_up(first),
            "kinds of weight",
        ),
        ((ours.cross_section() - theirs.cross_section()).abs() > allowed, "cross sections"),
    ];
    differences.iter().find(|&&(differs, _)| differs).map_or(Ok(()), |(_, what)| {
        Err(refusal(format!(
            "{} and {name} are not runs of one process and card: their {what} differ",
            first.name
        )))
    })
}

/// A Les Houches head with these values of XERRUP, which shrink as runs are added.
pub(super) fn with_errors(head: Vec<u8>, errors: &[f64]) -> Vec<u8> {
    let Some(init) = memmem::rfind(&head, b"<init").filter(|_| !errors.is_empty()) else { return head };
    let (mut text, mut errors) = (head[..init].to_vec(), errors.iter());
    for line in head[init..].split_inclusive(|&byte| byte == b'\n') {
        let words: Vec<&str> = str::from_utf8(line).unwrap_or_default().split_whitespace().collect();
        if let [cross_section, _, largest, id] = words[..]
            && id.parse::<i32>().is_ok()
            && !cross_section.starts_with(['#', '<'])
            && let Some(error) = errors.next()
        {
            text.extend_from_slice(format!("{cross_section} {error:.7e} {largest} {id}").as_bytes());
            text.extend_from_slice(&line[line.trim_ascii_end().len()..]);
        } else {
            text.extend_from_slice(line);
        }
    }
    text
}
