//! The report as one HTML page, without scripts and without anything to fetch.

use plotters::style::RGBColor;

use super::chart;
use super::measured::{Measured, sections};
use super::results::{Chart, Estimate, Section, Table};
use crate::error::{Error, ErrorKind, Result};

const STYLE: &str = include_str!("page.css");

pub(crate) fn page(files: &[Measured]) -> Result<String> {
    let sections = sections(files);
    let mut links = String::new();
    let mut body = String::new();
    for index in 0..sections.first().map_or(0, Vec::len) {
        let versions: Vec<&Section> = sections.iter().map(|of_file| &of_file[index]).collect();
        let Section { title, introduction, .. } = versions[0];
        let figures = figures(&versions)?;
        let tables = tables(files, &versions);
        if !(figures.is_empty() && tables.is_empty()) {
            links += &format!("<a href=\"#section{index}\">{title}</a>\n");
            body += &format!(
                "<section id=\"section{index}\">\n<h2>{title}</h2>\n<p>{}</p>\n\
                 <div class=\"figures\">\n{figures}</div>\n<div class=\"tables\">\n{tables}</div>\n</section>\n",
                escaped(introduction)
            );
        }
    }
    let legend: String =
        (0..files.len()).map(|file| format!("<span>{}</span>\n", key(files, file))).collect();
    let cards: String = (0..files.len()).map(|file| card(files, file)).collect();
    let ratios = if files.len() > 1 {
        " Ratios are to the first file in each picture, and carry each file's own error."
    } else {
        ""
    };
    let version = env!("CARGO_PKG_VERSION");
    let body = format!(
        r#"<h1>spindecay report</h1>
<p>Distributions are normalised to their weighted entries, those beyond the axis included. Errors are statistical,
of one standard deviation.{ratios}</p>
<div class="files">
{cards}</div>
<nav>
{links}</nav>
<div class="legend">
{legend}</div>
{body}<footer>Made by spindecay {version}. The observables follow Frixione, Laenen, Motylinski and Webber, hep-ph/0702198.</footer>
"#
    );
    Ok(document("spindecay report", &body))
}

pub(super) fn document(title: &str, body: &str) -> String {
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
{body}</body>
</html>
"#
    )
}

/// Text that stays text, in an element or a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            _ if character.is_control() && character != '\n' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out
}

/// A file's colour and number.
pub(super) fn badge(file: usize) -> String {
    let RGBColor(red, green, blue) = chart::colour(file);
    format!("<b class=\"badge\" style=\"background:#{red:02x}{green:02x}{blue:02x}\">{}</b>", file + 1)
}

fn key(files: &[Measured], file: usize) -> String {
    format!("{} <bdi>{}</bdi>", badge(file), escaped(&files[file].label))
}

fn card(files: &[Measured], index: usize) -> String {
    let file = &files[index];
    let events = file.weights.support().entries;
    let mut facts = if file.label == file.name { String::new() } else { format!("{}: ", file.name) };
    facts += &format!("{events} event{}", if events == 1 { "" } else { "s" });
    if file.negative_events > 0 {
        facts +=
            &format!(", {:.1}% with a negative weight", 100.0 * file.negative_events as f64 / events as f64);
    }
    let effective = file.weights.effective_entries();
    if effective < 0.999 * events as f64 {
        facts += &format!(", worth {effective:.0} unweighted");
    }
    if file.undecayed_events > 0 {
        facts += &format!("; {} more have no decayed top, W or Z", file.undecayed_events);
    }
    let recipe = if file.recipe.is_empty() {
        String::new()
    } else {
        format!("<pre>{}</pre>", escaped(&file.recipe.join("\n")))
    };
    format!("<div><h3>{}</h3><p>{}</p>{recipe}</div>\n", key(files, index), escaped(&facts))
}

/// `versions` are one section of each file.
fn figures(versions: &[&Section]) -> Result<String> {
    let mut out = String::new();
    for (index, Chart { id, title, .. }) in versions[0].charts.iter().enumerate() {
        let charts = versions.iter().map(|section| &section.charts[index]).enumerate();
        let charts: Vec<_> = charts.filter(|(_, chart)| chart.bins.iter().any(Option::is_some)).collect();
        if !charts.is_empty() {
            let svg = chart::draw(&charts)
                .map_err(|cause| Error::new(ErrorKind::Limit, format!("cannot draw {id}: {cause}")))?;
            out +=
                &format!("<figure id=\"{id}\"><figcaption>{}</figcaption>\n{svg}</figure>\n", escaped(title));
        }
    }
    Ok(out)
}

fn tables(files: &[Measured], versions: &[&Section]) -> String {
    let mut out = String::new();
    for (index, Table { title, note, matrix, .. }) in versions[0].tables.iter().enumerate() {
        let tables = versions.iter().map(|section| &section.tables[index]).enumerate();
        let tables: Vec<_> = tables
            .filter(|(_, table)| table.numbers.iter().any(|number| number.estimate.is_some()))
            .collect();
        if !tables.is_empty() {
            let rows =
                matrix.map_or_else(|| list_rows(files, &tables), |axes| matrix_rows(files, &tables, axes));
            let title = escaped(title);
            let note = escaped(note);
            out += &format!(
                "<div><h3>{title}</h3><div class=\"scroll\"><table>\n{rows}</table></div><p>{note}</p></div>\n"
            );
        }
    }
    out
}

/// A row for each number, and a column for each file.
fn list_rows(files: &[Measured], tables: &[(usize, &Table)]) -> String {
    let heading = |&(file, _): &(usize, _)| {
        format!("<th title=\"{}\">{}</th>", escaped(&files[file].label), badge(file))
    };
    let mut out = format!("<tr><td></td>{}</tr>\n", tables.iter().map(heading).collect::<String>());
    let (_, first) = tables[0];
    for (index, number) in first.numbers.iter().enumerate() {
        let estimates = tables.iter().map(|(_, table)| table.numbers[index].estimate);
        if estimates.clone().any(|estimate| estimate.is_some()) {
            out += &row(&number.label, estimates);
        }
    }
    out
}

/// One file's matrix below another's.
fn matrix_rows(files: &[Measured], tables: &[(usize, &Table)], axes: [&str; 3]) -> String {
    let mut out = String::new();
    let headings: String = axes.iter().map(|axis| format!("<th>{axis}</th>")).collect();
    for &(file, table) in tables {
        out += &format!(
            "<tr><th scope=\"row\" title=\"{}\">{}</th>{headings}</tr>\n",
            escaped(&files[file].label),
            badge(file)
        );
        for (axis, numbers) in axes.iter().zip(table.numbers.chunks(axes.len())) {
            out += &row(axis, numbers.iter().map(|number| number.estimate));
        }
    }
    out
}

pub(super) fn row(label: &str, estimates: impl Iterator<Item = Option<Estimate>>) -> String {
    let cell = |estimate: Option<Estimate>| match estimate {
        Some(Estimate { value, error }) => {
            // Enough for the error's first digit, and no fewer than three.
            let digits = if error > 1e-9 { (-error.log10()).ceil().clamp(3.0, 6.0) as usize } else { 3 };
            let size = format!("{:.digits$}", value.abs());
            let sign =
                if value < 0.0 && size.contains(|digit| matches!(digit, '1'..='9')) { "−" } else { "" };
            format!("<td>{sign}{size} <small>± {error:.digits$}</small></td>")
        }
        None => "<td>–</td>".into(),
    };
    format!("<tr><th scope=\"row\">{}</th>{}</tr>\n", escaped(label), estimates.map(cell).collect::<String>())
}
