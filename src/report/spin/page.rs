//! A sample's spin state as a page.

use super::findings::{CONVENTIONS, PairBin, PairFindings, Quantities, SpinFindings};
use super::pair::ANGLE_BINS;
use crate::error::{Error, ErrorKind, Result};
use crate::report::chart::{self, Binned};
use crate::report::page::{badge, document, escaped, row};
use crate::report::results::Estimate;

/// With fewer, the spread of a bin says little about its error.
const FEWEST_ENTRIES: u64 = 10;
/// A separable state has no D below this.
const ENTANGLEMENT_LIMIT: f64 = -1.0 / 3.0;
const BASES: [(&str, [&str; 3]); 2] = [("helicity", ["k", "r", "n"]), ("beam", ["x", "y", "z"])];

pub(crate) fn spin_page(findings: &SpinFindings) -> Result<String> {
    let SpinFindings { file, events, effective_events, frame, .. } = findings;
    let facts = format!(
        "{file}: {events} events, worth {effective_events:.0} unweighted. All is taken from the production's density \
         matrices, with no decay. Errors are statistical, of one standard deviation."
    );
    let mut body = format!("<h1>Spin state</h1>\n<p>{}</p>\n", escaped(&facts));
    body.extend(
        findings.warnings.iter().map(|warning| format!("<p><b>Warning:</b> {}</p>\n", escaped(warning))),
    );
    let introduction = format!(
        "Helicities are those of {frame}, and the polarisation is their mean over the largest. B is the mean spin over its \
         largest value, along the parent's own k, r and n in the partonic frame, and along the beam."
    );
    let parents = findings.parents.iter().map(|parent| {
        let rows =
            parent.overall.values.iter().map(|(name, value)| row(&label(name), [Some(*value)].into_iter()));
        table(&parent.name, rows.collect())
    });
    body += &section("Each parent", &introduction, "", &parents.collect::<String>());
    for pair in &findings.pairs {
        body += &section(
            &format!("The pair {}", pair.names.join(" ")),
            CONVENTIONS,
            &figures(pair)?,
            &tables(pair),
        );
    }
    let version = env!("CARGO_PKG_VERSION");
    Ok(document("spindecay spin", &format!("{body}<footer>Made by spindecay {version}.</footer>\n")))
}

fn section(title: &str, introduction: &str, figures: &str, tables: &str) -> String {
    format!(
        "<section>\n<h2>{}</h2>\n<p>{}</p>\n<div class=\"figures\">\n{figures}</div>\n<div class=\"tables\">\n{tables}</div>\n</section>\n",
        escaped(title),
        escaped(&introduction.replace('`', ""))
    )
}

fn table(title: &str, rows: String) -> String {
    format!("<div><h3>{}</h3><div class=\"scroll\"><table>\n{rows}</table></div></div>\n", escaped(title))
}

fn headings(labels: impl Iterator<Item = impl AsRef<str>>) -> String {
    format!(
        "<tr><td></td>{}</tr>\n",
        labels.map(|label| format!("<th>{}</th>", escaped(label.as_ref()))).collect::<String>()
    )
}

fn label(name: &str) -> String {
    name.replace("helicity_fractions.", "fraction ").replace(['.', '_'], " ").replace('-', "−")
}

fn is_of_fermions(pair: &PairFindings) -> bool {
    pair.overall.get("D").is_some()
}

fn concurrence(pair: &PairFindings) -> &'static str {
    if is_of_fermions(pair) { "concurrence" } else { "concurrence_lower_bound" }
}

/// Each parent's labels of helicities.
fn helicities(quantities: &Quantities) -> [Vec<&str>; 2] {
    [0, 1].map(|parent| {
        let all = quantities.under("helicity_fractions.").filter_map(|(name, _)| name.split(' ').nth(parent));
        all.fold(Vec::new(), |mut labels, helicity| {
            labels.extend((!labels.contains(&helicity)).then_some(helicity));
            labels
        })
    })
}

fn tables(pair: &PairFindings) -> String {
    let overall = &pair.overall;
    let names =
        ["D".into(), format!("helicity.{}", concurrence(pair)), format!("beam.{}", concurrence(pair))];
    let titled = |name: &str| {
        name.split_once('.')
            .map_or(name.into(), |(basis, quantity)| format!("{}, {basis} basis", label(quantity)))
    };
    let rows =
        names.iter().filter_map(|name| Some(row(&titled(name), [Some(overall.get(name)?)].into_iter())));
    let mut out = table("Entanglement of the mean state", rows.collect());
    for (basis, axes) in BASES {
        let rows = axes.iter().map(|axis| format!("C.{axis}")).chain(["B1.".into(), "B2.".into()]);
        let values = |name: String| {
            row(&label(&name), axes.iter().map(|axis| overall.get(&format!("{basis}.{name}{axis}"))))
        };
        out += &table(
            &format!("In the {basis} basis"),
            headings(axes.iter()) + &rows.map(values).collect::<String>(),
        );
    }
    let [firsts, seconds] = helicities(overall);
    let fractions = |first: &&str| {
        let values =
            seconds.iter().map(|second| overall.get(&format!("helicity_fractions.{first} {second}")));
        row(&format!("{} {}", pair.names[0], label(first)), values)
    };
    let head = headings(seconds.iter().map(|second| format!("{} {}", pair.names[1], label(second))));
    out += &table("Joint helicity fractions", head + &firsts.iter().map(fractions).collect::<String>());
    let in_grid = if is_of_fermions(pair) { "D" } else { "helicity_fractions.0 0" };
    let in_grid = [in_grid, concurrence(pair)].into_iter().filter(|name| overall.get(name).is_some());
    out + &in_grid.map(|name| grid(pair, name)).collect::<String>()
}

