//! A `generate` or `add process` line, with the meaning that it has to MadGraph 3.5.7.

use super::chain::{WrittenDecay, items, take_number};
use super::orders::{ANY_ORDER, WrittenOrder};
use super::step::{Dialect, Doubt, LineReader, Mode, NamedLeg, WrittenStep};
use super::words::{Flagless, split};
use crate::amplitude::{OrderLimit, Rules};
use crate::text::Parsed;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProcessLine {
    /// The label that its events carry: that of `@N`, or else MadGraph's own count.
    pub id: Option<i32>,
    pub incoming: Vec<NamedLeg>,
    pub outgoing: Vec<NamedLeg>,
    /// Its events may have one more parton.
    pub nlo: bool,
    pub is_loop_induced: bool,
    /// The coupling orders in its square brackets, in lower case.
    pub perturbed: Vec<String>,
    /// The Python expression of `--loop_filter=`.
    pub loop_filter: Option<String>,
    pub rules: Rules,
    /// Without orders of its own, it has only the diagrams of the lowest.
    pub seeks_lowest_order: bool,
    /// The orders that MadGraph 3 sets to zero at NLO, since the line leaves them out.
    pub implied_zeros: Vec<String>,
    /// The chains of the outgoing particles.
    pub decays: Vec<WrittenDecay>,
    pub text: String,
}

/// What MadGraph knew besides the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Context {
    /// The value of `set default_unset_couplings`.
    pub unset_orders: u32,
    /// MadGraph 2 sets no order to zero at NLO.
    pub implies_zeros: bool,
    /// The label of a leading-order line that has no `@N`.
    pub number: Option<i32>,
}

impl Default for Context {
    fn default() -> Self {
        Self { unset_orders: ANY_ORDER, implies_zeros: true, number: None }
    }
}

impl ProcessLine {
    pub fn is_polarised(&self) -> bool {
        self.incoming.iter().chain(&self.outgoing).any(|leg| leg.helicities.is_some())
    }

    /// Every step of its chains.
    pub fn steps(&self) -> impl Iterator<Item = &WrittenDecay> {
        self.decays.iter().flat_map(WrittenDecay::steps)
    }

    /// The rules of the core process and of every step.
    pub fn all_rules(&self) -> impl Iterator<Item = &Rules> {
        std::iter::once(&self.rules).chain(self.steps().map(|step| &step.rules))
    }

    /// Whether every diagram has this particle in the s channel, outside the chains.
    pub fn requires(&self, code: i32) -> bool {
        self.rules.required_s_channels.iter().any(|choice| choice == &[code])
    }
}

impl LineReader<'_> {
    pub fn process(&mut self, line: &str, context: Context) -> Parsed<ProcessLine> {
        let Flagless { text, loop_filter, harmless } = Flagless::of(line)?;
        self.doubts.extend(harmless.into_iter().map(Doubt::Harmless));
        let mut words = split(&text)?;
        let overall_orders = self.take_overall_orders(&mut words)?;
        let number = take_number(&mut words)?.and_then(|number| number.try_into().ok());
        let items = items(words.strip_suffix(&[","]).unwrap_or(&words))?;
        let WrittenStep { incoming, outgoing, mut rules, mode, perturbed } =
            self.step(items[0], Dialect::Process)?;
        let mut decays: Vec<WrittenDecay> =
            items[1..].iter().map(|item| self.chain(item, Dialect::Process)).collect::<Parsed<_>>()?;
        if mode == Mode::Virtual {
            return Err("`[virt=...]` is the interference of loops with trees, which makes no events".into());
        } else if incoming.len() > 2 {
            return Err("one or two particles come in".into());
        } else if decays.iter().flat_map(WrittenDecay::steps).any(|step| step.is_loop) {
            return Err("square brackets belong to the production, and not to a decay".into());
        }

        let complete =
            |rules: &mut Rules| self.add_implied_limits(rules, context.unset_orders, &overall_orders);
        complete(&mut rules);
        decays.iter_mut().for_each(|decay| decay.change_rules(&complete));
        rules.overall_orders = overall_orders;
        let has_no_orders = rules.orders.is_empty() && rules.squared_orders.is_empty();
        let is_matched = matches!(mode, Mode::Nlo | Mode::BornOnly);
        let mut implied_zeros = Vec::new();
        if is_matched && context.implies_zeros && rules.orders.is_empty() {
            implied_zeros = self.orders.unnamed(&rules);
            implied_zeros.retain(|order| !(has_no_orders && matches!(order.as_str(), "qcd" | "qed")));
        }
        Ok(ProcessLine {
            id: number.or(context.number.filter(|_| !is_matched)),
            nlo: mode == Mode::Nlo,
            is_loop_induced: mode == Mode::LoopInduced,
            // The decay of a lone particle has all orders.
            seeks_lowest_order: has_no_orders && incoming.len() == 2,
            text: line.to_owned(),
            incoming,
            outgoing,
            perturbed,
            loop_filter,
            rules,
            implied_zeros,
            decays,
        })
    }

    /// In a line with a chain, upper limits after a final `@N` hold for all its steps together.
    fn take_overall_orders(&mut self, words: &mut Vec<&str>) -> Parsed<Vec<OrderLimit>> {
        let start = words.iter().rposition(|&word| word == "@").map_or(usize::MAX, |at| at + 2);
        let (orders, rest) = words.get(start..).unwrap_or_default().as_chunks();
        let is_upper_limit =
            |[name, relation, _]: &[&str; 3]| matches!(*relation, "=" | "<=") && !name.contains('^');
        if !words.contains(&",") || !rest.is_empty() || !orders.iter().all(is_upper_limit) {
            return Ok(Vec::new());
        }
        let mut limits = Rules::default();
        for &[name, relation, value] in orders {
            let WrittenOrder { limit, .. } = self.orders.read(name, relation, value)?;
            // MadGraph translates no name here.
            let limit = OrderLimit { name: name.to_lowercase(), ..limit };
            if !self.orders.has(&limit.name) {
                self.doubts.push(Doubt::Order(limit.name.clone()));
            }
            if !(WrittenOrder { limit, is_squared: false }).add_to(&mut limits) {
                self.doubts.push(Doubt::Overruled([name, relation, value].concat()));
            }
        }
        words.truncate(start);
        Ok(limits.orders)
    }

    fn add_implied_limits(&self, rules: &mut Rules, unset_orders: u32, overall_orders: &[OrderLimit]) {
        if unset_orders != ANY_ORDER && !(rules.orders.is_empty() && rules.squared_orders.is_empty()) {
            self.orders.unnamed(rules).iter().for_each(|order| rules.limit(order, 0, unset_orders));
        }
        for overall in overall_orders {
            match rules.orders.iter_mut().find(|limit| limit.name == overall.name) {
                Some(limit) => limit.most = limit.most.min(overall.most),
                None => rules.orders.push(overall.clone()),
            }
        }
    }
}
