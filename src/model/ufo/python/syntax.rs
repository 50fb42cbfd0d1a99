//! Python's expressions, as trees.

use std::borrow::Cow;

use num_complex::Complex64;

use super::lexer::{Lexer, Token, starts_name};
use crate::error::{Error, Result};
use crate::model::formula::Operator;
use crate::model::ufo::fault::{Allowance, MAX_NESTING, beyond, broken};
use crate::text::quoted;

#[derive(Clone, Debug)]
pub(crate) enum Syntax<'a> {
    Number(Complex64),
    Text(Cow<'a, str>),
    Name(&'a str),
    Attribute(Box<Self>, &'a str),
    Call(Box<Self>, Vec<Argument<'a>>),
    Item(Box<[Self; 2]>),
    /// Or a tuple.
    List(Vec<Self>),
    /// Keys and values alternate.
    Dictionary(Vec<Self>),
    Negative(Box<Self>),
    Not(Box<Self>),
    /// Applied from left to right. It is flat so that a long sum is not a deep tree.
    Operations(Box<Self>, Vec<(Operator, Self)>),
    /// The test, and the values if it is true and false.
    Conditional(Box<[Self; 3]>),
}

/// With its keyword, if it has one.
pub(crate) type Argument<'a> = (Option<&'a str>, Syntax<'a>);

impl<'a> Syntax<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut parser = PythonParser::new(Lexer::of_expression(text));
        parser.advance()?;
        let syntax = parser.expression()?;
        if parser.token == Token::End { Ok(syntax) } else { Err(parser.unexpected()) }
    }
}

/// A statement is held as a tree, so this bounds memory.
const MAX_TOKENS: usize = 2_000_000;

const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SIGN: u8 = 7;

/// An operator, and how tightly it binds.
pub(super) fn infix(word: &str) -> Option<(Operator, u8)> {
    Some(match word {
        "or" => (Operator::Or, 1),
        "and" => (Operator::And, 2),
        "==" | "is" => (Operator::Equal, COMPARISON),
        "!=" | "<>" => (Operator::Unequal, COMPARISON),
        "<" => (Operator::Less, COMPARISON),
        "<=" => (Operator::AtMost, COMPARISON),
        ">" => (Operator::Greater, COMPARISON),
        ">=" => (Operator::AtLeast, COMPARISON),
        "+" => (Operator::Add, 5),
        "-" => (Operator::Subtract, 5),
        "*" => (Operator::Multiply, 6),
        "/" => (Operator::Divide, 6),
        "%" => (Operator::Remainder, 6),
        "**" => (Operator::Power, 8),
        _ => return None,
    })
}

pub(super) struct PythonParser<'a> {
    pub lexer: Lexer<'a>,
    pub token: Token<'a>,
    pub allowance: Allowance,
    /// The tokens of the tree that is being built.
    pub tokens: usize,
}

impl<'a> PythonParser<'a> {
    /// `advance` reads the first token.
    pub fn new(lexer: Lexer<'a>) -> Self {
        Self { lexer, token: Token::End, allowance: Allowance::default(), tokens: 0 }
    }

