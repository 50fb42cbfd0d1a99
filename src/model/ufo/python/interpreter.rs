//! Follows a model's statements and imports, to collect what they declare.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::clause::{Action, Clause};
use super::lexer::{Lexer, Token};
use super::object::{Heap, Object};
use super::syntax::{PythonParser, Syntax};
use super::values::Namespaces;
use crate::error::{Error, Result};
use crate::model::ufo::fault::{Allowance, SourceLine, broken};

/// Each comes after those that it imports, and says whether a model must have it.
const MODULES: [(&str, bool); 10] = [
    ("function_library", false),
    ("parameters", true),
    ("propagators", false),
    ("particles", true),
    ("form_factors", false),
    ("lorentz", true),
    ("couplings", true),
    ("coupling_orders", false),
    ("vertices", true),
    ("__init__", false),
];

/// Whether a module holds only code, or data that tree amplitudes do not need.
pub(crate) fn is_unread(module: &str) -> bool {
    module.starts_with("CT_")
        || matches!(module, "object_library" | "decays" | "write_param_card" | "build_restrict" | "running")
}

/// Takes the texts by their files' names.
pub(crate) fn read_modules(files: &BTreeMap<String, String>) -> Result<Heap<'_>> {
    let source = SourceLine { module: "".into(), line: 0 };
    let names = Namespaces {
        heap: Heap::default(),
        modules: Vec::new(),
        current: 0,
        source,
        allowance: Allowance::default(),
    };
    let mut interpreter = Interpreter { files, imported: FxHashMap::default(), names };
    for (module, is_required) in MODULES {
        let found = interpreter.import(module).map_err(|error| interpreter.names.source.blame(error))?;
        if is_required && found == Object::Opaque {
            return Err(broken(format!("{module}.py is missing")));
        }
    }
    Ok(interpreter.names.heap)
}

/// After an error, `names.source` is where it arose.
struct Interpreter<'a> {
    files: &'a BTreeMap<String, String>,
    imported: FxHashMap<&'a str, usize>,
    names: Namespaces<'a>,
}

