//! The open channels of the `decay` lines, and their branching ratios.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::cascade::{Cascade, Reach};
use super::closed::why_closed;
use super::cut_shares::CutShares;
use super::overlap::Outline;
use super::step_store::{Outcome, Position, Recipe, Tree};
use super::tree_builder::{Ancestry, TreeBuilder};
use super::tree_rate::{TreeRate, TreeRates, has_flat_step};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::model::{Model, pdg};
use crate::rates::{ParameterPoint, ROUNDING, Ratios, TableView, lighter_than};
use crate::settings::{Cuts, DecayLine, NamedLeg, Settings, WrittenDecay};
use crate::steps::Step;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    /// An index into [`Channels::steps`].
    pub step: usize,
    /// A top's W has its line shape, but is written as undecayed.
    pub hides_w_decay: bool,
    /// The model has no vertex for one of its steps.
    pub is_flat: bool,
    pub ratio: f64,
}

/// A `decay` line, as its open channels for one parent.
#[derive(Clone, Debug)]
pub(in crate::decay) struct OpenLine {
    pub parent: i32,
    pub group: Option<u32>,
    /// Indices into [`Channels::all`], in rising order.
    pub channels: Vec<usize>,
    pub origin: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Channels {
    pub steps: Vec<Step>,
    pub all: Vec<Channel>,
    pub(in crate::decay) lines: Vec<OpenLine>,
    /// The particles that have a line.
    pub species: Vec<i32>,
    /// The tables of all species that decay, each for its positive code.
    pub tables: Vec<TableView>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// For each two lines of different groups that share decays, two channels that do.
    pub(in crate::decay) rivals: Vec<[usize; 2]>,
    /// One for each step.
    recipes: Vec<Recipe>,
    /// Each channel's index, by its first step and whether it hides a W's decay.
    indices: BTreeMap<(usize, bool), usize>,
    cuts: Cuts,
    window: f64,
}

impl Channels {
    /// Without `lines`, the model's default parents decay to all that is open.
    pub fn new(point: &ParameterPoint, settings: &Settings, lines: &[DecayLine]) -> Result<Self> {
        let options = &settings.options;
        let mut builder = TreeBuilder::new(point, settings);
        let mut channels = Self { cuts: options.cuts.clone(), window: options.bw_cut, ..Self::default() };
        if lines.is_empty() {
            channels.add_default_lines(&mut builder)?;
        }
        let written = lines.iter().map(|line| &line.decay).filter(|decay| !decay.products.is_empty());
        let has_written_line = |code: i32| written.clone().any(|decay| decay.parent.codes.contains(&code));
        let mut cascades = BTreeMap::new();
        for line in &with_groups_of_taus(lines) {
            let is_beside =
                |tau: &&DecayLine| tau.decay.is_of_tau() && (tau.group.is_none() || tau.group == line.group);
            builder.tau_lines = lines.iter().filter(is_beside).map(|tau| &tau.decay).collect();
            let added = if line.decay.products.is_empty() && !line.decay.is_of_tau() {
                let cascade = cascades
                    .entry(line.group)
                    .or_insert_with(|| Cascade::new(Reach::Unstable, written.clone().collect()));
                let is_wanted = |code: i32| !has_written_line(code) && settings.sample.may_have(code);
                channels.add_cascade(&mut builder, cascade, line, is_wanted)
            } else {
                channels.add_written_line(&mut builder, line)
            };
            added.map_err(|error| error.at(Place::Statement(line.origin.clone())))?;
        }
        let store = builder.store;
        channels.notes = store.notes.into_iter().collect();
        channels.warnings = store.warnings.into_iter().collect();
        channels.steps = store.steps;
        channels.recipes = store.recipes;
        channels.species =
            BTreeSet::from_iter(channels.lines.iter().map(|line| line.parent)).into_iter().collect();
        for species in BTreeSet::from_iter(channels.steps.iter().map(|step| step.parent.abs())) {
            let table = point.table(species)?;
            channels.notes.extend_from_slice(&table.notes);
            channels.warnings.extend_from_slice(&table.warnings);
            channels.tables.push(TableView::new(&table, &point.model));
        }
        channels.check_groups(&point.model)?;
        if !options.cuts.is_empty() {
            let mut shares = CutShares::new(&point.model, options, &channels.steps);
            for channel in &mut channels.all {
                channel.ratio *= shares.of(channel.step)?;
            }
        }
        channels.warn_of_double_counting(&point.model)?;
        channels.find_rivals(&point.model)?;
        Ok(channels)
    }

