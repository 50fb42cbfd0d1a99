//! One observable of several files as an SVG picture. No text from a file goes into it.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::results::{Chart, ChartKind, Estimate};

// Plotters rounds to whole units, so these are about half a pixel each.
const WIDTH: u32 = 760;
const MAIN_HEIGHT: u32 = 440;
const RATIO_HEIGHT: u32 = 170;
const LEFT_LABELS: u32 = 136;
const BOTTOM_LABELS: u32 = 88;
const FONT: (&str, u32) = ("sans-serif", 35);

// The style sheet finds these colours by their values, to change them for a dark page.
const INK: RGBColor = BLACK;
const GRID: RGBColor = RGBColor(0xE8, 0xE8, 0xE8);

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and then hues far from one another.
pub(super) fn colour(file: usize) -> RGBColor {
    const FIRST: [u32; 6] = [0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9];
    let (red, green, blue) = match FIRST.get(file).map(|code| code.to_be_bytes()) {
        Some([_, red, green, blue]) => (red, green, blue),
        None => HSLColor((file as f64 * 0.382).fract(), 0.55, 0.5).to_rgba().rgb(),
    };
    RGBColor(red, green, blue)
}

/// One file's bins, or one quantity's.
struct Series {
    /// The file's place on the page, which chooses its colour.
    file: usize,
    bins: Vec<Option<Estimate>>,
}

struct Panel {
    series: Vec<Series>,
    range: Range<f64>,
    y_label: String,
    y_ticks: usize,
    /// Only the lowest panel labels its x axis.
    x_label: Option<String>,
    mark: Option<f64>,
    has_steps: bool,
}

/// `charts` are those that have entries, with their files' places. Ratios are to the first of them.
pub(super) fn draw(charts: &[(usize, &Chart)]) -> Result<String, Box<dyn Error>> {
    let (_, first) = charts[0];
    let is_profile = matches!(first.kind, ChartKind::Profile { .. });
    let has_ratio = charts.len() > 1 && !is_profile;
    let series: Vec<Series> =
        charts.iter().map(|&(file, chart)| Series { file, bins: chart.bins.clone() }).collect();
    let ratio = has_ratio.then(|| ratio_panel(&series, first));
    let main = Panel {
        range: main_range(&series, first.mark()),
        series,
        y_label: first.y_label(),
        y_ticks: 7,
        x_label: (!has_ratio).then(|| first.x_label()),
        mark: first.mark(),
        has_steps: !is_profile,
    };

    render(&main, ratio, &Vec::from_iter((0..=first.axis.bins).map(|index| first.axis.edge(index))))
}

/// Several quantities in the same bins, which may be unequal.
pub(super) struct Binned<'a> {
    pub series: Vec<Vec<Option<Estimate>>>,
    pub edges: &'a [f64],
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub mark: Option<f64>,
}

pub(super) fn draw_binned(binned: Binned<'_>) -> Result<String, Box<dyn Error>> {
    let series: Vec<Series> =
        binned.series.into_iter().enumerate().map(|(file, bins)| Series { file, bins }).collect();
    let panel = Panel {
        range: main_range(&series, binned.mark),
        series,
        y_label: binned.y_label.into(),
        y_ticks: 7,
        x_label: Some(binned.x_label.into()),
        mark: binned.mark,
        has_steps: true,
    };
    render(&panel, None, binned.edges)
}

fn render(main: &Panel, ratio: Option<Panel>, edges: &[f64]) -> Result<String, Box<dyn Error>> {
    let mut svg = String::new();
    let height = MAIN_HEIGHT + BOTTOM_LABELS + if ratio.is_some() { RATIO_HEIGHT } else { 0 };
    {
        let area = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
        let (upper, lower) = area.split_vertically(if ratio.is_some() { MAIN_HEIGHT } else { height });
        main.draw(&upper, edges)?;
        ratio.map(|ratio| ratio.draw(&lower, edges)).transpose()?;
        area.present()?;
    }
    Ok(svg)
}

fn estimates(series: &[Series]) -> impl Iterator<Item = &Estimate> {
    series.iter().flat_map(|series| &series.bins).flatten()
}

fn main_range(series: &[Series], mark: Option<f64>) -> Range<f64> {
    let ends = estimates(series).flat_map(|bin| [bin.value - bin.error, bin.value + bin.error]);
    let (low, high) = ends.chain(mark).fold((0f64, 0f64), |(low, high), y| (low.min(y), high.max(y)));
    if high - low < 1e-9 {
        return 0.0..1.08;
    }
    let margin = 0.08 * (high - low);
    (if low < 0.0 { low - margin } else { 0.0 })..high + margin
}

