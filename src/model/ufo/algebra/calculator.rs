//! Evaluates the expressions in a model's strings.

use std::rc::Rc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::amount::Amount;
use super::polynomial::Polynomial;
use super::tensors;
use crate::error::Result;
use crate::model::formula::{Elementary, Operator};
use crate::model::ufo::declarations::{Declarations, Definition};
use crate::model::ufo::fault::{Allowance, broken};
use crate::model::ufo::python::{Argument, Syntax};
use crate::text::quoted;

/// Which tensors an expression may hold.
#[derive(Clone, Copy, Default)]
pub(crate) enum Dialect {
    #[default]
    Scalar,
    Colour,
    Lorentz,
    Propagator {
        mass: f64,
        width: f64,
    },
}

/// A function of the model's, or a form factor. It is parsed at first use.
struct Routine<'a> {
    definition: &'a Definition,
    arguments: &'a [String],
    body: Option<Rc<Syntax<'a>>>,
}

/// A function's arguments.
type Locals<'a> = [(&'a str, Amount)];

#[derive(Default)]
pub(crate) struct Calculator<'a> {
    /// A parameter without a value is an error only where it is needed.
    pub parameters: FxHashMap<&'a str, Result<Amount>>,
    pub allowance: Allowance,
    routines: FxHashMap<&'a str, Routine<'a>>,
    dialect: Dialect,
    /// Indices that are written as strings.
    labels: FxHashMap<String, i32>,
}

impl<'a> Calculator<'a> {
    pub fn new(model: &'a Declarations) -> Self {
        let functions = model.functions.iter().map(|(definition, arguments)| (definition, &arguments[..]));
        let routines =
            functions.chain(model.form_factors.iter().map(|definition| (definition, &[][..]))).map(
                |(definition, arguments)| (&*definition.name, Routine { definition, arguments, body: None }),
            );
        Self { routines: routines.collect(), ..Self::default() }
    }

    pub fn expand(&mut self, text: &str, dialect: Dialect) -> Result<Polynomial> {
        self.dialect = dialect;
        self.allowance.spend(text.len() / 4)?;
        self.value(&Syntax::parse(text)?, &[])
    }

    pub fn scalar(&mut self, definition: &Definition) -> Result<Amount> {
        let value = self.expand(&definition.text, Dialect::Scalar).and_then(Polynomial::into_amount);
        value.map_err(|error| definition.source.blame_first(error))
    }

    fn value(&mut self, syntax: &Syntax, locals: &Locals) -> Result<Polynomial> {
        self.allowance.descend()?;
        let value = match syntax {
            Syntax::Number(number) => Ok(Polynomial::Scalar(Amount::Known(*number))),
            Syntax::Name(name) => self.named(name, locals),
            Syntax::Negative(operand) => self.against(Operator::Multiply, -1.0, operand, locals),
            Syntax::Not(operand) => self.against(Operator::Equal, 0.0, operand, locals),
            Syntax::Operations(first, rest) => self.operations(first, rest, locals),
            Syntax::Conditional(parts) => self.conditional(parts, locals),
            Syntax::Attribute(owner, name) => self.attribute(owner, name, locals).map(Polynomial::Scalar),
            Syntax::Call(callee, arguments) => self.call(callee, arguments, locals),
            _ => Err(broken("a formula cannot hold a string, a list or a dictionary")),
        };
        self.allowance.ascend();
        value
    }

    fn amount(&mut self, syntax: &Syntax, locals: &Locals) -> Result<Amount> {
        self.value(syntax, locals)?.into_amount()
    }

    fn against(
        &mut self,
        operator: Operator,
        left: f64,
        right: &Syntax,
        locals: &Locals,
    ) -> Result<Polynomial> {
        let right = self.value(right, locals)?;
        Polynomial::Scalar(left.into()).with(operator, right, &mut self.allowance)
    }

    fn operations(
        &mut self,
        first: &Syntax,
        rest: &[(Operator, Syntax)],
        locals: &Locals,
    ) -> Result<Polynomial> {
        let mut left = self.value(first, locals)?;
        for (operator, right) in rest {
            let right = self.value(right, locals)?;
            left = left.with(*operator, right, &mut self.allowance)?;
        }
        Ok(left)
    }

    fn conditional(&mut self, [test, yes, no]: &[Syntax; 3], locals: &Locals) -> Result<Polynomial> {
        match self.amount(test, locals)? {
            test @ Amount::Known(_) => self.value(if test.is(0.0) { no } else { yes }, locals),
            test => {
                test.choose(&self.amount(yes, locals)?, &self.amount(no, locals)?).map(Polynomial::Scalar)
            }
        }
    }

    fn named(&mut self, name: &str, locals: &Locals) -> Result<Polynomial> {
        self.allowance.spend(locals.len())?;
        if let Some((_, value)) = locals.iter().find(|(local, _)| *local == name) {
            Ok(Polynomial::Scalar(value.clone()))
        } else if let Some(value) = self.parameters.get(name) {
            value.clone().map(Polynomial::Scalar)
        } else if self.routines.contains_key(name) {
            self.routine(name, Vec::new())
        } else {
            constant(name).map(Polynomial::Scalar)
        }
    }

    fn attribute(&mut self, owner: &Syntax, name: &str, locals: &Locals) -> Result<Amount> {
        match owner {
            Syntax::Name("cmath" | "math") => constant(name),
            _ if matches!(name, "real" | "imag" | "conjugate") => {
                built_in(name, &[self.amount(owner, locals)?])
            }
            _ => Err(broken(format!("the attribute {} is not supported", quoted(name)))),
        }
    }

