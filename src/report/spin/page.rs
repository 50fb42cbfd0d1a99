//! A sample's spin state as a page.

use super::findings::{CONVENTIONS, PairBin, PairFindings, Quantities, SpinFindings};
use super::pair::ANGLE_BINS;
use crate::report::chart::{self, Binned};
use crate::report::page::{badge, document, escaped, row};
use crate::report::results::Estimate;

/// With fewer, the spread of a bin says little about its error.
const FEWEST_ENTRIES: u64 = 10;
/// A separable state has no D below this.
const ENTANGLEMENT_LIMIT: f64 = -1.0 / 3.0;
const BASES: [(&str, [&str; 3]); 2] = [("helicity", ["k", "r", "n"]), ("beam", ["x", "y", "z"])];

pub(crate) fn spin_page(findings: &SpinFindings) -> Result<String, String> {
    let SpinFindings { file, events, effective_events, frame, .. } = findings;
    let facts = format!(
        "{file}: {events} events, worth {effective_events:.0} unweighted. All is taken from the production's density \
         matrices, with no decay. Errors are statistical, of one standard deviation."
    );
    let mut body = format!("<h1>Spin state</h1>\n<p>{}</p>\n", escaped(&facts));
    body.extend(findings.warnings.iter().map(|own| format!("<p><b>Warning:</b> {}</p>\n", escaped(own))));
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
        labels.map(|own| format!("<th>{}</th>", escaped(own.as_ref()))).collect::<String>()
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
        all.fold(Vec::new(), |mut labels, own| {
            labels.extend((!labels.contains(&own)).then_some(own));
            labels
        })
    })
}

fn tables(pair: &PairFindings) -> String {
    let overall = &pair.overall;
    let names =
        ["D".into(), format!("helicity.{}", concurrence(pair)), format!("beam.{}", concurrence(pair))];
    let titled = |name: &str| {
        name.split_once('.').map_or(name.into(), |(basis, own)| format!("{}, {basis} basis", label(own)))
    };
    let rows =
        names.iter().filter_map(|name| Some(row(&titled(name), [Some(overall.get(name)?)].into_iter())));
    let mut out = table("Entanglement of the mean state", rows.collect());
    for (basis, axes) in BASES {
        let rows = axes.iter().map(|axis| format!("C.{axis}")).chain(["B1.".into(), "B2.".into()]);
        let values = |name: String| {
            row(&label(&name), axes.iter().map(|own| overall.get(&format!("{basis}.{name}{own}"))))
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
    let head = headings(seconds.iter().map(|own| format!("{} {}", pair.names[1], label(own))));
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
        pair.by_both[..ANGLE_BINS / 2].iter().map(|own| format!("{}–{}", own.cosine[0], own.cosine[1])),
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

/// Each picture's symbol, its quantities with their labels, and a value to mark.
type Picture = (&'static str, Vec<(String, String)>, Option<f64>);

fn pictures(pair: &PairFindings) -> Vec<Picture> {
    let in_bases =
        BASES.map(|(basis, _)| (format!("{basis}.{}", concurrence(pair)), format!("{basis} basis")));
    let mut all = vec![(
        if is_of_fermions(pair) { "Concurrence" } else { "Least concurrence" },
        in_bases.to_vec(),
        None,
    )];
    for (basis, axes) in BASES {
        all.push(("C", axes.map(|own| (format!("{basis}.C.{own}{own}"), own.repeat(2))).to_vec(), None));
    }
    if is_of_fermions(pair) {
        all.insert(
            0,
            ("D", vec![("D".into(), "entangled below the dashed line".into())], Some(ENTANGLEMENT_LIMIT)),
        );
    } else {
        let is_coarse = |labels: &[&str], own: &str| !labels.contains(&"T") || ["0", "T"].contains(&own);
        let [firsts, seconds] = helicities(&pair.overall);
        let names = pair.overall.under("helicity_fractions.").map(|(name, _)| name);
        let coarse = names
            .filter(|name| name.split(' ').zip([&firsts, &seconds]).all(|(own, all)| is_coarse(all, own)));
        all.insert(
            0,
            ("Fraction", coarse.map(|own| (format!("helicity_fractions.{own}"), label(own))).collect(), None),
        );
    }
    all
}

fn figures(pair: &PairFindings) -> Result<String, String> {
    // The outer bins are open, and are drawn from the threshold and a quarter beyond the last cut.
    let mut masses: Vec<f64> = pair.by_mass.iter().map(|bin| bin.mass[0]).collect();
    masses[0] = pair.threshold.min(0.95 * masses[1]);
    masses.push(1.25 * masses[masses.len() - 1]);
    let cosines: Vec<f64> = pair.by_angle.iter().map(|bin| bin.cosine[0]).chain([1.0]).collect();
    let mut out = String::new();
    for (y_label, quantities, mark) in pictures(pair) {
        let key = |(index, own): (usize, &(String, String))| {
            format!(" &nbsp;{}&nbsp;{}", badge(index), escaped(&own.1))
        };
        let legend: String = quantities.iter().enumerate().map(key).collect();
        for (bins, edges, x_label) in
            [(&pair.by_mass, &masses, "Pair mass [GeV]"), (&pair.by_angle, &cosines, "cos θ")]
        {
            let series = quantities
                .iter()
                .map(|(name, _)| bins.iter().map(|bin| shown(bin, name)).collect())
                .collect();
            let svg = chart::draw_binned(Binned { series, edges, x_label, y_label, mark });
            let svg = svg.map_err(|cause| format!("cannot draw {y_label}: {cause}"))?;
            out += &format!("<figure><figcaption>{y_label}{legend}</figcaption>\n{svg}</figure>\n");
        }
    }
    Ok(out)
}
