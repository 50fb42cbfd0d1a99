//! What a model declares, with its expressions still as text.

use std::collections::BTreeMap;

use super::fault::{Allowance, SourceLine, broken};
use super::python::{Class, Heap, Instance, Object};
use crate::error::Result;
use crate::model::theory::Spin;
use crate::text::SlhaKey;

/// A parameter, a coupling, a Lorentz structure, a form factor or a function.
#[derive(Debug)]
pub(super) struct Definition {
    pub name: String,
    pub text: String,
    pub source: SourceLine,
}

#[derive(Debug)]
pub(super) struct UfoParameter {
    pub definition: Definition,
    pub is_real: bool,
    /// Where a card gives an external parameter.
    pub entry: Option<SlhaKey>,
}

/// A particle or an antiparticle.
#[derive(Debug)]
pub(super) struct UfoParticle {
    pub code: i32,
    /// The particle's name and its antiparticle's.
    pub names: [String; 2],
    /// `None` for a ghost or a Goldstone boson.
    pub spin: Option<Spin>,
    pub colour: i32,
    pub charge: f64,
    /// The names of parameters.
    pub mass: String,
    pub width: String,
    pub propagator: Option<usize>,
    pub source: SourceLine,
}

impl UfoParticle {
    pub fn is_self_conjugate(&self) -> bool {
        self.names[0] == self.names[1]
    }
}

#[derive(Debug)]
pub(super) struct UfoVertex {
    pub particles: Vec<usize>,
    pub colours: Vec<String>,
    /// Indices into `colours`, and into the model's structures and couplings.
    pub terms: Vec<[usize; 3]>,
    pub source: SourceLine,
}

#[derive(Debug)]
pub(super) struct UfoCoupling {
    pub definition: Definition,
    /// The power of each coupling order, by its name in lower case.
    pub orders: BTreeMap<String, i32>,
}

#[derive(Debug, Default)]
pub(super) struct Declarations {
    pub parameters: Vec<UfoParameter>,
    pub particles: Vec<UfoParticle>,
    pub vertices: Vec<UfoVertex>,
    pub couplings: Vec<UfoCoupling>,
    pub structures: Vec<Definition>,
    /// With the names of their arguments.
    pub functions: Vec<(Definition, Vec<String>)>,
    pub form_factors: Vec<Definition>,
    /// The numerator, with the denominator unless that is the usual one.
    pub propagators: Vec<(Definition, Option<String>)>,
    /// The lower-case name, the hierarchy and the expansion order.
    pub orders: Vec<(String, i32, i32)>,
}

impl Declarations {
    pub fn of(heap: &Heap) -> Result<Self> {
        let mut counts = [0; Class::Unused as usize + 1];
        let mut next = |instance: &Instance| {
            counts[instance.class as usize] += 1;
            counts[instance.class as usize] - 1
        };
        let ranks = heap.instances.iter().map(&mut next).collect();
        let (mut copier, mut model) =
            (Copier { heap, ranks, allowance: Allowance::default() }, Self::default());
        for instance in &heap.instances {
            copier.add(instance, &mut model).map_err(|error| instance.source.blame(error))?;
        }
        Ok(model)
    }
}

/// Many instances may share one long string or list, so the copies are counted.
struct Copier<'a> {
    heap: &'a Heap<'a>,
    /// Each instance's position among those of its class.
    ranks: Vec<usize>,
    allowance: Allowance,
}

