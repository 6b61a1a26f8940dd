//! Checks statements and writes them.

use super::super::memory_file::Jumps;
use super::super::place::Place;
use super::super::scheduling::{Access, Step};
use super::syntax::{
    Action, Case, Declaration, Expression, Form, LoopHead, Select, Sign, Statement, Type, refuse,
};
use super::write_expression::{
    Reference, Stage, as_integer, ends_at_zero, only_gains_zeros, widened,
};
use super::writer::{Context, Symbol, Writer, escaped};
use crate::error::Result;
use glassbox_kernel::Map;

/// The left side of an assignment.
#[derive(Default)]
pub(super) struct Target {
    pub text: String,
    pub accesses: Vec<Access>,
    /// The condition that its address is in range.
    guard: Option<String>,
    is_slice_of_word: bool,
    /// How many bits it selects, if which ones is known only as the circuit runs.
    computed_width: Option<String>,
}

impl<'a> Writer<'a> {
    /// `signed [7:0]` and the like, after the keyword.
    pub fn type_text(&mut self, of_type: &Type) -> Result<String> {
        let mut text = String::from(if of_type.is_signed { "signed" } else { "" });
        if let Some(range) = &of_type.range {
            let [left, right] = self.range(range)?;
            text += &format!(" [{left} : {right}]");
        }
        Ok(text)
    }

    /// Declares and writes a variable of a block, a task or a function.
    pub fn local(&mut self, declaration: &'a Declaration) -> Result<()> {
        let Declaration {
            place,
            name,
            of_type,
            ..
        } = declaration;
        let what = match declaration {
            Declaration {
                direction: Some("output"),
                ..
            } => "an output argument",
            Declaration {
                addresses: Some(_), ..
            } => "a local array",
            Declaration { value: Some(_), .. } => "a local variable with an initial value",
            _ if of_type.keyword == Some("wire") => "a local wire",
            _ => "",
        };
        if !what.is_empty() {
            return Err(refuse(*place, format!("{name}, {what},")));
        }
        let mut variable = None;
        if !matches!(self.context, Context::Function | Context::Task) {
            variable = Some(self.schedule.variable(name));
        } else if declaration.direction.is_none() {
            self.locals.push((name, self.schedule.variable(name)));
        }
        let rest = self.type_text(of_type)?;
        self.declare_signal(declaration, variable)?;
        let direction = declaration.direction.unwrap_or_default();
        let keyword = if of_type.is_integer() {
            "integer"
        } else {
            "reg"
        };
        self.line(
            *place,
            format!("{direction} {keyword} {rest} {};", escaped(name)),
        );
        Ok(())
    }

