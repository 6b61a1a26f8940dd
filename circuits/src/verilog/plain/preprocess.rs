//! The allowed directives: macros with plain arguments, conditions and includes.

use super::super::lexer::{self, Kind};
use super::super::place::Place;
use super::super::pragmas::View;
use super::super::sources::{Role, Sources};
use super::syntax::refuse;
use crate::error::Result;
use glassbox_kernel::Map;
use std::rc::Rc;

const MAX_DEPTH: usize = 100;
const MAX_TOKENS: usize = 10_000_000;

#[derive(Clone)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    /// One from a macro has the place of the macro's use.
    pub place: Place,
    /// Whether the words of SystemVerilog are keywords where it stands.
    pub is_system_verilog: bool,
    /// How many includes and macros it lies in.
    depth: usize,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }

    fn is_blank(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::LineBreak | Kind::Comment)
    }
}

#[derive(Clone, Default)]
struct Macro {
    formals: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

/// An `ifdef` that is open.
struct Condition {
    place: Place,
    is_active: bool,
    /// Whether no later branch can be taken.
    is_decided: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    sources: &'a Sources,
    view: View,
    /// The next is last.
    input: Vec<Token>,
    pushed: usize,
    macros: Map<String, Macro>,
    conditions: Vec<Condition>,
}

/// The tokens of the design's files, with no blanks and no directives.
pub(super) fn run(sources: &Sources, view: View) -> Result<Vec<Token>> {
    let mut preprocessor = Preprocessor {
        sources,
        view,
        input: Vec::new(),
        pushed: 0,
        macros: Map::default(),
        conditions: Vec::new(),
    };
    let mut output = Vec::new();
    for (file, copy) in sources.copies.iter().enumerate() {
        let start = Token {
            kind: Kind::Digits,
            text: "1".into(),
            place: Place { file, line: 1 },
            is_system_verilog: copy.role == Role::SystemVerilog,
            depth: 0,
        };
        if file == 0 {
            let body = vec![start.clone()];
            preprocessor.macros.insert(
                "SYNTHESIS".into(),
                Macro {
                    formals: None,
                    body,
                },
            );
        }
        if matches!(copy.role, Role::Verilog | Role::SystemVerilog) {
            preprocessor.open(file, &start)?;
            preprocessor.read_into(&mut output)?;
        }
    }
    Ok(output)
}

impl Preprocessor<'_> {
    fn read_into(&mut self, output: &mut Vec<Token>) -> Result<()> {
        while let Some(token) = self.input.pop() {
            if token.kind == Kind::Directive {
                self.directive(&token)?;
            } else if self.is_active() && !token.is_blank() {
                output.push(token);
            }
        }
        match self.conditions.last() {
            Some(open) => Err(open.place.fault("this `ifdef has no `endif")),
            None => Ok(()),
        }
    }

    fn is_active(&self) -> bool {
        self.conditions.iter().all(|condition| condition.is_active)
    }

    /// Puts tokens before the rest of the input, in the place of `cause`.
    fn push(&mut self, tokens: Vec<Token>, cause: &Token) -> Result<()> {
        self.pushed += tokens.len();
        if cause.depth >= MAX_DEPTH || self.pushed > MAX_TOKENS {
            return Err(cause
                .place
                .fault("macros or includes nest without end, or make too much text"));
        }
        for mut token in tokens.into_iter().rev() {
            token.depth = cause.depth + 1;
            token.is_system_verilog = cause.is_system_verilog;
            self.input.push(token);
        }
        Ok(())
    }

    fn open(&mut self, file: usize, cause: &Token) -> Result<()> {
        let copy = &self.sources.copies[file];
        if let Some(problem) = self.sources.problem(&copy.name) {
            return Err(cause.place.fault(problem));
        }
        let text = [copy.text(self.view).unwrap_or_default(), b"\n"].concat();
        let mut tokens = Vec::new();
        for token in lexer::tokens(&text) {
            tokens.push(Token {
                kind: token.kind,
                text: String::from_utf8_lossy(token.text).into(),
                place: Place {
                    file,
                    line: token.line,
                },
                ..cause.clone()
            });
        }
        self.push(tokens, cause)
    }

    /// The next token that is not blank.
    fn operand(&mut self, directive: &Token, kind: Kind) -> Result<Token> {
        while self.input.last().is_some_and(Token::is_blank) {
            self.input.pop();
        }
        match self.input.pop() {
            Some(token) if token.kind == kind => Ok(token),
            _ => Err(refuse(
                directive.place,
                format!("this form of {}", directive.text),
            )),
        }
    }

    /// A backslash at the end of a line joins the next to it.
    fn rest_of_line(&mut self) -> Vec<Token> {
        let mut line: Vec<Token> = Vec::new();
        while let Some(token) = self.input.pop() {
            if token.kind == Kind::LineBreak {
                let is_joint = |last: &mut Token| last.is("\\") || last.is("// \\");
                if line.pop_if(is_joint).is_none() {
                    break;
                }
            }
            line.push(token);
        }
        line
    }

