//! MadGraph's scans of a parameter, as in `scan:[1, 2]` or `scan1:range(5)`.

use crate::text::values::numbers;
use crate::text::{Parsed, quoted};

/// No run has more weights.
const MAX_POINTS: usize = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct ScannedValues {
    /// Scans with the same number advance together.
    group: Option<u32>,
    pub values: Vec<f64>,
}

impl ScannedValues {
    pub fn of(value: f64) -> Self {
        Self { group: None, values: vec![value] }
    }

    /// Reads what follows `scan`.
    pub fn read(text: &str) -> Parsed<Self> {
        let fault =
            || format!("the scan {} is no list of numbers or `range`; write its values out", quoted(text));
        let (group, list) = text.split_once(':').ok_or_else(fault)?;
        let group = Some(group.trim())
            .filter(|group| !group.is_empty())
            .map(str::parse)
            .transpose()
            .map_err(|_| fault())?;
        let values = match list.trim().strip_prefix("range") {
            Some(arguments) => numbers(arguments).ok().and_then(|arguments| range(&arguments)),
            None => numbers(list).ok(),
        };
        Ok(Self { group, values: values.filter(|values| !values.is_empty()).ok_or_else(fault)? })
    }

    /// Each combination of the values, with the last group's varying fastest.
    pub fn combinations(scans: &[&Self]) -> Parsed<Vec<Vec<f64>>> {
        let mut combinations = vec![vec![0.0; scans.len()]];
        for (first, leader) in scans.iter().enumerate() {
            let is_member = |&index: &usize| {
                index == first || leader.group.is_some() && scans[index].group == leader.group
            };
            let members: Vec<usize> = (0..scans.len()).filter(is_member).collect();
            if members[0] < first {
                continue;
            } else if members.iter().any(|&index| scans[index].values.len() != leader.values.len()) {
                return Err("scans with the same number must have as many values".into());
            } else if combinations.len() * leader.values.len() > MAX_POINTS {
                return Err(format!("the scan has more than {MAX_POINTS} points").into());
            }
            let with_step = |mut values: Vec<f64>, step: usize| {
                members.iter().for_each(|&index| values[index] = scans[index].values[step]);
                values
            };
            let steps = 0..leader.values.len();
            combinations = combinations
                .iter()
                .flat_map(|values| steps.clone().map(|step| with_step(values.clone(), step)))
                .collect();
        }
        Ok(combinations)
    }
}

/// Python's `range`.
fn range(arguments: &[f64]) -> Option<Vec<f64>> {
    let (start, end, step) = match *arguments {
        [end] => (0.0, end, 1.0),
        [start, end] => (start, end, 1.0),
        [start, end, step] => (start, end, step),
        _ => return None,
    };
    let count = ((end - start) / step).ceil();
    (count <= MAX_POINTS as f64)
        .then(|| (0..count as usize).map(|index| start + step * index as f64).collect())
}
