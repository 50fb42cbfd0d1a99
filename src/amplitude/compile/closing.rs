//! Closes a fermion line in its middle, and not at its end.
//!
//! The currents that hold most of the legs are by far the most numerous, since there is one for nearly every order of the
//! gluons. But the amplitude is linear in each. So the root's spinor is carried along the line towards them, and at each
//! vertex the two smaller of the three sides are multiplied first, which few orders tell apart.

use std::collections::BTreeMap;

use super::expression::{Expressions, Summand, Value};
use crate::amplitude::run::{Kernel, Rank};

/// Terms that wait to be summed, and then to be contracted with a node.
type Waiting = BTreeMap<u32, Vec<Summand>>;

/// The same sum as that of these `Epsilon` products, whose first operand is the root's, in a process of so many legs.
pub(super) fn in_the_middle(graph: &mut Expressions, products: &[Summand], legs: u8) -> Option<Value> {
    let (mut spinors, mut vectors) = (Waiting::new(), Waiting::new());
    for &Summand { operands: [root, field], factor, .. } in products {
        spinors.entry(field).or_default().push(Summand::copy(Rank::Spinor, Value::of(root)).times(factor));
    }
    let mut closed = Vec::new();
    // A node's operands precede it, so nothing more comes for the last.
    while let Some((node, terms)) = spinors.pop_last() {
        let Some(outer) = graph.sum(terms) else { continue };
        if 2 * graph.legs_in(node) <= legs {
            closed.push(Summand::new(Kernel::Epsilon, outer, Value::of(node)));
            continue;
        }
        let outer_legs = legs - graph.legs_in(node);
        let mut inner = Vec::new();
        for term in graph.terms_of(node).to_vec() {
            let Summand { kernel, operands: [first, spinor], factor } = term;
            let [first_legs, spinor_legs] = term.operands.map(|operand| graph.legs_in(operand));
            if spinor_legs >= first_legs.max(outer_legs) {
                // ε(a, (V·σ) b) = ε((V·σ̄) a, b)
                let moved = match kernel {
                    Kernel::Sigma => Summand::new(Kernel::SigmaBar, Value::of(first), outer),
                    Kernel::SigmaBar => Summand::new(Kernel::Sigma, Value::of(first), outer),
                    Kernel::ScaleSpinor => Summand::new(kernel, Value::of(first), outer),
                    _ => Summand::copy(Rank::Spinor, outer),
                };
                spinors.entry(spinor).or_default().push(moved.times(factor));
            } else if first_legs > outer_legs && kernel.first_rank() == Rank::Vector {
                let pair = match kernel {
                    Kernel::SigmaBar => Summand::new(Kernel::Pair, outer, Value::of(spinor)),
                    _ => Summand::new(Kernel::Pair, Value::of(spinor), outer).times(-1.0),
                };
                vectors.entry(first).or_default().push(pair.times(factor));
            } else {
                inner.push(term);
            }
        }
        closed.extend(graph.sum(inner).map(|inner| Summand::new(Kernel::Epsilon, outer, inner)));
    }
    for (node, terms) in vectors {
        closed.extend(graph.sum(terms).map(|current| Summand::new(Kernel::Dot, current, Value::of(node))));
    }
    graph.sum(closed)
}