impl<'a> Interpreter<'a> {
    fn text_of(&self, module: &str) -> Option<&'a String> {
        self.files.get(&format!("{module}.py")).filter(|_| !is_unread(module))
    }

    fn import(&mut self, module: &'a str) -> Result<Object> {
        if let Some(&index) = self.imported.get(module) {
            return Ok(Object::Module(index));
        }
        let Some(text) = self.text_of(module) else { return Ok(Object::Opaque) };
        let index = self.names.modules.len();
        self.imported.insert(module, index);
        self.names.modules.push(FxHashMap::default());
        let importer = (self.names.current, self.names.source.clone());
        (self.names.current, self.names.source.module) = (index, module.into());
        let mut parser = PythonParser::new(Lexer::of_module(text));
        parser.advance().map_err(|error| self.at(parser.lexer.line, error))?;
        // Line by line, so that a large file is never held as a tree.
        while parser.token != Token::End {
            parser.tokens = 0;
            let suite = parser.logical_line(0).map_err(|error| self.at(parser.lexer.line, error))?;
            self.follow(&suite)?;
        }
        (self.names.current, self.names.source) = importer;
        Ok(Object::Module(index))
    }

    fn at(&mut self, line: u32, error: Error) -> Error {
        self.names.source.line = line;
        error
    }

    fn follow(&mut self, suite: &[Clause<'a>]) -> Result<()> {
        self.names.allowance.descend()?;
        for clause in suite {
            self.names.source.line = clause.line;
            self.act(&clause.action)?;
        }
        self.names.allowance.ascend();
        Ok(())
    }

    fn act(&mut self, action: &Action<'a>) -> Result<()> {
        match action {
            Action::Import { from, names } => {
                names.iter().try_for_each(|&names| self.import_name(*from, names))
            }
            Action::Assign { targets, value } => {
                // `__init__.py` copies the lists of all instances, often from modules that it has not imported.
                let is_register = matches!(value, Syntax::Attribute(_, name) if name.starts_with("all_"));
                let value = if is_register { Object::Opaque } else { self.names.value(value)? };
                targets.iter().try_for_each(|target| self.assign(target, value.clone()))
            }
            Action::Branch(branches) => {
                for (test, suite) in branches {
                    if self.names.holds(test)? {
                        return self.follow(suite);
                    }
                }
                Ok(())
            }
            Action::Loop { target, items, body } => {
                let (items, mut index) = (self.names.value(items)?, 0);
                while let Some(item) = self.names.heap.list(&items)?.get(index) {
                    self.assign(target, item.clone())?;
                    self.follow(body)?;
                    index += 1;
                }
                Ok(())
            }
            Action::Try { body, handler, otherwise, finally } => {
                // Only a missing module is caught. Any other error may be the reader's, and hide a vertex.
                self.names.allowance.spend(body.len())?;
                let failure = body.iter().position(|clause| self.imports_missing_module(&clause.action));
                self.follow(&body[..failure.unwrap_or(body.len())])?;
                self.follow(if failure.is_some() { handler } else { otherwise })?;
                self.follow(finally)
            }
            Action::Define(name) => self.bind(name, Object::Opaque),
            Action::Unsupported(keyword) => Err(broken(format!("`{keyword}` is not supported"))),
        }
    }

    fn imports_missing_module(&self, action: &Action) -> bool {
        let is_missing = |module: &str| {
            self.text_of(module).is_none()
                && !is_unread(module)
                && !matches!(module, "math" | "cmath" | "os" | "sys")
        };
        matches!(action, Action::Import { from, names } if names.iter().any(|name| is_missing(from.unwrap_or(name[0]))))
    }

    fn import_name(&mut self, from: Option<&'a str>, [name, alias]: [&'a str; 2]) -> Result<()> {
        self.names.allowance.descend()?;
        let module = self.import(from.unwrap_or(name))?;
        self.names.allowance.ascend();
        match (from, &module) {
            (None, _) => self.bind(alias, module),
            (_, Object::Module(index)) if name == "*" => self.names.modules[*index]
                .clone()
                .into_iter()
                .try_for_each(|(name, value)| self.bind(name, value)),
            // Models import functions that their library lacks, and never use them.
            _ => {
                let value = self.names.attribute(&module, name).unwrap_or(Object::Opaque);
                self.bind(alias, value)
            }
        }
    }

    fn bind(&mut self, name: &'a str, value: Object) -> Result<()> {
        self.names.modules[self.names.current].insert(name, value);
        self.names.allowance.spend(8)
    }

    fn assign(&mut self, target: &Syntax<'a>, value: Object) -> Result<()> {
        let unsupported = || broken("this assignment is not supported");
        self.names.allowance.spend(8)?;
        match target {
            Syntax::Name(name) => self.bind(name, value)?,
            Syntax::List(targets) if targets.len() == self.names.heap.list(&value)?.len() => {
                let items = self.names.heap.list(&value)?.to_vec();
                targets.iter().zip(items).try_for_each(|(target, item)| self.assign(target, item))?;
            }
            Syntax::Attribute(owner, name) => match self.names.value(owner)? {
                Object::Instance(index) => self.names.heap.instances[index].fields.push((name, value)),
                Object::Module(index) => drop(self.names.modules[index].insert(name, value)),
                _ => return Err(unsupported()),
            },
            Syntax::Item(parts) => match (self.names.value(&parts[0])?, self.names.value(&parts[1])?) {
                (Object::Dictionary(index), key) => self.names.heap.sequences[index].extend([key, value]),
                (Object::List(index), key) => {
                    let item = self.names.heap.sequences[index].get_mut(key.integer()? as usize);
                    *item.ok_or_else(unsupported)? = value;
                }
                _ => return Err(unsupported()),
            },
            _ => return Err(unsupported()),
        }
        Ok(())
    }
}