fn shown(bin: &PairBin, name: &str) -> Option<Estimate> {
    let Estimate { value, error } =
        bin.quantities.get(name).filter(|_| bin.quantities.entries >= FEWEST_ENTRIES)?;
    Estimate::new(value, error)
}

fn grid(pair: &PairFindings, name: &str) -> String {
    let rows = pair.by_both.chunks(ANGLE_BINS / 2);
    let head = headings(
        pair.by_both[..ANGLE_BINS / 2].iter().map(|bin| format!("{}–{}", bin.cosine[0], bin.cosine[1])),
    );
    let of_mass = |bins: &[PairBin]| {
        let range = match bins[0].mass {
            [0.0, high] => format!("< {high}"),
            [low, f64::INFINITY] => format!("> {low}"),
            [low, high] => format!("{low}–{high}"),
        };
        row(&range, bins.iter().map(|bin| shown(bin, name)))
    };
    table(
        &format!("{}, by mass in GeV and |cos θ|", label(name)),
        head + &rows.map(of_mass).collect::<String>(),
    )
}

struct Picture {
    y_label: &'static str,
    curves: Vec<Curve>,
    /// The value at which a dashed line is drawn.
    mark: Option<f64>,
}

struct Curve {
    quantity: String,
    label: String,
}

fn pictures(pair: &PairFindings) -> Vec<Picture> {
    let first = if is_of_fermions(pair) {
        let curve = Curve { quantity: "D".into(), label: "entangled below the dashed line".into() };
        Picture { y_label: "D", curves: vec![curve], mark: Some(ENTANGLEMENT_LIMIT) }
    } else {
        Picture { y_label: "Fraction", curves: coarse_fractions(pair), mark: None }
    };
    let in_basis = |(basis, _)| Curve {
        quantity: format!("{basis}.{}", concurrence(pair)),
        label: format!("{basis} basis"),
    };
    let y_label = if is_of_fermions(pair) { "Concurrence" } else { "Least concurrence" };
    let mut all = vec![first, Picture { y_label, curves: BASES.map(in_basis).into(), mark: None }];
    for (basis, axes) in BASES {
        let diagonal =
            |axis: &str| Curve { quantity: format!("{basis}.C.{axis}{axis}"), label: axis.repeat(2) };
        all.push(Picture { y_label: "C", curves: axes.map(diagonal).into(), mark: None });
    }
    all
}

/// The joint helicity fractions in which a vector boson is only longitudinal or transverse.
fn coarse_fractions(pair: &PairFindings) -> Vec<Curve> {
    let is_coarse = |helicity: &str, all: &[&str]| !all.contains(&"T") || ["0", "T"].contains(&helicity);
    let of_parents = helicities(&pair.overall);
    let names = pair.overall.under("helicity_fractions.").map(|(name, _)| name);
    names
        .filter(|name| name.split(' ').zip(&of_parents).all(|(helicity, all)| is_coarse(helicity, all)))
        .map(|name| Curve { quantity: format!("helicity_fractions.{name}"), label: label(name) })
        .collect()
}

fn figures(pair: &PairFindings) -> Result<String> {
    // The outer bins are open, and are drawn from the threshold and a quarter beyond the last cut.
    let mut masses: Vec<f64> = pair.by_mass.iter().map(|bin| bin.mass[0]).collect();
    masses[0] = pair.threshold.min(0.95 * masses[1]);
    masses.push(1.25 * masses[masses.len() - 1]);
    let cosines: Vec<f64> = pair.by_angle.iter().map(|bin| bin.cosine[0]).chain([1.0]).collect();
    let mut out = String::new();
    for Picture { y_label, curves, mark } in pictures(pair) {
        let key = |(index, curve): (usize, &Curve)| {
            format!(" &nbsp;{}&nbsp;{}", badge(index), escaped(&curve.label))
        };
        let legend: String = curves.iter().enumerate().map(key).collect();
        for (bins, edges, x_label) in
            [(&pair.by_mass, &masses, "Pair mass [GeV]"), (&pair.by_angle, &cosines, "cos θ")]
        {
            let series = curves
                .iter()
                .map(|curve| bins.iter().map(|bin| shown(bin, &curve.quantity)).collect())
                .collect();
            let svg = chart::draw_binned(Binned { series, edges, x_label, y_label, mark });
            let svg =
                svg.map_err(|cause| Error::new(ErrorKind::Limit, format!("cannot draw {y_label}: {cause}")))?;
            out += &format!("<figure><figcaption>{y_label}{legend}</figcaption>\n{svg}</figure>\n");
        }
    }
    Ok(out)
}