    pub fn advance(&mut self) -> Result<Token<'a>> {
        self.tokens += 1;
        if self.tokens > MAX_TOKENS {
            return Err(beyond(MAX_TOKENS, "words and marks in one statement"));
        }
        Ok(std::mem::replace(&mut self.token, self.lexer.token()?))
    }

    pub fn word(&self) -> &'a str {
        if let Token::Word(word) = self.token { word } else { "" }
    }

    pub fn accept(&mut self, word: &str) -> Result<bool> {
        Ok(self.word() == word && self.advance().map(|_| true)?)
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.accept(word)? { Ok(()) } else { Err(self.unexpected()) }
    }

    pub fn name(&mut self) -> Result<&'a str> {
        let word = self.word();
        if word.starts_with(starts_name) { self.advance().map(|_| word) } else { Err(self.unexpected()) }
    }

    pub fn unexpected(&self) -> Error {
        let found = match &self.token {
            Token::Word(word) => quoted(word),
            Token::Text(text) => format!("the string {}", quoted(text)),
            Token::Real(_) | Token::Imaginary(_) => "a number".into(),
            Token::Break(_) => "a new line or its indentation".into(),
            Token::End => "the end of the text".into(),
        };
        broken(format!("{found} is not understood here"))
    }

    /// An expression, or a tuple without brackets.
    pub fn expressions(&mut self) -> Result<Syntax<'a>> {
        let first = self.expression()?;
        if self.word() != "," {
            return Ok(first);
        }
        let mut items = vec![first];
        while self.accept(",")?
            && !matches!(self.token, Token::Break(_) | Token::End | Token::Word(")" | "]" | "=" | ":" | ";"))
        {
            items.push(self.expression()?);
        }
        Ok(Syntax::List(items))
    }

    pub fn expression(&mut self) -> Result<Syntax<'a>> {
        let value = self.binding(0)?;
        if !self.accept("if")? {
            return Ok(value);
        }
        let test = self.binding(0)?;
        self.expect("else")?;
        self.allowance.descend()?;
        let otherwise = self.expression()?;
        self.allowance.ascend();
        Ok(Syntax::Conditional(Box::new([test, value, otherwise])))
    }

    /// Reads as far as the operators bind more tightly than `floor`.
    fn binding(&mut self, floor: u8) -> Result<Syntax<'a>> {
        self.allowance.descend()?;
        let first = if self.accept("-")? {
            Syntax::Negative(self.binding(SIGN)?.into())
        } else if self.accept("+")? {
            self.binding(SIGN)?
        } else if self.accept("not")? {
            Syntax::Not(self.binding(NOT)?.into())
        } else {
            self.primary()?
        };
        let (mut rest, mut previous) = (Vec::new(), 0);
        while let Some((mut operator, strength)) =
            infix(self.word()).filter(|&(_, strength)| strength > floor)
        {
            if strength == COMPARISON && previous == COMPARISON {
                return Err(broken("a chain of comparisons is not supported"));
            }
            if self.advance()? == Token::Word("is") && self.accept("not")? {
                operator = Operator::Unequal;
            }
            rest.push((operator, self.binding(strength.min(SIGN))?));
            previous = strength;
        }
        self.allowance.ascend();
        Ok(if rest.is_empty() { first } else { Syntax::Operations(first.into(), rest) })
    }

    fn primary(&mut self) -> Result<Syntax<'a>> {
        let mut syntax = self.atom()?;
        for _ in 0..MAX_NESTING / 8 {
            syntax = if self.accept(".")? {
                Syntax::Attribute(syntax.into(), self.name()?)
            } else if self.accept("(")? {
                Syntax::Call(syntax.into(), self.separated(")", Self::argument)?)
            } else if self.accept("[")? {
                let key = self.expressions()?;
                self.expect("]")?;
                Syntax::Item(Box::new([syntax, key]))
            } else {
                return Ok(syntax);
            };
        }
        Err(beyond(MAX_NESTING / 8 - 1, "attributes, calls and subscripts in a row"))
    }

    fn argument(&mut self) -> Result<Argument<'a>> {
        match self.expression()? {
            Syntax::Name(keyword) if self.accept("=")? => Ok((Some(keyword), self.expression()?)),
            value => Ok((None, value)),
        }
    }

    fn entry(&mut self) -> Result<[Syntax<'a>; 2]> {
        let key = self.expression()?;
        self.expect(":")?;
        Ok([key, self.expression()?])
    }

    fn separated<T>(&mut self, end: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(end)? {
            items.push(item(self)?);
            if self.word() != end {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    fn atom(&mut self) -> Result<Syntax<'a>> {
        if !matches!(
            self.token,
            Token::Real(_) | Token::Imaginary(_) | Token::Text(_) | Token::Word("(" | "[" | "{")
        ) {
            return self.name().map(Syntax::Name);
        }
        Ok(match self.advance()? {
            Token::Real(number) => Syntax::Number(number.into()),
            Token::Imaginary(number) => Syntax::Number(Complex64::new(0.0, number)),
            Token::Text(mut text) => {
                while let Token::Text(more) = &self.token {
                    text.to_mut().push_str(more);
                    self.advance()?;
                }
                Syntax::Text(text)
            }
            Token::Word("[") => Syntax::List(self.separated("]", Self::expression)?),
            Token::Word("{") => Syntax::Dictionary(self.separated("}", Self::entry)?.into_flattened()),
            _ if self.accept(")")? => Syntax::List(Vec::new()),
            _ => {
                let inner = self.expressions()?;
                self.expect(")")?;
                inner
            }
        })
    }
}