    fn directive(&mut self, token: &Token) -> Result<()> {
        match &token.text[1..] {
            "ifdef" | "ifndef" | "elsif" | "else" | "endif" => self.condition(token)?,
            "define" if !self.is_active() => _ = self.rest_of_line(),
            _ if !self.is_active() => {}
            "define" => self.define(token)?,
            "undef" => {
                let name = self.operand(token, Kind::Word)?;
                self.macros.remove(&*name.text);
            }
            "include" => {
                let name = self.operand(token, Kind::Text)?;
                let mut copies = self.sources.copies.iter();
                match copies.position(|copy| copy.name == name.text.trim_matches('"')) {
                    Some(file) => self.open(file, token)?,
                    None => return Err(refuse(token.place, "this form of `include")),
                }
            }
            "timescale" => {
                let is_directive = |token: &Token| token.text.starts_with('`');
                let line = self.rest_of_line();
                if line
                    .iter()
                    .any(|token| is_directive(token) || token.is(";"))
                {
                    return Err(refuse(token.place, "more text on the line of `timescale"));
                }
            }
            "default_nettype" => {
                let kind = self.operand(token, Kind::Word)?;
                if !kind.is("none") && !kind.is("wire") {
                    return Err(refuse(
                        token.place,
                        format!("`default_nettype {}", kind.text),
                    ));
                }
            }
            "resetall" | "celldefine" | "endcelldefine" => {}
            _ => self.expand(token)?,
        }
        Ok(())
    }

    fn condition(&mut self, token: &Token) -> Result<()> {
        if token.is("`ifdef") || token.is("`ifndef") {
            let name = self.operand(token, Kind::Word)?;
            let holds = self.macros.contains_key(&*name.text) == token.is("`ifdef");
            self.conditions.push(Condition {
                place: token.place,
                is_active: holds,
                is_decided: holds,
                has_else: false,
            });
            return Ok(());
        }
        let open = self
            .conditions
            .pop()
            .filter(|open| !open.has_else || token.is("`endif"));
        let Some(open) = open else {
            return Err(token
                .place
                .fault(format!("this {} has no `ifdef", token.text)));
        };
        if token.is("`endif") {
            return Ok(());
        }
        let mut holds = true;
        if token.is("`elsif") {
            let name = self.operand(token, Kind::Word)?;
            holds = self.macros.contains_key(&*name.text);
        }
        self.conditions.push(Condition {
            place: open.place,
            is_active: holds && !open.is_decided,
            is_decided: holds || open.is_decided,
            has_else: token.is("`else"),
        });
        Ok(())
    }

    fn define(&mut self, directive: &Token) -> Result<()> {
        let name = self.operand(directive, Kind::Word)?;
        let mut formals = None;
        if self.input.last().is_some_and(|token| token.is("(")) {
            let mut names = Vec::new();
            for formal in self.arguments(directive)? {
                match &formal[..] {
                    [only] if only.kind == Kind::Word => names.push(only.text.clone()),
                    _ => {
                        return Err(refuse(
                            directive.place,
                            "a macro whose arguments are not plain names",
                        ));
                    }
                }
            }
            formals = Some(names);
        }
        let body = self.rest_of_line();
        self.macros
            .insert(name.text.to_string(), Macro { formals, body });
        Ok(())
    }

    /// What stands between the next parentheses, split at the commas that are in no further brackets.
    fn arguments(&mut self, directive: &Token) -> Result<Vec<Vec<Token>>> {
        if !self.operand(directive, Kind::Symbol)?.is("(") {
            return Err(directive
                .place
                .fault(format!("{} needs arguments", directive.text)));
        }
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut depth = 0;
        while let Some(token) = self.input.pop() {
            match &*token.text {
                "," | ")" if depth == 0 => {
                    arguments.push(std::mem::take(&mut argument));
                    if token.is(")") {
                        return Ok(arguments);
                    }
                    continue;
                }
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
            if !token.is_blank() {
                argument.push(token);
            }
        }
        Err(directive
            .place
            .fault(format!("the arguments of {} have no end", directive.text)))
    }

    fn expand(&mut self, usage: &Token) -> Result<()> {
        let Some(Macro { formals, body }) = self.macros.get(&usage.text[1..]).cloned() else {
            return Err(refuse(
                usage.place,
                format!("{}, which is not a defined macro,", usage.text),
            ));
        };
        let arguments = match formals {
            Some(_) => self.arguments(usage)?,
            None => Vec::new(),
        };
        let formals = formals.unwrap_or_default();
        if arguments.len() != formals.len() {
            return Err(usage.place.fault(format!(
                "{} takes {} argument(s)",
                usage.text,
                formals.len()
            )));
        }
        let mut expansion = Vec::new();
        for token in body {
            match formals.iter().position(|formal| *formal == token.text) {
                Some(at) => expansion.extend(arguments[at].iter().cloned()),
                None => expansion.push(Token {
                    place: usage.place,
                    ..token
                }),
            }
            if expansion.len() > MAX_TOKENS {
                break;
            }
        }
        self.push(expansion, usage)
    }
}
