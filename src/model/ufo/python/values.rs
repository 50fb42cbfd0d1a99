//! The values of a module's expressions.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::object::{Class, Heap, Instance, Object};
use super::syntax::{Argument, Syntax};
use crate::error::Result;
use crate::model::formula::Operator;
use crate::model::ufo::fault::{Allowance, SourceLine, broken};
use crate::text::quoted;

/// The steps that a stored value is charged, so that the limit on steps bounds memory.
const STORAGE: usize = 3;

pub(super) struct Namespaces<'a> {
    pub heap: Heap<'a>,
    pub modules: Vec<FxHashMap<&'a str, Object>>,
    /// The module and the statement that are being read.
    pub current: usize,
    pub source: SourceLine,
    pub allowance: Allowance,
}

impl<'a> Namespaces<'a> {
    pub fn value(&mut self, syntax: &Syntax<'a>) -> Result<Object> {
        self.allowance.descend()?;
        let value = match syntax {
            Syntax::Number(number) => Object::Number(*number),
            Syntax::Text(text) => self.text(text)?,
            Syntax::Name(name) => self.variable(name)?,
            Syntax::Attribute(owner, name) => {
                self.value(owner).and_then(|owner| self.attribute(&owner, name))?
            }
            Syntax::Call(callee, arguments) => self.call(callee, arguments)?,
            Syntax::Item(parts) => self.item(parts)?,
            Syntax::List(items) => Object::List(self.sequence(items)?),
            Syntax::Dictionary(items) => Object::Dictionary(self.sequence(items)?),
            Syntax::Negative(operand) => {
                let operand = self.value(operand)?;
                self.operate(Operator::Subtract, Object::real(0), operand)?
            }
            Syntax::Not(operand) => Object::real(!self.holds(operand)?),
            Syntax::Operations(first, rest) => self.operations(first, rest)?,
            Syntax::Conditional(parts) => {
                let chosen = if self.holds(&parts[0])? { 1 } else { 2 };
                self.value(&parts[chosen])?
            }
        };
        self.allowance.ascend();
        Ok(value)
    }

    pub fn holds(&mut self, test: &Syntax<'a>) -> Result<bool> {
        self.value(test).and_then(|value| self.heap.is_true(&value))
    }

    fn text(&mut self, text: &str) -> Result<Object> {
        self.allowance.spend(STORAGE + text.len() / 8).map(|()| Object::Text(text.into()))
    }

    fn sequence(&mut self, items: &[Syntax<'a>]) -> Result<usize> {
        self.allowance.spend(STORAGE * (1 + items.len()))?;
        let mut values = Vec::with_capacity(items.len());
        for item in items {
            values.push(self.value(item)?);
        }
        Ok(self.heap.store(values))
    }

    fn item(&mut self, [container, key]: &[Syntax<'a>; 2]) -> Result<Object> {
        let (container, key) = (self.value(container)?, self.value(key)?);
        self.allowance.spend(self.heap.dictionary(&container).map_or(0, <[_]>::len))?;
        self.heap.item(&container, &key)
    }

    fn variable(&self, name: &str) -> Result<Object> {
        let built_in = || match name {
            "True" | "False" => Some(Object::real(name == "True")),
            // Functions name the types of their arguments.
            "bool" | "int" | "float" | "complex" => Some(Object::Opaque),
            "None" => Some(Object::None),
            "__name__" => Some(Object::Text(Rc::from(&*self.source.module))),
            _ => Class::named(name).map(Object::Class),
        };
        let found = self.modules[self.current].get(name).cloned().or_else(built_in);
        found.ok_or_else(|| broken(format!("{} is not defined", quoted(name))))
    }

    pub fn attribute(&mut self, owner: &Object, name: &str) -> Result<Object> {
        let found = match *owner {
            Object::Module(module) => self.modules[module].get(name).cloned(),
            Object::Instance(index) => {
                self.allowance.spend(self.heap.instances[index].fields.len())?;
                self.heap.instances[index].optional(name).cloned()
            }
            Object::Opaque => Some(Class::named(name).map_or(Object::Opaque, Object::Class)),
            _ => None,
        };
        found.ok_or_else(|| broken(format!("{} is not defined", quoted(name))))
    }

    fn operations(&mut self, first: &Syntax<'a>, rest: &[(Operator, Syntax<'a>)]) -> Result<Object> {
        let mut left = self.value(first)?;
        for (operator, right) in rest {
            if !matches!(operator, Operator::And | Operator::Or) {
                let right = self.value(right)?;
                left = self.operate(*operator, left, right)?;
            } else if self.heap.is_true(&left)? == (*operator == Operator::And) {
                left = self.value(right)?;
            }
        }
        Ok(left)
    }

    fn operate(&mut self, operator: Operator, left: Object, right: Object) -> Result<Object> {
        match (operator, &left, &right) {
            (_, Object::Number(left), Object::Number(right)) => {
                Ok(Object::Number(operator.apply(*left, *right)))
            }
            (_, Object::Opaque, _) | (_, _, Object::Opaque) => Ok(Object::Opaque),
            (Operator::Add, Object::Text(left), Object::Text(right)) => self.text(&[&**left, right].concat()),
            (Operator::Add, Object::List(_), Object::List(_)) => {
                let joined = [self.heap.list(&left)?, self.heap.list(&right)?].concat();
                self.allowance.spend(STORAGE * (1 + joined.len()))?;
                Ok(Object::List(self.heap.store(joined)))
            }
            (Operator::Remainder, Object::Text(template), _) => self.format(template, &right),
            (
                Operator::Equal | Operator::Unequal,
                Object::None | Object::Text(_) | Object::Instance(_),
                _,
            )
            | (
                Operator::Equal | Operator::Unequal,
                _,
                Object::None | Object::Text(_) | Object::Instance(_),
            ) => Ok(Object::real((left == right) == (operator == Operator::Equal))),
            _ => Err(broken(format!("the operation {operator:?} is not supported on these values"))),
        }
    }

