//! The report's numbers, for programs.

use serde_json::{Map, Value, json};

use super::measured::{Measured, sections};
use super::results::{Chart, Number, Section};

pub(crate) fn json(files: &[Measured]) -> String {
    let files: Vec<Value> =
        files.iter().zip(sections(files)).map(|(file, sections)| of_file(file, &sections)).collect();
    format!("{:#}\n", json!({ "version": env!("CARGO_PKG_VERSION"), "files": files }))
}

fn of_file(file: &Measured, sections: &[Section]) -> Value {
    let charts =
        sections.iter().flat_map(|section| &section.charts).filter(|chart| chart.support.entries > 0);
    let tables = sections.iter().flat_map(|section| &section.tables);
    let numbers = tables.flat_map(|table| &table.numbers).filter(|number| number.support.entries > 0);
    json!({
        "file": file.name,
        "label": file.label,
        "events": file.weights.support().entries,
        "undecayed_events": file.undecayed_events,
        "negative_events": file.negative_events,
        "effective_events": file.weights.effective_entries(),
        "sum_of_weights": file.weights.support().weight,
        "histograms": charts.map(|chart| (chart.id.clone(), of_chart(chart))).collect::<Map<_, _>>(),
        "numbers": numbers.map(|number| (number.id.clone(), of_number(number))).collect::<Map<_, _>>(),
    })
}

fn of_chart(chart: &Chart) -> Value {
    json!({
        "x_label": chart.x_label(),
        "y_label": chart.y_label(),
        "edges": (0..=chart.axis.bins).map(|index| chart.axis.edge(index)).collect::<Vec<_>>(),
        "values": chart.bins.iter().map(|bin| bin.map(|bin| bin.value)).collect::<Vec<_>>(),
        "errors": chart.bins.iter().map(|bin| bin.map(|bin| bin.error)).collect::<Vec<_>>(),
        "sums": chart.sums,
        "entries": chart.support.entries,
        "sum_of_weights": chart.support.weight,
    })
}

fn of_number(number: &Number) -> Value {
    json!({
        "value": number.estimate.map(|estimate| estimate.value),
        "error": number.estimate.map(|estimate| estimate.error),
        "sum": number.sum,
        "entries": number.support.entries,
        "sum_of_weights": number.support.weight,
    })
}
