//! What a model's modules build. Containers refer to one another by number, so nothing nests in memory.

use std::rc::Rc;

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::model::ufo::fault::{SourceLine, broken};

/// The classes of `object_library.py`, which is not read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Particle,
    Parameter,
    Vertex,
    Coupling,
    Lorentz,
    Function,
    CouplingOrder,
    FormFactor,
    Propagator,
    /// Counterterms, decay widths and the running of coefficients.
    Unused,
}

impl Class {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "Particle" => Self::Particle,
            "Parameter" => Self::Parameter,
            "Vertex" => Self::Vertex,
            "Coupling" => Self::Coupling,
            "Lorentz" => Self::Lorentz,
            "Function" => Self::Function,
            "CouplingOrder" => Self::CouplingOrder,
            "FormFactor" => Self::FormFactor,
            "Propagator" => Self::Propagator,
            "CTVertex" | "CTParameter" | "Decay" | "Running" => Self::Unused,
            _ => return None,
        })
    }

    /// The names of the arguments that may be given by position.
    pub(super) fn signature(self) -> &'static str {
        match self {
            Self::Particle => "pdg_code name antiname spin color mass width texname antitexname charge",
            Self::Parameter => "name nature type value texname lhablock lhacode",
            Self::Vertex => "name particles color lorentz couplings",
            Self::Coupling => "name value order",
            Self::Lorentz => "name spins structure",
            Self::Function => "name arguments expression",
            Self::CouplingOrder => "name expansion_order hierarchy perturbative_expansion",
            Self::FormFactor => "name type value",
            Self::Propagator => "name numerator denominator",
            Self::Unused => "",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Object {
    None,
    /// Also a truth value.
    Number(Complex64),
    Text(Rc<str>),
    /// In [`Heap::sequences`]. Also a tuple.
    List(usize),
    /// In [`Heap::sequences`], where keys and values alternate.
    Dictionary(usize),
    Instance(usize),
    Module(usize),
    Class(Class),
    /// From a module or a function that is not read. It may be passed on, but not used.
    Opaque,
}

impl Object {
    pub(super) fn real(number: impl Into<f64>) -> Self {
        Self::Number(number.into().into())
    }

    pub fn is_not(&self, wanted: &str) -> Error {
        let found = match self {
            Self::None => "None",
            Self::Number(_) => "a number",
            Self::Text(_) => "a string",
            Self::List(_) => "a list",
            Self::Dictionary(_) => "a dictionary",
            Self::Instance(_) | Self::Module(_) | Self::Class(_) => "another object",
            Self::Opaque => "the result of code that is not read",
        };
        broken(format!("expected {wanted}, found {found}"))
    }

    pub fn number(&self) -> Result<f64> {
        match self {
            Self::Number(number) if number.im == 0.0 && number.re.is_finite() => Ok(number.re),
            _ => Err(self.is_not("a finite real value")),
        }
    }

    pub fn integer(&self) -> Result<i32> {
        let number =
            self.number().ok().filter(|number| number.fract() == 0.0 && number.abs() <= i32::MAX.into());
        number.map(|number| number as i32).ok_or_else(|| self.is_not("a 32-bit integer"))
    }

    /// As Python's `str` gives it.
    pub fn text(&self) -> Result<Rc<str>> {
        match self {
            Self::Text(text) => Ok(text.clone()),
            Self::Number(number) if number.im == 0.0 => Ok(number.re.to_string().into()),
            Self::Number(number) => Ok(format!("({}{:+}j)", number.re, number.im).into()),
            _ => Err(self.is_not("a string")),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Instance<'a> {
    pub class: Class,
    pub source: SourceLine,
    /// Of several with one name, the last counts.
    pub(super) fields: Vec<(&'a str, Object)>,
}

impl Instance<'_> {
    pub fn optional(&self, name: &str) -> Option<&Object> {
        let found = self.fields.iter().rfind(|(field, _)| *field == name);
        found.map(|(_, value)| value).filter(|&value| *value != Object::None)
    }

    pub fn field(&self, name: &str) -> Result<&Object> {
        self.optional(name).ok_or_else(|| broken(format!("the {:?} has no `{name}`", self.class)))
    }
}

#[derive(Default)]
pub(crate) struct Heap<'a> {
    /// In the order of their making.
    pub instances: Vec<Instance<'a>>,
    pub(super) sequences: Vec<Vec<Object>>,
}

impl Heap<'_> {
    pub(super) fn store(&mut self, items: Vec<Object>) -> usize {
        self.sequences.push(items);
        self.sequences.len() - 1
    }

    pub fn list(&self, object: &Object) -> Result<&[Object]> {
        if let Object::List(index) = object {
            Ok(&self.sequences[*index])
        } else {
            Err(object.is_not("a list"))
        }
    }

    /// A repeated key is listed each time.
    pub fn dictionary(&self, object: &Object) -> Result<&[[Object; 2]]> {
        let Object::Dictionary(index) = object else { return Err(object.is_not("a dictionary")) };
        let (entries, _) = self.sequences[*index].as_chunks();
        Ok(entries)
    }

    pub fn is_true(&self, object: &Object) -> Result<bool> {
        Ok(match object {
            Object::None => false,
            Object::Number(number) => *number != Complex64::ZERO,
            Object::Text(text) => !text.is_empty(),
            Object::List(index) | Object::Dictionary(index) => !self.sequences[*index].is_empty(),
            Object::Opaque => return Err(object.is_not("a truth value")),
            _ => true,
        })
    }

    /// The value of a list or a dictionary under a key.
    pub fn item(&self, container: &Object, key: &Object) -> Result<Object> {
        let found = match container {
            Object::Opaque => Some(container),
            Object::Dictionary(_) => {
                self.dictionary(container)?.iter().rfind(|entry| entry[0] == *key).map(|entry| &entry[1])
            }
            _ => {
                let (items, index) = (self.list(container)?, key.integer()? as isize);
                items.get(if index < 0 { items.len().wrapping_add_signed(index) } else { index as usize })
            }
        };
        found.cloned().ok_or_else(|| broken("there is no such item"))
    }
}