    pub fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        let place = statement.place;
        match &statement.action {
            Action::Nothing => self.line(place, "begin end"),
            Action::Block {
                name,
                variables,
                body,
            } => {
                let label = name.as_ref().map(|name| format!(": {}", escaped(name)));
                self.line(place, format!("begin {}", label.unwrap_or_default()));
                self.scopes.push(Map::default());
                for variable in variables {
                    self.local(variable)?;
                }
                let first_step = self.steps.len();
                for statement in body {
                    self.statement(statement)?;
                }
                self.refuse_value_kept_between_turns(first_step, place)?;
                self.scopes.pop();
                self.line(place, "end");
            }
            Action::Assign {
                target,
                value,
                later,
            } => self.assignment(target, value, later.as_deref())?,
            Action::If(condition, branches) => {
                let condition = self.value(condition)?;
                self.line(place, format!("if ({})", condition.text));
                let then = self.branch(&branches[0])?;
                self.line(place, "else");
                let other = self.branch(&branches[1])?;
                self.steps.push(Step::Choice(vec![then, other]));
            }
            Action::Case(case) => self.case(case, place)?,
            Action::For(head, body) => self.repetition(head, body, place)?,
            Action::While(condition, body) if self.context == Context::Function => {
                let condition = self.value(condition)?;
                self.line(place, format!("while ({})", condition.text));
                self.statement(body)?;
            }
            Action::While(..) => return Err(refuse(place, "while outside a function")),
            Action::Call(task, arguments) => self.task_call(task, arguments, place)?,
            Action::Load { task, file, memory } => self.load(task, file, memory)?,
        }
        Ok(())
    }

    /// All turns of a loop share the variables of the block in hand, and Yosys gives each turn its own.
    fn refuse_value_kept_between_turns(&self, first_step: usize, place: Place) -> Result<()> {
        let mut variables = Vec::new();
        for symbol in self.scopes.last().into_iter().flat_map(Map::values) {
            if let Symbol::Signal(signal) = symbol {
                variables.extend(signal.variable);
            }
        }
        if self.counters.is_empty() || variables.is_empty() {
            return Ok(());
        }
        let steps = &self.steps[first_step..];
        match self.schedule.first_read_unwritten(steps, &variables) {
            None => Ok(()),
            Some(name) => Err(refuse(
                place,
                format!("in a loop, reading {name} before its block gives it a value"),
            )),
        }
    }

    /// Writes a statement, and returns its steps.
    fn branch(&mut self, statement: &'a Statement) -> Result<Vec<Step>> {
        let before = self.steps.len();
        self.statement(statement)?;
        Ok(self.steps.split_off(before))
    }

    fn case(&mut self, case: &'a Case, place: Place) -> Result<()> {
        let subject = self.value(&case.subject)?;
        let attributes: Vec<String> = case
            .attributes
            .iter()
            .map(|name| format!("(* {name} *) "))
            .collect();
        self.line(
            place,
            format!("{}{} ({})", attributes.concat(), case.keyword, subject.text),
        );
        let mut branches = Vec::new();
        for (labels, statement) in &case.items {
            let labels = self.joined("", labels, ":")?;
            self.line(statement.place, labels.text);
            branches.push(self.branch(statement)?);
        }
        if let Some(statement) = &case.default {
            self.line(statement.place, "default:");
            branches.push(self.branch(statement)?);
        }
        self.line(place, "endcase");
        let choice = Step::Choice(branches);
        self.steps.push(match case.default {
            Some(_) => choice,
            None => Step::Likely(vec![choice]),
        });
        Ok(())
    }

    /// Yosys gives a counter the type of each value that it gets, so each is made an integer.
    pub fn head_text(&mut self, head: &LoopHead, keyword: &str) -> Result<String> {
        let first = as_integer(&self.value(&head.first)?);
        let condition = self.value(&head.condition)?.text;
        let next = as_integer(&self.value(&head.next)?);
        let keyword = if head.declares { keyword } else { "" };
        let counter = escaped(&head.counter);
        Ok(format!(
            "for ({keyword} {counter} = {first}; {condition}; {counter} = {next})"
        ))
    }

    fn repetition(&mut self, head: &'a LoopHead, body: &'a Statement, place: Place) -> Result<()> {
        let counter = head.counter.as_str();
        self.scopes.push(Map::default());
        if head.declares {
            self.declare(counter, Symbol::Counter { is_genvar: false }, place)?;
        } else {
            let is_integer = match self.look_up(counter, place)? {
                Symbol::Signal(signal) => signal.declaration.of_type.is_integer(),
                Symbol::Result(routine) => routine.result.as_ref().is_some_and(Type::is_integer),
                _ => false,
            };
            if !is_integer {
                return Err(refuse(
                    place,
                    format!("a loop whose counter, {counter}, is not an integer,"),
                ));
            }
            let target = self.named_target(counter, &[], place)?;
            self.steps
                .extend(target.accesses.into_iter().map(Step::Write));
        }
        self.counters.push(counter);
        let text = self.head_text(head, "integer")?;
        self.line(place, text);
        let body = self.branch(body)?;
        self.steps.push(Step::Likely(body));
        self.counters.pop();
        self.scopes.pop();
        Ok(())
    }

    fn assignment(
        &mut self,
        target: &Expression,
        value: &Expression,
        later: Option<&str>,
    ) -> Result<()> {
        let place = target.place;
        let is_blocking = later.is_none();
        if !is_blocking && self.context == Context::Function {
            return Err(refuse(place, "<= in a function"));
        }
        if is_blocking && self.context == Context::Clocked {
            self.refuse_race_between_copies(target)?;
        }
        let (target, value) = self.both_sides(target, value)?;
        let operator = if is_blocking { "=" } else { "<=" };
        let assignment = format!("{} {operator} {value};", target.text);
        match target.guard {
            Some(in_range) => self.line(place, format!("begin if {in_range} {assignment} end")),
            None => self.line(place, assignment),
        }
        if self.context == Context::Initial {
            self.initialized
                .extend(target.accesses.iter().map(|access| access.variable));
        }
        let step = |access| match later {
            None => Step::Write(access),
            Some(delay) => Step::WriteLater(access, delay.into()),
        };
        self.steps.extend(target.accesses.into_iter().map(step));
        Ok(())
    }

    pub fn both_sides(
        &mut self,
        target: &Expression,
        expression: &Expression,
    ) -> Result<(Target, String)> {
        let value = self.assigned(expression)?;
        let written = self.target(target)?;
        // Yosys does not give such a value the width of its target.
        if written.is_slice_of_word && !only_gains_zeros(expression, &value) {
            return Err(refuse(
                target.place,
                "writing a signed or computed value to part of a word of an array",
            ));
        }
        // Nor does it extend the sign of one for computed bits.
        let text = match &written.computed_width {
            Some(width) if value.sign != Sign::Unsigned => widened(&value.text, width),
            _ => value.text,
        };
        Ok((written, text))
    }

    /// The schedule has one process for all that a generate loop makes, so it would not see them race.
    fn refuse_race_between_copies(&self, target: &Expression) -> Result<()> {
        match &target.form {
            Form::Concatenation(parts) => {
                for part in parts {
                    self.refuse_race_between_copies(part)?;
                }
            }
            Form::Name(name, _) => {
                if let Symbol::Signal(signal) = self.look_up(name, target.place)?
                    && signal.loops < self.generate_loops
                {
                    return Err(refuse(
                        target.place,
                        format!("writing {name} with = on a clock, in a generate loop,"),
                    ));
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub fn target(&mut self, target: &Expression) -> Result<Target> {
        let parts = match &target.form {
            Form::Name(name, selects) => return self.named_target(name, selects, target.place),
            Form::Concatenation(parts) => parts,
            _ => return Err(target.place.fault("this cannot be assigned")),
        };
        let mut texts = Vec::new();
        let mut whole = Target::default();
        for part in parts {
            let part = self.target(part)?;
            if part.guard.is_some() || part.is_slice_of_word || part.computed_width.is_some() {
                return Err(refuse(
                    target.place,
                    "a concatenation of targets with such selects",
                ));
            }
            texts.push(part.text);
            whole.accesses.extend(part.accesses);
        }
        whole.text = format!("{{{}}}", texts.join(", "));
        Ok(whole)
    }

    fn named_target(&mut self, name: &str, selects: &[Select], place: Place) -> Result<Target> {
        if self.counters.contains(&name) {
            return Err(refuse(
                place,
                format!("assigning {name} inside the loop that it counts"),
            ));
        }
        let of_type = match self.look_up(name, place)? {
            Symbol::Result(routine) => routine.result.clone().unwrap_or_default(),
            Symbol::Signal(signal) => {
                self.check_writable(signal.declaration, signal.variable.is_none(), place)?;
                signal.declaration.of_type.clone()
            }
            _ => return Err(place.fault(format!("{name} cannot be assigned"))),
        };
        let Reference {
            value,
            access,
            guard,
            is_slice_of_word,
            computed_width,
        } = self.reference(name, selects, place)?;
        let has_computed_bits = computed_width.is_some();
        if self.context == Context::Continuous && (guard.is_some() || has_computed_bits) {
            return Err(refuse(
                place,
                "a computed index in the target of a continuous assignment",
            ));
        }
        // Yosys drops a write that begins below bit 0, even its bits that are in range.
        let may_begin_below = match selects.last() {
            Some(Select::Down(..)) => true,
            Some(Select::Up(base, _)) => self.may_be_negative(base)?,
            _ => false,
        };
        if has_computed_bits && (may_begin_below || is_slice_of_word || !ends_at_zero(&of_type)) {
            return Err(refuse(
                place,
                format!("such a write to computed bits of {name}"),
            ));
        }
        Ok(Target {
            text: value.text,
            accesses: Vec::from_iter(access),
            guard: guard.map(|(in_range, _)| in_range),
            is_slice_of_word,
            computed_width,
        })
    }

    /// Tools take an index of 32 bits for signed, whatever its type.
    fn may_be_negative(&mut self, index: &Expression) -> Result<bool> {
        match &index.form {
            Form::Binary("+" | "*" | "<<", operands) => {
                Ok(self.may_be_negative(&operands[0])? || self.may_be_negative(&operands[1])?)
            }
            Form::Name(..) | Form::Integer(_) | Form::Based { .. } | Form::Concatenation(_) => {
                let value = self.value(index)?;
                Ok(value.sign != Sign::Unsigned && value.stage == Stage::Running)
            }
            _ => Ok(true),
        }
    }

    fn check_writable(
        &self,
        declaration: &Declaration,
        is_local: bool,
        place: Place,
    ) -> Result<()> {
        let name = &declaration.name;
        let is_wire = matches!(declaration.of_type.keyword, None | Some("wire"));
        if is_local {
            Ok(())
        } else if self.context == Context::Function {
            Err(refuse(
                place,
                format!("a function that writes {name}, which is not its own,"),
            ))
        } else if declaration.direction == Some("input") {
            Err(place.fault(format!("the input {name} has a second driver")))
        } else if is_wire && self.context != Context::Continuous {
            Err(place.fault(format!("{name} is a wire, so a process cannot assign it")))
        } else {
            Ok(())
        }
    }

    fn task_call(&mut self, name: &str, arguments: &[Expression], place: Place) -> Result<()> {
        let (routine, key) = match self.look_up(name, place)? {
            Symbol::Routine(routine, key) if routine.result.is_none() => (routine, key),
            _ => {
                return Err(refuse(
                    place,
                    format!("a call of {name}, which is no task,"),
                ));
            }
        };
        // A task could assign a loop's counter, or call itself.
        let is_in_process = matches!(self.context, Context::Clocked | Context::Combinational);
        if !is_in_process || !self.counters.is_empty() || self.generate_loops > 0 {
            return Err(refuse(
                place,
                "a call of a task in a loop, an initial block or a routine",
            ));
        }
        let arguments = match arguments {
            [] => String::new(),
            _ => format!(
                "({})",
                self.arguments(routine, arguments, place)?.join(", ")
            ),
        };
        self.line(place, format!("{}{arguments};", escaped(name)));
        self.steps.push(Step::Call {
            routine: key.to_string(),
            in_expression: false,
        });
        Ok(())
    }

    fn load(&mut self, task: &str, file: &Expression, memory: &str) -> Result<()> {
        let place = file.place;
        let (addresses, variable) = match self.look_up(memory, place)? {
            Symbol::Signal(signal) => (signal.declaration.addresses.as_ref(), signal.variable),
            _ => (None, None),
        };
        let variable = addresses.and(variable);
        let Some(variable) =
            variable.filter(|_| self.context == Context::Initial && self.counters.is_empty())
        else {
            return Err(refuse(
                place,
                format!("{task}, other than once into an array in an initial block,"),
            ));
        };
        // Yosys stops at the last address even if an @ follows, and goes on after one that is below the first.
        let mut bounds = addresses.iter().flat_map(|it| [&it.left, &it.right]);
        let begins_at_zero = bounds.any(|bound| bound.form == Form::Integer(0));
        if self.jumps == Jumps::Back || self.jumps == Jumps::Forward && !begins_at_zero {
            let what = "an @address that goes back, or one for an array that does not begin at 0,";
            return Err(refuse(place, what));
        }
        match &file.form {
            Form::Text(_) => {}
            Form::Name(_, selects) if selects.is_empty() => self.indirect_load = Some(place),
            _ => return Err(refuse(place, format!("{task} with a computed name"))),
        }
        let file = self.value(file)?;
        self.line(
            place,
            format!("{task}({}, {});", file.text, escaped(memory)),
        );
        self.loads.push((place, variable));
        self.steps.push(Step::Write(Access::whole(variable)));
        Ok(())
    }
}
