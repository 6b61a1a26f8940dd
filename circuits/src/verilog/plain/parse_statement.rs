//! Parses the allowed declarations and statements.

use super::cursor::Cursor;
use super::parse_expression::binary;
use super::syntax::{
    Action, Case, Declaration, Expression, Form, LoopHead, Range, Statement, Type, refuse,
};
use crate::error::Result;

/// `bit` and `int` have no x. Where their counterparts are x, the design is refused, or the x stands for any value.
const TYPES: [&str; 6] = ["wire", "reg", "logic", "bit", "integer", "int"];
/// System tasks that change no value.
const REPORTS: [&str; 16] = [
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$info",
    "$warning",
    "$error",
    "$fatal",
    "$finish",
    "$stop",
    "$fflush",
    "$dumpfile",
    "$dumpvars",
    "$displayh",
    "$displayb",
    "$fdisplay",
];
/// Each with the operator that it applies.
const UPDATES: [(&str, &str); 5] = [
    ("+=", "+"),
    ("-=", "-"),
    ("|=", "|"),
    ("&=", "&"),
    ("^=", "^"),
];

impl Cursor<'_> {
    pub fn sees_type(&self) -> bool {
        TYPES.iter().any(|keyword| self.sees(keyword))
    }

    /// A type, of which any part may be absent.
    pub fn data_type(&mut self) -> Result<Type> {
        let mut keyword = self.take_any(&TYPES);
        if keyword == Some("wire") {
            self.take("logic");
        }
        keyword = match keyword {
            Some("bit") => Some("logic"),
            Some("int") => Some("integer"),
            other => other,
        };
        let mut of_type = Type {
            keyword,
            ..Type::default()
        };
        if of_type.is_integer() {
            if !self.take("unsigned") {
                return Ok(of_type);
            }
            let bound = |index| Expression {
                place: self.place(),
                form: Form::Integer(index),
            };
            of_type.keyword = Some("logic");
            of_type.range = Some(Range {
                left: bound(31),
                right: bound(0),
            });
            return Ok(of_type);
        }
        of_type.is_signed = self.take_any(&["signed", "unsigned"]) == Some("signed");
        if self.take("[") {
            let left = self.expression()?;
            self.expect(":")?;
            let right = self.expression()?;
            self.expect("]")?;
            of_type.range = Some(Range { left, right });
        }
        Ok(of_type)
    }

    /// A name, with its addresses and its value if it has those.
    pub fn declarator(
        &mut self,
        direction: Option<&'static str>,
        of_type: &Type,
    ) -> Result<Declaration> {
        let place = self.place();
        let name = self.name()?;
        let mut addresses = None;
        if self.take("[") {
            let number = |integer| Expression {
                place,
                form: Form::Integer(integer),
            };
            let first = self.expression()?;
            addresses = Some(if self.take(":") {
                Range {
                    left: first,
                    right: self.expression()?,
                }
            } else {
                Range {
                    left: number(0),
                    right: binary("-", first, number(1)),
                }
            });
            self.expect("]")?;
        }
        if self.sees("[") {
            return Err(refuse(place, "an array of several dimensions"));
        }
        let value = if self.take("=") {
            Some(self.expression()?)
        } else {
            None
        };
        Ok(Declaration {
            place,
            direction,
            of_type: of_type.clone(),
            name,
            addresses,
            value,
        })
    }

    /// From the direction or the type to the semicolon.
    pub fn declarations(&mut self) -> Result<Vec<Declaration>> {
        let direction = self.take_any(&["input", "output"]);
        let of_type = self.data_type()?;
        let of_type = Type {
            is_delayed: !self.delay()?.is_empty(),
            ..of_type
        };
        let declarations = self.list(|this| this.declarator(direction, &of_type))?;
        self.expect(";")?;
        Ok(declarations)
    }

    pub fn statement(&mut self) -> Result<Statement> {
        let depth = self.depth;
        self.descend()?;
        let attributes = self.attributes()?;
        let place = self.place();
        let action = self.action(attributes)?;
        self.depth = depth;
        Ok(Statement { place, action })
    }

    fn action(&mut self, mut attributes: Vec<&'static str>) -> Result<Action> {
        // On an `if` they change nothing, since there the first branch that holds is taken by every tool.
        match self.take_any(&["unique", "unique0", "priority"]) {
            Some("unique") => attributes.extend(["full_case", "parallel_case"]),
            Some("unique0") => attributes.push("parallel_case"),
            Some(_) => attributes.push("full_case"),
            None => {}
        }
        if let Some(keyword) = self.take_any(&["case", "casez", "casex"]) {
            return Ok(Action::Case(self.case(keyword, attributes)?));
        }
        if self.take(";") || self.skip_report()? || self.skip_assertion()? {
            Ok(Action::Nothing)
        } else if self.take("begin") {
            self.block()
        } else if self.take("if") {
            self.conditional()
        } else if self.take("for") {
            let head = self.loop_head(&["int", "integer"])?;
            Ok(Action::For(Box::new(head), Box::new(self.statement()?)))
        } else if self.take("while") {
            let condition = self.parenthesized()?;
            Ok(Action::While(condition, Box::new(self.statement()?)))
        } else if let Some(task) = self.take_any(&["$readmemh", "$readmemb"]) {
            self.load(task)
        } else {
            let action = self.assignment_or_call()?;
            self.expect(";")?;
            Ok(action)
        }
    }

    fn skip_report(&mut self) -> Result<bool> {
        if self.take_any(&REPORTS).is_none() {
            return Ok(false);
        }
        if self.sees("(") {
            self.skip_parentheses()?;
        }
        self.expect(";")?;
        Ok(true)
    }

    /// Moves past an assertion that does no more than report, if one is next. It is no part of the circuit.
    pub fn skip_assertion(&mut self) -> Result<bool> {
        let start = self.at;
        if self.sees_name() && self.sees_after_next(":") {
            self.at += 2;
        }
        if self.take_any(&["assert", "assume", "cover"]).is_none() {
            self.at = start;
            return Ok(false);
        }
        self.take("property");
        self.skip_parentheses()?;
        if self.take(";") {
            return Ok(true);
        }
        self.expect("else")?;
        if self.skip_report()? {
            Ok(true)
        } else {
            Err(self.unexpected())
        }
    }

    fn block(&mut self) -> Result<Action> {
        let name = self.label()?;
        let mut variables = Vec::new();
        while self.sees_type() {
            variables.extend(self.declarations()?);
        }
        let mut body = Vec::new();
        while !self.take("end") {
            body.push(self.statement()?);
        }
        self.label()?;
        Ok(Action::Block {
            name,
            variables,
            body,
        })
    }

    fn conditional(&mut self) -> Result<Action> {
        let condition = self.parenthesized()?;
        let then = self.statement()?;
        let other = if self.take("else") {
            self.statement()?
        } else {
            Statement {
                place: then.place,
                action: Action::Nothing,
            }
        };
        Ok(Action::If(condition, Box::new([then, other])))
    }

    fn case(&mut self, keyword: &'static str, attributes: Vec<&'static str>) -> Result<Case> {
        let mut case = Case {
            attributes,
            keyword,
            subject: self.parenthesized()?,
            items: Vec::new(),
            default: None,
        };
        while !self.take("endcase") {
            if case.default.is_none() && self.take("default") {
                self.take(":");
                case.default = Some(Box::new(self.statement()?));
            } else {
                let labels = self.list(Self::expression)?;
                self.expect(":")?;
                case.items.push((labels, self.statement()?));
            }
        }
        Ok(case)
    }

    /// `keywords` are those that may declare the counter.
    pub fn loop_head(&mut self, keywords: &[&'static str]) -> Result<LoopHead> {
        self.expect("(")?;
        let declares = self.take_any(keywords).is_some();
        let counter = self.name()?;
        self.expect("=")?;
        let first = self.expression()?;
        self.expect(";")?;
        let condition = self.expression()?;
        self.expect(";")?;
        let place = self.place();
        let next = match self.assignment_or_call()? {
            Action::Assign {
                target,
                value,
                later: None,
            } if target.form == Form::Name(counter.clone(), Vec::new()) => value,
            _ => {
                return Err(refuse(
                    place,
                    "a loop whose step does not assign its counter",
                ));
            }
        };
        self.expect(")")?;
        Ok(LoopHead {
            declares,
            counter,
            first,
            condition,
            next,
        })
    }

    fn load(&mut self, task: &str) -> Result<Action> {
        self.expect("(")?;
        let file = self.expression()?;
        self.expect(",")?;
        let memory = self.name()?;
        if self.sees(",") {
            return Err(refuse(file.place, format!("{task} with addresses")));
        }
        self.expect(")")?;
        self.expect(";")?;
        let task = task.into();
        Ok(Action::Load { task, file, memory })
    }

    fn assignment_or_call(&mut self) -> Result<Action> {
        let prefix = self.take_any(&["++", "--"]);
        if !self.sees_name() && !self.sees("{") {
            return Err(self.unexpected());
        }
        let target = self.operand()?;
        let postfix = self.take_any(&["++", "--"]);
        let mut later = None;
        let update = UPDATES.iter().find(|(symbol, _)| self.sees(symbol));
        let value = if let Some(step) = prefix.or(postfix) {
            let one = Expression {
                place: target.place,
                form: Form::Integer(1),
            };
            binary(if step == "++" { "+" } else { "-" }, target.clone(), one)
        } else if let Some((symbol, operator)) = update {
            self.expect(symbol)?;
            binary(operator, target.clone(), self.expression()?)
        } else if self.take("=") {
            self.expression()?
        } else if self.take("<=") {
            later = Some(self.delay()?);
            self.expression()?
        } else {
            return match target.form {
                Form::Call(task, arguments) if self.sees(";") => Ok(Action::Call(task, arguments)),
                Form::Name(task, selects) if self.sees(";") && selects.is_empty() => {
                    Ok(Action::Call(task, Vec::new()))
                }
                _ => Err(self.unexpected()),
            };
        };
        Ok(Action::Assign {
            target,
            value,
            later,
        })
    }
}