/// Each file keeps its own error, so that the first's shows around 1.
fn ratio_panel(series: &[Series], chart: &Chart) -> Panel {
    const NARROWEST: f64 = 0.05;
    const WIDEST: f64 = 1.0;
    let divide = |(bin, reference): (&Option<Estimate>, &Option<Estimate>)| {
        let ratio = (*bin)?.times(1.0 / (*reference)?.value);
        Estimate::new(ratio.value, ratio.error)
    };
    let ratios: Vec<Series> = series
        .iter()
        .map(|Series { file, bins }| Series {
            file: *file,
            bins: bins.iter().zip(&series[0].bins).map(divide).collect(),
        })
        .collect();
    let reach = estimates(&ratios).map(|ratio| (ratio.value - 1.0).abs() + ratio.error).fold(0.0, f64::max);
    let reach = (1.15 * reach).clamp(NARROWEST, WIDEST);
    Panel {
        series: ratios,
        range: 1.0 - reach..1.0 + reach,
        y_label: "Ratio".into(),
        y_ticks: 5,
        x_label: Some(chart.x_label()),
        mark: None,
        has_steps: true,
    }
}

fn tick(value: &f64) -> String {
    let text = format!("{value:.6}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".into(),
        short => short.replace('-', "−"),
    }
}

impl Panel {
    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>, edges: &[f64]) -> Result<(), Box<dyn Error>> {
        let low = edges[0];
        let high = edges[edges.len() - 1];
        let mut plot = ChartBuilder::on(area)
            .margin_top(14)
            .margin_right(32)
            .margin_bottom(if self.x_label.is_some() { 0 } else { 10 })
            .y_label_area_size(LEFT_LABELS)
            .x_label_area_size(if self.x_label.is_some() { BOTTOM_LABELS } else { 0 })
            .build_cartesian_2d(low..high, self.range.clone())?;
        plot.configure_mesh()
            .x_labels(8)
            .y_labels(self.y_ticks)
            .max_light_lines(0)
            .bold_line_style(GRID.stroke_width(2))
            .axis_style(INK.stroke_width(2))
            .set_all_tick_mark_size(7)
            .label_style(FONT)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .x_desc(self.x_label.clone().unwrap_or_default())
            .draw()?;
        let (_, height) = plot.plotting_area().dim_in_pixel();
        let middle = height as i32 / 2 + 14;
        let upright =
            TextStyle::from(FONT).transform(FontTransform::Rotate270).pos(Pos::new(HPos::Center, VPos::Top));
        area.draw_text(&self.y_label, &upright, (6, middle))?;

        let frame = [(low, self.range.start), (high, self.range.end)];
        plot.draw_series([Rectangle::new(frame, INK.stroke_width(2))])?;
        if let Some(y) = self.mark {
            plot.draw_series([DashedPathElement::new([(low, y), (high, y)], 12, 10, INK.stroke_width(2))])?;
        }
        let clipped = |y: f64| y.clamp(self.range.start, self.range.end);
        for (place, Series { file, bins }) in self.series.iter().enumerate() {
            let colour = colour(*file);
            let filled = bins.iter().enumerate().filter_map(|(index, bin)| Some((index, (*bin)?)));
            let filled: Vec<(usize, Estimate)> = filled.collect();
            // Side by side, so that no file's error bars hide another's.
            let share = (place + 1) as f64 / (self.series.len() + 1) as f64;
            let position = |bin: usize| edges[bin] + share * (edges[bin + 1] - edges[bin]);
            plot.draw_series(filled.iter().filter(|(_, bin)| bin.error > 0.0).map(|&(index, bin)| {
                let ends =
                    [bin.value - bin.error, bin.value + bin.error].map(|y| (position(index), clipped(y)));
                PathElement::new(ends, colour.stroke_width(3))
            }))?;
            if self.has_steps {
                let runs = filled.chunk_by(|(before, _), (after, _)| before + 1 == *after);
                plot.draw_series(runs.map(|run| {
                    let corners = run.iter().flat_map(|&(index, bin)| {
                        [index, index + 1].map(|edge| (edges[edge], clipped(bin.value)))
                    });
                    PathElement::new(corners.collect::<Vec<_>>(), colour.stroke_width(3))
                }))?;
            } else {
                plot.draw_series(
                    filled
                        .iter()
                        .map(|&(index, bin)| Circle::new((position(index), bin.value), 7, colour.filled())),
                )?;
            }
        }
        Ok(())
    }
}