    /// Python's `%`, with `s`, `d` and `i`, and with keys.
    fn format(&mut self, template: &str, values: &Object) -> Result<Object> {
        let unsupported =
            || broken(format!("the format {} is not supported with these values", quoted(template)));
        let mut in_order = self.heap.list(values).unwrap_or(std::slice::from_ref(values)).iter();
        let (mut text, mut rest) = (String::new(), template);
        while let Some((before, after)) = rest.split_once('%') {
            let keyed = after.strip_prefix('(').and_then(|inner| inner.split_once(')'));
            let kind;
            (kind, rest) = keyed
                .map_or(after, |(_, after_key)| after_key)
                .split_at_checked(1)
                .ok_or_else(unsupported)?;
            let value = match keyed {
                _ if kind == "%" => Object::Text(kind.into()),
                Some((key, _)) => {
                    self.allowance.spend(self.heap.dictionary(values)?.len())?;
                    self.heap.item(values, &Object::Text(key.into()))?
                }
                None => in_order.next().ok_or_else(unsupported)?.clone(),
            };
            let piece = match (kind, &value) {
                (_, Object::Opaque) => return Ok(value),
                ("s", Object::Instance(index)) => self.heap.instances[*index].field("name")?.text()?,
                ("s" | "%", _) => value.text()?,
                ("d" | "i", _) => Object::real(value.number()?.trunc()).text()?,
                _ => return Err(unsupported()),
            };
            self.allowance.spend(1 + piece.len() / 8)?;
            text.extend([before, &piece]);
        }
        self.text(&(text + rest))
    }

    fn call(&mut self, callee: &Syntax<'a>, arguments: &[Argument<'a>]) -> Result<Object> {
        let mut values = Vec::with_capacity(arguments.len());
        for (keyword, argument) in arguments {
            values.push((keyword.unwrap_or_default(), self.value(argument)?));
        }
        let (name, function) = match callee {
            Syntax::Name(name) => (
                *name,
                self.modules[self.current].get(name).cloned().or(Class::named(name).map(Object::Class)),
            ),
            Syntax::Attribute(owner, name) => match (self.value(owner)?, *name, &values[..]) {
                (Object::Instance(particle), "anti", []) => return self.antiparticle(particle),
                (Object::List(list), "append", [(_, item)]) => {
                    self.heap.sequences[list].push(item.clone());
                    return Ok(Object::None);
                }
                // The search path, which does not matter here.
                (Object::Opaque, "append" | "insert", _)
                    if matches!(**owner, Syntax::Attribute(_, "path")) =>
                {
                    return Ok(Object::None);
                }
                (owner, ..) => (*name, self.attribute(&owner, name).ok()),
            },
            _ => return Err(broken("this call is not supported")),
        };
        match function {
            Some(Object::Class(class)) => self.construct(class, values),
            None => self.built_in(name, &values),
            Some(_) => Err(broken(format!("a call of {} is not supported", quoted(name)))),
        }
    }

    fn built_in(&mut self, name: &str, arguments: &[(&str, Object)]) -> Result<Object> {
        match (name, arguments) {
            ("str", [(_, value)]) => self.text(&value.text()?),
            ("float", [(_, value)]) => value.number().map(Object::real),
            ("int", [(_, value)]) => Ok(Object::real(value.number()?.trunc())),
            ("len", [(_, list)]) => Ok(Object::real(self.heap.list(list)?.len() as f64)),
            ("complex", [(_, re), (_, im)]) => {
                Ok(Object::Number(num_complex::c64(re.number()?, im.number()?)))
            }
            ("range" | "xrange", [start @ .., (_, end)]) if start.len() < 2 => {
                let range = start.first().map_or(Ok(0), |(_, start)| start.integer())?..end.integer()?;
                self.allowance.spend(STORAGE.saturating_mul(1 + range.len()))?;
                Ok(Object::List(self.heap.store(range.map(Object::real).collect())))
            }
            _ => Err(broken(format!("a call of {} is not supported", quoted(name)))),
        }
    }

    fn construct(&mut self, class: Class, mut fields: Vec<(&'a str, Object)>) -> Result<Object> {
        let unnamed = fields.iter_mut().map(|(keyword, _)| keyword).filter(|keyword| keyword.is_empty());
        unnamed.zip(class.signature().split(' ')).for_each(|(keyword, name)| *keyword = name);
        self.allowance.spend(STORAGE * (4 + 2 * fields.len()))?;
        self.heap.instances.push(Instance { class, source: self.source.clone(), fields });
        Ok(Object::Instance(self.heap.instances.len() - 1))
    }

    fn antiparticle(&mut self, particle: usize) -> Result<Object> {
        let particle = &self.heap.instances[particle];
        let colour = particle.field("color")?.integer()?;
        let changed = [
            ("pdg_code", Object::real(-particle.field("pdg_code")?.integer()?)),
            ("name", particle.field("antiname")?.clone()),
            ("antiname", particle.field("name")?.clone()),
            ("color", Object::real(if matches!(colour, 1 | 8) { colour } else { -colour })),
            ("charge", Object::real(-particle.field("charge")?.number()?)),
        ];
        self.construct(Class::Particle, [&particle.fields[..], &changed].concat())
    }
}
