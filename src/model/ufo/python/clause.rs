//! Python's statements, as trees.

use super::lexer::Token;
use super::syntax::{PythonParser, Syntax, infix};
use crate::error::Result;
use crate::model::ufo::fault::broken;

pub(super) struct Clause<'a> {
    pub line: u32,
    pub action: Action<'a>,
}

pub(super) type Suite<'a> = Vec<Clause<'a>>;

pub(super) enum Action<'a> {
    /// Each name with its alias. Without a module to take them from, they are modules.
    Import {
        from: Option<&'a str>,
        names: Vec<[&'a str; 2]>,
    },
    /// A bare expression has no targets.
    Assign {
        targets: Vec<Syntax<'a>>,
        value: Syntax<'a>,
    },
    /// The first branch whose test holds.
    Branch(Vec<(Syntax<'a>, Suite<'a>)>),
    Loop {
        target: Syntax<'a>,
        items: Syntax<'a>,
        body: Suite<'a>,
    },
    Try {
        body: Suite<'a>,
        handler: Suite<'a>,
        otherwise: Suite<'a>,
        finally: Suite<'a>,
    },
    /// A function or a class, whose body is not read.
    Define(&'a str),
    /// The keyword of a statement that is an error if it is reached.
    Unsupported(&'a str),
}

impl<'a> PythonParser<'a> {
    /// Reads from the start of a line to the start of the next one that is not part of it.
    pub fn logical_line(&mut self, indentation: usize) -> Result<Suite<'a>> {
        if self.token != Token::Break(indentation) {
            return Err(self.unexpected());
        }
        self.advance()?;
        let line = self.lexer.line;
        let action = match self.word() {
            "if" => self.branches(indentation)?,
            "for" => self.for_loop(indentation)?,
            "try" => self.attempt(indentation)?,
            keyword @ ("def" | "class" | "while" | "with") => {
                self.advance()?;
                let is_definition = matches!(keyword, "def" | "class");
                let action =
                    if is_definition { Action::Define(self.name()?) } else { Action::Unsupported(keyword) };
                self.skip_until(|token| matches!(*token, Token::Break(column) if column <= indentation))?;
                action
            }
            _ => return self.simple_statements(),
        };
        Ok(vec![Clause { line, action }])
    }

    fn skip_until(&mut self, is_end: impl Fn(&Token) -> bool) -> Result<()> {
        while self.token != Token::End && !is_end(&self.token) {
            self.advance()?;
        }
        Ok(())
    }

    fn suite(&mut self, outer: usize) -> Result<Suite<'a>> {
        self.expect(":")?;
        let Token::Break(inner) = self.token else { return self.simple_statements() };
        self.allowance.descend()?;
        let mut suite = Vec::new();
        while matches!(self.token, Token::Break(column) if column > outer) {
            suite.extend(self.logical_line(inner)?);
        }
        self.allowance.ascend();
        if inner > outer { Ok(suite) } else { Err(broken("an indented block is missing")) }
    }

    /// Accepts a keyword that starts the next line and continues the statement.
    fn continues(&mut self, indentation: usize, keyword: &str) -> Result<bool> {
        let does = self.token == Token::Break(indentation)
            && self.lexer.clone().token().ok() == Some(Token::Word(keyword));
        Ok(does && self.advance().and_then(|_| self.accept(keyword))?)
    }

    fn optional_suite(&mut self, indentation: usize, keyword: &str) -> Result<Suite<'a>> {
        if self.continues(indentation, keyword)? { self.suite(indentation) } else { Ok(Vec::new()) }
    }

    fn branches(&mut self, indentation: usize) -> Result<Action<'a>> {
        self.advance()?;
        let mut branches = Vec::new();
        while branches.is_empty() || self.continues(indentation, "elif")? {
            branches.push((self.expression()?, self.suite(indentation)?));
        }
        branches.push((Syntax::Number(1.0.into()), self.optional_suite(indentation, "else")?));
        Ok(Action::Branch(branches))
    }

    fn for_loop(&mut self, indentation: usize) -> Result<Action<'a>> {
        self.advance()?;
        let target = self.expressions()?;
        self.expect("in")?;
        Ok(Action::Loop { target, items: self.expressions()?, body: self.suite(indentation)? })
    }

    fn attempt(&mut self, indentation: usize) -> Result<Action<'a>> {
        self.advance()?;
        let (body, mut handler) = (self.suite(indentation)?, None);
        while self.continues(indentation, "except")? {
            self.skip_until(|token| *token == Token::Word(":"))?;
            handler.get_or_insert(self.suite(indentation)?);
        }
        let otherwise = self.optional_suite(indentation, "else")?;
        let finally = self.optional_suite(indentation, "finally")?;
        Ok(Action::Try { body, handler: handler.unwrap_or_default(), otherwise, finally })
    }

    fn simple_statements(&mut self) -> Result<Suite<'a>> {
        let mut suite = Vec::new();
        while !matches!(self.token, Token::Break(_) | Token::End) {
            let line = self.lexer.line;
            suite.extend(self.simple_statement()?.map(|action| Clause { line, action }));
            if !matches!(self.token, Token::Break(_) | Token::End) {
                self.expect(";")?;
            }
        }
        Ok(suite)
    }

    fn simple_statement(&mut self) -> Result<Option<Action<'a>>> {
        let action = match self.word() {
            "import" | "from" => return self.import().map(Some),
            "pass" | "print" | "global" | "assert" => None,
            keyword @ ("raise" | "exec" | "del" | "break" | "continue") => Some(Action::Unsupported(keyword)),
            _ => return self.assignment().map(Some),
        };
        self.skip_until(|token| matches!(token, Token::Break(_) | Token::Word(";")))?;
        Ok(action)
    }

    fn assignment(&mut self) -> Result<Action<'a>> {
        let (mut targets, mut value) = (Vec::new(), self.expressions()?);
        if let Some((operator, _)) = self.word().strip_suffix('=').and_then(infix) {
            self.advance()?;
            targets.push(value.clone());
            value = Syntax::Operations(value.into(), vec![(operator, self.expressions()?)]);
        }
        while self.accept("=")? {
            targets.push(std::mem::replace(&mut value, self.expressions()?));
        }
        Ok(Action::Assign { targets, value })
    }

    /// A model is one flat package, so only the last part of a dotted name matters.
    fn module_name(&mut self) -> Result<Option<&'a str>> {
        let mut last = None;
        while self.accept(".")? || last.is_none() && self.word() != "import" {
            if !matches!(self.word(), "." | "import") {
                last = Some(self.name()?);
            }
        }
        Ok(last)
    }

    fn import(&mut self) -> Result<Action<'a>> {
        let from = if self.accept("from")? { self.module_name()? } else { None };
        self.expect("import")?;
        let (is_bracketed, mut names) = (self.accept("(")?, Vec::new());
        while names.is_empty() || self.accept(",")? && self.word() != ")" {
            let name =
                if self.accept("*")? { "*" } else { self.module_name()?.ok_or_else(|| self.unexpected())? };
            names.push([name, if self.accept("as")? { self.name()? } else { name }]);
        }
        if is_bracketed {
            self.expect(")")?;
        }
        Ok(Action::Import { from, names })
    }
}