    fn add_default_lines(&mut self, builder: &mut TreeBuilder<'_>) -> Result<()> {
        let model = builder.model;
        let mut cascade = Cascade::new(Reach::DefaultParents, Vec::new());
        for parent in model.default_parents() {
            let name = model.name(parent);
            let origin = format!("the decay of the {name}");
            let placed = |error: Error| error.at(Place::Statement(origin.clone()));
            let trees = cascade.trees(builder, parent, &Ancestry::default()).map_err(placed)?;
            if !self.add_line(builder, parent, &trees, None, &origin)? {
                let title = &model.title;
                builder
                    .store
                    .warnings
                    .insert(format!("the {name} has no open decay in the {title}, so it stays undecayed"));
            }
        }
        Ok(())
    }

    /// `decay NAME`. A label of several particles, such as `all`, means those that are unstable and `is_wanted`.
    fn add_cascade(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        cascade: &mut Cascade<'_>,
        line: &DecayLine,
        is_wanted: impl Fn(i32) -> bool,
    ) -> Result<()> {
        let model = builder.model;
        let codes = &line.decay.parent.codes;
        let is_meant =
            |&code: &i32| codes.len() == 1 || (model.decays_before_shower(code) && is_wanted(code));
        let mut undecayed = BTreeSet::new();
        for parent in codes.iter().copied().filter(is_meant) {
            let trees = match builder.check_parent(parent) {
                Ok(()) => cascade.trees(builder, parent, &Ancestry::default())?,
                Err(error) if codes.len() == 1 => return Err(error),
                Err(_) => Vec::new(),
            };
            if !self.add_line(builder, parent, &trees, line.group, &line.origin)? {
                undecayed.insert(model.species_name(parent));
            }
        }
        let names = Vec::from_iter(undecayed).join(", ");
        if !names.is_empty() && codes.len() == 1 {
            return Err(Error::new(
                ErrorKind::Card,
                format!("every decay of the {names} is closed with these masses and couplings"),
            ));
        } else if !names.is_empty() {
            builder.store.notes.insert(format!(
                "these particles have a width but no decay that can be drawn, and stay undecayed: {names}"
            ));
        }
        Ok(())
    }

