//! As much of Python 2 and 3 as models use, read as data. Nothing here can reach a file or run a program.

mod clause;
mod interpreter;
mod lexer;
mod object;
mod syntax;
mod values;

pub(super) use interpreter::{is_unread, read_modules};
pub(super) use object::{Class, Heap, Instance, Object};
pub(super) use syntax::{Argument, Syntax};