    fn call(&mut self, callee: &Syntax, arguments: &[Argument], locals: &Locals) -> Result<Polynomial> {
        let (name, is_plain) = match callee {
            _ if arguments.iter().any(|(keyword, _)| keyword.is_some()) => {
                return Err(broken("a formula cannot name its arguments"));
            }
            Syntax::Name(name) => (*name, true),
            Syntax::Attribute(owner, name) if matches!(**owner, Syntax::Name("cmath" | "math")) => {
                (*name, false)
            }
            Syntax::Attribute(_, "conjugate") if arguments.is_empty() => return self.value(callee, locals),
            _ => return Err(broken("this call is not supported")),
        };
        if let Some(tensor) = self.tensor(name, arguments)? {
            return Ok(tensor);
        }
        let mut values = Vec::with_capacity(arguments.len());
        for (_, argument) in arguments {
            values.push(self.amount(argument, locals)?);
        }
        if is_plain && self.routines.get(name).is_some_and(|routine| routine.arguments.len() == values.len())
        {
            self.routine(name, values)
        } else {
            built_in(name, &values).map(Polynomial::Scalar)
        }
    }

    fn routine(&mut self, name: &str, values: Vec<Amount>) -> Result<Polynomial> {
        let routine = self.routines.get_mut(name).filter(|routine| routine.arguments.len() == values.len());
        let routine = routine.ok_or_else(|| broken(format!("{} lacks its arguments", quoted(name))))?;
        let Definition { text, source, .. } = routine.definition;
        let body = match &routine.body {
            Some(body) => body.clone(),
            None => {
                self.allowance.spend(text.len() / 4)?;
                routine.body.insert(Syntax::parse(text).map_err(|error| source.blame(error))?.into()).clone()
            }
        };
        let locals: Vec<_> = routine.arguments.iter().map(String::as_str).zip(values).collect();
        self.value(&body, &locals).map_err(|error| source.blame_first(error))
    }

    fn tensor(&mut self, name: &str, arguments: &[Argument]) -> Result<Option<Polynomial>> {
        let make = match (self.dialect, name) {
            (Dialect::Propagator { mass, width }, "Mass" | "Width" | "OverMass2") => {
                let inverse_square = if mass == 0.0 { 0.0 } else { mass.powi(-2) };
                let value = if name == "Mass" {
                    mass
                } else if name == "Width" {
                    width
                } else {
                    inverse_square
                };
                return Ok(Some(Polynomial::Scalar(value.into())));
            }
            (Dialect::Lorentz | Dialect::Propagator { .. }, _) if tensors::is_lorentz(name) => {
                tensors::lorentz
            }
            (Dialect::Colour, _) if tensors::is_colour(name) => tensors::colour,
            _ => return Ok(None),
        };
        self.allowance.spend(16)?;
        let indices: Result<Vec<_>> = arguments.iter().map(|(_, index)| self.index(index)).collect();
        Ok(Some(Polynomial::Terms(make(name, &indices?)?)))
    }

    fn index(&mut self, syntax: &Syntax) -> Result<i32> {
        const LARGEST: i32 = 1_000_000;
        let whole = |syntax: &Syntax| match syntax {
            Syntax::Number(z) if z.im == 0.0 && z.re.fract() == 0.0 && z.re < LARGEST.into() => {
                Ok(z.re as i32)
            }
            _ => Err(broken("an index must be an integer or a string")),
        };
        match syntax {
            Syntax::Name("id") if matches!(self.dialect, Dialect::Propagator { .. }) => Ok(1),
            Syntax::Text(label) => {
                let fresh = -LARGEST - self.labels.len() as i32;
                Ok(*self.labels.entry(label.to_string()).or_insert(fresh))
            }
            Syntax::Negative(number) => Ok(-whole(number)?),
            _ => whole(syntax),
        }
    }
}

fn constant(name: &str) -> Result<Amount> {
    Ok(Amount::from(match name {
        "pi" => std::f64::consts::PI,
        "e" => std::f64::consts::E,
        "True" => 1.0,
        "False" | "ZERO" => 0.0,
        _ => return Err(broken(format!("{} is not defined", quoted(name)))),
    }))
}

fn built_in(name: &str, arguments: &[Amount]) -> Result<Amount> {
    let unknown =
        || broken(format!("the function {} of {} arguments is not known", quoted(name), arguments.len()));
    match (name, arguments) {
        ("complex", [re, im]) => {
            re.with(Operator::Add, &im.with(Operator::Multiply, &Amount::Known(Complex64::I))?)
        }
        ("complex", [z]) => Ok(z.clone()),
        ("pow", [base, exponent]) => base.with(Operator::Power, exponent),
        ("min", [first, second]) => first.with(Operator::AtMost, second)?.choose(first, second),
        ("max", [first, second]) => first.with(Operator::AtLeast, second)?.choose(first, second),
        ("cond", [test, if_zero, otherwise]) => test.choose(otherwise, if_zero),
        ("theta_function", [test, yes, no]) => test.choose(yes, no),
        ("Theta" | "theta_function", [x]) => x.with(Operator::AtLeast, &0.0.into()),
        ("recms", [is_complex, z]) => is_complex.choose(z, &z.through(Elementary::REAL_PART)?),
        (_, [z]) => z.through(Elementary::named(name).ok_or_else(unknown)?),
        _ => Err(unknown()),
    }
}