impl Copier<'_> {
    fn add(&mut self, instance: &Instance, model: &mut Declarations) -> Result<()> {
        match instance.class {
            Class::Parameter => model.parameters.push(self.parameter(instance)?),
            Class::Particle => model.particles.push(self.particle(instance)?),
            Class::Vertex => model.vertices.push(self.vertex(instance)?),
            Class::Coupling => model.couplings.push(self.coupling(instance)?),
            Class::Lorentz => model.structures.push(self.definition(instance, "structure")?),
            Class::FormFactor => model.form_factors.push(self.definition(instance, "value")?),
            Class::Function => {
                // Models write `('z')` for a tuple of one.
                let arguments = self.each(instance.field("arguments")?, Self::text)?;
                model.functions.push((self.definition(instance, "expression")?, arguments));
            }
            Class::Propagator => {
                let denominator = instance.optional("denominator").map(|text| self.text(text)).transpose()?;
                let denominator = denominator.filter(|text| !text.is_empty());
                model.propagators.push((self.definition(instance, "numerator")?, denominator));
            }
            Class::CouplingOrder => model.orders.push((
                self.text(instance.field("name")?)?.to_lowercase(),
                instance.optional("hierarchy").map_or(Ok(1), Object::integer)?,
                instance.optional("expansion_order").map_or(Ok(-1), Object::integer)?,
            )),
            Class::Unused => {}
        }
        Ok(())
    }

    /// An instance stands for its name.
    fn text(&mut self, object: &Object) -> Result<String> {
        let text = match object {
            Object::Instance(index) => self.heap.instances[*index].field("name")?.text()?,
            _ => object.text()?,
        };
        self.allowance.spend(4 + text.len() / 8).map(|()| text.to_string())
    }

    /// Anything but a list counts as a list of one.
    fn each<T>(&mut self, list: &Object, copy: impl Fn(&mut Self, &Object) -> Result<T>) -> Result<Vec<T>> {
        let items =
            if let Object::List(_) = list { self.heap.list(list)? } else { std::slice::from_ref(list) };
        self.allowance.spend(3 * items.len())?;
        items.iter().map(|item| copy(self, item)).collect()
    }

    fn rank(&self, object: &Object, class: Class) -> Result<usize> {
        match *object {
            Object::Instance(index) if self.heap.instances[index].class == class => Ok(self.ranks[index]),
            _ => Err(object.is_not(&format!("a {class:?}"))),
        }
    }

    fn definition(&mut self, instance: &Instance, field: &str) -> Result<Definition> {
        // A Lorentz structure without a text is in a file of Fortran. That matters only if it is used.
        let text = match instance.optional(field) {
            None if instance.class == Class::Lorentz => "external".into(),
            // A counterterm's Laurent series.
            Some(Object::Dictionary(_)) if instance.class == Class::Coupling => "{}".into(),
            _ => self.text(instance.field(field)?)?,
        };
        Ok(Definition { name: self.text(instance.field("name")?)?, text, source: instance.source.clone() })
    }

    fn parameter(&mut self, instance: &Instance) -> Result<UfoParameter> {
        let mut entry = None;
        if self.text(instance.field("nature")?)? == "external" {
            let indices = self.each(instance.field("lhacode")?, |_, index| index.integer())?;
            entry = Some(SlhaKey::new(&self.text(instance.field("lhablock")?)?, &indices));
        }
        let is_real = self.text(instance.field("type")?)? == "real";
        Ok(UfoParameter { definition: self.definition(instance, "value")?, is_real, entry })
    }

    fn coupling(&mut self, instance: &Instance) -> Result<UfoCoupling> {
        let mut orders = BTreeMap::new();
        for [name, power] in self.heap.dictionary(instance.field("order")?)? {
            orders.insert(self.text(name)?.to_lowercase(), power.integer()?);
        }
        Ok(UfoCoupling { definition: self.definition(instance, "value")?, orders })
    }

    fn particle(&mut self, instance: &Instance) -> Result<UfoParticle> {
        let mut is_physical = true;
        for flag in ["goldstone", "goldstoneboson", "GoldstoneBoson", "GhostNumber"] {
            is_physical &= !instance.optional(flag).map_or(Ok(false), |value| self.heap.is_true(value))?;
        }
        let spins = [Spin::Scalar, Spin::Fermion, Spin::Vector, Spin::ThreeHalves, Spin::Tensor];
        let spin = match instance.field("spin")?.integer()? {
            states @ 1..=5 => is_physical.then_some(spins[states as usize - 1]),
            ..=-1 => None,
            other => return Err(broken(format!("the spin 2s + 1 = {other} is not supported"))),
        };
        let colour = instance.field("color")?.integer()?;
        if !matches!(colour, 1 | 3 | -3 | 6 | -6 | 8) {
            return Err(broken(format!("the colour representation {colour} is not supported")));
        }
        let propagator = match instance.optional("propagator") {
            // One for each gauge, of which the unitary one is first.
            Some(gauges @ (Object::List(_) | Object::Dictionary(_))) => {
                Some(self.heap.item(gauges, &Object::Number(0.0.into()))?)
            }
            other => other.filter(|value| self.heap.is_true(value) != Ok(false)).cloned(),
        };
        Ok(UfoParticle {
            code: instance.field("pdg_code")?.integer()?,
            names: [self.text(instance.field("name")?)?, self.text(instance.field("antiname")?)?],
            spin,
            colour,
            charge: instance.field("charge")?.number()?,
            mass: self.text(instance.field("mass")?)?,
            width: self.text(instance.field("width")?)?,
            propagator: propagator.map(|object| self.rank(&object, Class::Propagator)).transpose()?,
            source: instance.source.clone(),
        })
    }

    fn vertex(&mut self, instance: &Instance) -> Result<UfoVertex> {
        let particles =
            self.each(instance.field("particles")?, |copier, object| copier.rank(object, Class::Particle))?;
        let structures =
            self.each(instance.field("lorentz")?, |copier, object| copier.rank(object, Class::Lorentz))?;
        let colours = self.each(instance.field("color")?, Self::text)?;
        let mut couplings = BTreeMap::new();
        for [key, value] in self.heap.dictionary(instance.field("couplings")?)? {
            let key = match self.each(key, |_, index| Ok(index.integer()? as usize))?[..] {
                [colour, structure] if colour < colours.len() && structure < structures.len() => {
                    (colour, structure)
                }
                _ => {
                    return Err(broken(
                        "a coupling's key names no colour and Lorentz structure of the vertex",
                    ));
                }
            };
            couplings.insert(key, self.each(value, |copier, object| copier.rank(object, Class::Coupling))?);
        }
        let mut terms = Vec::new();
        for ((colour, structure), couplings) in couplings {
            terms.extend(couplings.into_iter().map(|coupling| [colour, structures[structure], coupling]));
        }
        Ok(UfoVertex { particles, colours, terms, source: instance.source.clone() })
    }
}