    fn add_written_line(&mut self, builder: &mut TreeBuilder<'_>, line: &DecayLine) -> Result<()> {
        let mut is_open = false;
        for &parent in &line.decay.parent.codes {
            let trees = builder.trees(&line.decay, parent, &Ancestry::default())?;
            is_open |= self.add_line(builder, parent, &trees, line.group, &line.origin)?;
        }
        let parent = line.decay.parent.codes.first().copied().unwrap_or_default();
        if is_open {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Card, why_closed(builder.model, &line.decay, parent)))
        }
    }

    /// Returns false if there are no trees.
    fn add_line(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        parent: i32,
        trees: &[Tree],
        group: Option<u32>,
        origin: &str,
    ) -> Result<bool> {
        let mut indices = BTreeSet::new();
        for &tree in trees {
            let with_w_decays = with_w_decays(builder, tree)?;
            let hides_w_decay = !with_w_decays.is_empty();
            for Tree { step, ratio } in if hides_w_decay { with_w_decays } else { vec![tree] } {
                let steps = &builder.store.steps;
                indices.insert(*self.indices.entry((step, hides_w_decay)).or_insert_with(|| {
                    self.all.push(Channel {
                        step,
                        hides_w_decay,
                        is_flat: has_flat_step(steps, &steps[step]),
                        ratio,
                    });
                    self.all.len() - 1
                }));
            }
        }
        let channels = Vec::from_iter(indices);
        self.lines.extend((!trees.is_empty()).then(|| OpenLine {
            parent,
            group,
            channels,
            origin: origin.to_owned(),
        }));
        Ok(!trees.is_empty())
    }

    /// The rate that the tree with this first step has at a parameter point.
    pub fn rate_at(&self, step: usize, point: &ParameterPoint) -> Result<TreeRate> {
        // Its integrals start afresh, so that they do not depend on which trees a thread met before.
        let ratios = Ratios::new(point, &self.cuts, self.window);
        TreeRates { steps: &self.steps, recipes: &self.recipes, point, ratios }.of(step)
    }

    /// Why these parents have a branching factor that is next to nothing.
    pub fn why_rare(&self, parents: &[i32]) -> String {
        let sum = |table: &TableView| table.rows.iter().map(|row| row.ratio).sum::<f64>();
        if let Some(table) = self.tables.iter().find(|table| sum(table) < 1e-3) {
            let TableView { name, total, .. } = table;
            let partial = sum(table) * total;
            return format!(
                "the width of the {name} is {total:.4e} GeV, but its two- and three-body widths add up to {partial:.4e} GeV; a width of `auto` takes that sum"
            );
        }
        let ratio =
            |line: &OpenLine| line.channels.iter().map(|&channel| self.all[channel].ratio).sum::<f64>();
        let lines = self.lines.iter().filter(|line| parents.contains(&line.parent));
        let rarest = lines.min_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        rarest
            .map(|line| {
                format!(
                    "{} has a branching ratio of {:.3e} with these couplings and masses",
                    line.origin,
                    ratio(line)
                )
            })
            .unwrap_or_default()
    }

    /// Whether a particle has a line.
    #[inline]
    pub fn decays(&self, code: i32) -> bool {
        self.species.contains(&code)
    }

    /// Whether a channel has a step that is drawn from the τ's measured currents.
    pub fn has_tau_currents(&self) -> bool {
        self.steps.iter().any(|step| step.form.tau_channel().is_some())
    }

    /// Whether a step leads to a τ that decays.
    pub fn has_taus_in_chains(&self) -> bool {
        let mut products = self.steps.iter().flat_map(|step| &step.products);
        products.any(|product| pdg::is_tau(product.pdg) && product.decay.is_some())
    }

    pub fn has_groups(&self) -> bool {
        self.lines.iter().any(|line| line.group != self.lines[0].group)
    }

    /// The most rows that a channel adds to a record.
    pub fn rows(&self, channel: usize) -> usize {
        let Channel { step, hides_w_decay, .. } = self.all[channel];
        if hides_w_decay { 2 } else { self.steps[step].rows }
    }

    /// The particles of a channel that are undecayed, or that have many decays to draw from.
    pub fn finals(&self, channel: usize) -> Vec<i32> {
        let Channel { step, hides_w_decay, .. } = self.all[channel];
        let mut pending = Vec::from_iter(self.steps[step].products.iter().rev());
        let mut finals = Vec::new();
        while let Some(product) = pending.pop() {
            match product
                .decay
                .map(|later| &self.steps[later])
                .filter(|later| !hides_w_decay && later.alternatives.is_empty())
            {
                Some(later) => pending.extend(later.products.iter().rev()),
                None => finals.push(product.pdg),
            }
        }
        finals
    }

    /// Warns where the lines that a parent draws from share decays but not channels, or add up to more than 1.
    fn warn_of_double_counting(&mut self, model: &Arc<Model>) -> Result<()> {
        let mut warnings = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let is_beside = |other: &&OpenLine| {
                other.parent == line.parent
                    && (other.group == line.group || other.group.is_none() || line.group.is_none())
            };
            let mut steps = BTreeMap::new();
            for other in self.lines[..=index]
                .iter()
                .filter(is_beside)
                .filter(|other| other.group.is_none() || line.group.is_some())
            {
                steps.extend(
                    other.channels.iter().map(|&channel| (self.all[channel].step, self.all[channel].ratio)),
                );
            }
            let name = model.name(line.parent);
            let mut earlier = self.lines[..index].iter().filter(is_beside).peekable();
            let latest = if earlier.peek().is_some() { self.outlines(model, line)? } else { Vec::new() };
            let sum: f64 = steps.values().sum();
            let mut warning = (sum > 1.0 + ROUNDING)
                .then(|| format!("{}: the branching ratios of the {name} add up to {sum:.4}, since channels overlap or lack diagrams that cancel", line.origin));
            for other in earlier {
                let meets = |(channel, outline): &(usize, Outline)| {
                    let step = self.all[*channel].step;
                    latest.iter().any(|(twin, rival)| self.all[*twin].step != step && rival.overlaps(outline))
                };
                if self.outlines(model, other)?.iter().any(meets) {
                    warning = Some(format!(
                        "{} and {} overlap, so some decays of the {name} are counted twice",
                        other.origin, line.origin
                    ));
                    break;
                }
            }
            warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
        }
        self.warnings.extend(warnings);
        Ok(())
    }

    fn find_rivals(&mut self, model: &Arc<Model>) -> Result<()> {
        let mut rivals = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let is_apart = |other: &&OpenLine| other.parent == line.parent && other.group != line.group;
            let mut earlier = self.lines[..index].iter().filter(is_apart).peekable();
            let ours = if earlier.peek().is_some() { self.outlines(model, line)? } else { Vec::new() };
            for other in earlier {
                let theirs = self.outlines(model, other)?;
                let mut pairs = ours.iter().flat_map(|ours| theirs.iter().map(move |theirs| (ours, theirs)));
                rivals.extend(pairs.find(|((_, a), (_, b))| a.overlaps(b)).map(|(&(a, _), &(b, _))| [a, b]));
            }
        }
        self.rivals = rivals;
        Ok(())
    }

    /// Each of a line's channels, with its outline.
    fn outlines(&self, model: &Arc<Model>, line: &OpenLine) -> Result<Vec<(usize, Outline)>> {
        let outline = |channel: usize| Outline::of(model, &self.steps, &self.recipes, self.all[channel].step);
        line.channels.iter().map(|&channel| Ok((channel, outline(channel)?))).collect()
    }

    fn check_groups(&self, model: &Model) -> Result<()> {
        let fail = |line: &OpenLine, fault: String| {
            Err(Error::new(ErrorKind::Card, fault).at(Place::Statement(line.origin.clone())))
        };
        let mut groups: BTreeMap<u32, Vec<&OpenLine>> = BTreeMap::new();
        for line in &self.lines {
            line.group.into_iter().for_each(|group| groups.entry(group).or_default().push(line));
        }
        for &parent in &self.species {
            let lines = || self.lines.iter().filter(|line| line.parent == parent);
            let lacking = groups.iter().find(|(_, members)| members.iter().all(|line| line.parent != parent));
            if let (Some(line), Some((group, _))) = (lines().next(), lacking)
                && lines().all(|line| line.group.is_some())
            {
                let name = model.name(parent);
                let fault = format!(
                    "{name} decays in this group but has no line in group @{group}; add `decay {name} > ... \
                     @{group}`, or remove the `@` so that the line belongs to every group"
                );
                return fail(line, fault);
            }
        }
        let mut seen = BTreeMap::new();
        for (group, lines) in &groups {
            let mut content: Vec<_> = lines.iter().map(|line| &line.channels).collect();
            content.sort_unstable();
            if let Some(twin) = seen.insert(content, group) {
                return fail(
                    lines[0],
                    format!("group @{group} is the same as group @{twin} and would count twice; remove one"),
                );
            }
        }
        Ok(())
    }
}

/// If the τ's lines have groups, so have the τ's of a chain. A line that belongs to every group then stands once in each.
fn with_groups_of_taus(lines: &[DecayLine]) -> Vec<DecayLine> {
    let groups = BTreeSet::from_iter(lines.iter().filter_map(|line| line.group));
    let has_grouped_taus = lines.iter().any(|line| line.decay.is_of_tau() && line.group.is_some());
    let copies = |line: &DecayLine| {
        if has_grouped_taus && line.group.is_none() && !line.decay.is_of_tau() {
            groups.iter().map(|&group| DecayLine { group: Some(group), ..line.clone() }).collect()
        } else {
            vec![line.clone()]
        }
    };
    lines.iter().flat_map(copies).collect()
}

/// For `t > w+ b` alone: the same with each decay of the W, if all have the closed form.
fn with_w_decays(builder: &mut TreeBuilder<'_>, tree: Tree) -> Result<Vec<Tree>> {
    let model = builder.model;
    let Step { parent, products, .. } = &builder.store.steps[tree.step];
    let parent = *parent;
    let [quark, w] = products[..] else { return Ok(Vec::new()) };
    if Some(w.pdg) != model.written_resonance(parent) || w.decay.is_some() || quark.decay.is_some() {
        return Ok(Vec::new());
    }
    let rules = builder.store.recipes[tree.step].request.spec.rules.clone();
    let inclusive = WrittenDecay {
        parent: NamedLeg { name: model.name(w.pdg), codes: vec![w.pdg], helicities: None },
        products: vec![lighter_than(model, w.pdg); 2],
        rules: Default::default(),
        is_loop: false,
        decays: Vec::new(),
    };
    // These decays are never written, so their τ's stay as they are.
    let tau_lines = std::mem::take(&mut builder.tau_lines);
    let decays = builder.trees(&inclusive, w.pdg, &Ancestry { codes: vec![parent], is_off_pole: false });
    builder.tau_lines = tau_lines;
    let mut trees = Vec::new();
    for later in decays? {
        let outcomes =
            vec![Outcome { pdg: quark.pdg, decay: None }, Outcome { pdg: w.pdg, decay: Some(later.step) }];
        let first = builder.store.step(parent, outcomes, &rules, Position::default())?;
        trees.extend(first.map(|first| Tree { ratio: first.ratio * later.ratio, ..first }));
    }
    // They stand for the undecayed W only if they are all of its decays.
    let is_whole = (trees.iter().map(|tree| tree.ratio).sum::<f64>() / tree.ratio - 1.0).abs() < 1e-9;
    let are_closed_forms = trees.iter().all(|tree| builder.store.steps[tree.step].has_paper_form());
    Ok(if is_whole && are_closed_forms { trees } else { Vec::new() })
}
