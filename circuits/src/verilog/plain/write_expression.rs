//! Checks expressions, and writes them with all their parentheses and with a guard on each computed address.

use super::super::place::Place;
use super::super::scheduling::{Access, Part, Step};
use super::syntax::{Expression, Form, Range, Routine, Select, Sign, Type, refuse};
use super::writer::{Context, RUNNING, Signal, Symbol, Writer, escaped, of_array};
use crate::error::Result;

/// When an expression's value is known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Elaboration,
    Unrolling,
    Running,
}

pub(super) struct Value {
    pub text: String,
    pub sign: Sign,
    pub stage: Stage,
}

/// A name with its selects.
pub(super) struct Reference {
    pub value: Value,
    pub access: Option<Access>,
    /// For a word at a computed address: the condition that the address is in range, and the width that is selected.
    /// Yosys drops the bits of an address that the array does not need, and ignores its sign.
    pub guard: Option<(String, String)>,
    /// Whether it is only some bits of a word of an array.
    pub is_slice_of_word: bool,
    /// How many bits it selects of a vector or a word, if which ones is known only as the circuit runs.
    pub computed_width: Option<String>,
}

struct Selected {
    text: String,
    width: String,
    part: Part,
    stage: Stage,
}

/// Whether it has the same value in any wider context, but for zeros above.
pub(super) fn only_gains_zeros(expression: &Expression, value: &Value) -> bool {
    match &expression.form {
        Form::Integer(_) | Form::Fill('0') => true,
        Form::Based { is_known, .. } => *is_known && value.sign == Sign::Unsigned,
        Form::Name(..) | Form::Text(_) | Form::Concatenation(_) | Form::Replication(..) => {
            value.sign == Sign::Unsigned
        }
        _ => false,
    }
}

/// Whether the type's range is like `[7:0]`.
pub(super) fn ends_at_zero(of_type: &Type) -> bool {
    match &of_type.range {
        Some(range) => range.right.form == Form::Integer(0),
        None => of_type.is_integer(),
    }
}

/// The number of indices from one of these to the other.
pub(super) fn span(left: &str, right: &str) -> String {
    format!("({left} > {right} ? {left} - {right} + 1 : {right} - {left} + 1)")
}

/// As the value of an assignment to an integer.
pub(super) fn as_integer(value: &Value) -> String {
    format!("$signed(32'sd0 + {})", value.text)
}

/// As the value of an assignment to so many bits. A signed zero leaves the sign to the value.
pub(super) fn widened(value: &str, width: &str) -> String {
    format!("{{{value} | $signed({{{width} {{1'b0}}}})}}")
}

impl<'a> Writer<'a> {
    pub fn value(&mut self, expression: &Expression) -> Result<Value> {
        let place = expression.place;
        let constant = |text: &str, sign| Value {
            text: text.into(),
            sign,
            stage: Stage::Elaboration,
        };
        Ok(match &expression.form {
            Form::Integer(integer) => constant(&integer.to_string(), Sign::Wide),
            Form::Based { text, sign, .. } => constant(&format!("({text})"), *sign),
            // Yosys gives these one bit in some places. The two expressions fill any width.
            Form::Fill('0') => constant("(1'b0)", Sign::Unsigned),
            Form::Fill('1') => constant("(~1'b0)", Sign::Unsigned),
            Form::Fill(_) => {
                return Err(refuse(
                    place,
                    "an x with no size, as less than all that is assigned,",
                ));
            }
            Form::Text(text) if text == "\"\"" => constant("(8'b0)", Sign::Unsigned),
            Form::Text(text) => {
                self.has_absolute_path |= text.starts_with("\"/");
                constant(text, Sign::Unsigned)
            }
            Form::Name(name, selects) => self.read(name, selects, place)?,
            Form::Unary(operator, operand) => {
                let operand = self.value(operand)?;
                Value {
                    text: format!("({operator} {})", operand.text),
                    sign: if ["+", "-", "~"].contains(operator) {
                        operand.sign
                    } else {
                        Sign::Unsigned
                    },
                    stage: operand.stage,
                }
            }
            Form::Binary(operator, operands) => self.binary(operator, operands, place)?,
            Form::Conditional(operands) => self.conditional(operands, Self::value)?,
            Form::Concatenation(parts) => self.joined("{", parts, "}")?,
            Form::Replication(count, parts) => {
                let count = self.constant(count)?;
                self.joined(&format!("{{{count} {{"), parts, "}}")?
            }
            Form::Call(name, arguments) => self.call(name, arguments, place)?,
        })
    }

    /// The right side of an assignment. Only that may be `'x`, or a choice of it.
    pub fn assigned(&mut self, expression: &Expression) -> Result<Value> {
        match &expression.form {
            Form::Fill('x') => Ok(Value {
                text: "'x".into(),
                sign: Sign::Unsigned,
                stage: Stage::Elaboration,
            }),
            Form::Conditional(operands) => self.conditional(operands, Self::assigned),
            _ => self.value(expression),
        }
    }

    fn conditional(
        &mut self,
        [test, then, other]: &[Expression; 3],
        branch: fn(&mut Self, &Expression) -> Result<Value>,
    ) -> Result<Value> {
        let test = self.value(test)?;
        let then = branch(self, then)?;
        let other = branch(self, other)?;
        Ok(Value {
            text: format!("({} ? {} : {})", test.text, then.text, other.text),
            sign: then.sign.min(other.sign),
            stage: test.stage.max(then.stage).max(other.stage),
        })
    }

    fn binary(
        &mut self,
        operator: &str,
        [left, right]: &[Expression; 2],
        place: Place,
    ) -> Result<Value> {
        let is_power_of_two = left.form == Form::Integer(2);
        let left = self.value(left)?;
        let right = self.value(right)?;
        let stage = left.stage.max(right.stage);
        let sign = match operator {
            "**" if !is_power_of_two || right.sign == Sign::Narrow => {
                return Err(refuse(
                    place,
                    "a power that is not of 2, or whose exponent is signed,",
                ));
            }
            "<<" | ">>" | "<<<" | ">>>" | "**" => left.sign,
            "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "~^" | "^~" => {
                left.sign.min(right.sign)
            }
            _ => Sign::Unsigned,
        };
        let text = format!("({} {operator} {})", left.text, right.text);
        Ok(Value { text, sign, stage })
    }

    /// The values with commas between, as an unsigned whole.
    pub fn joined(&mut self, open: &str, parts: &[Expression], close: &str) -> Result<Value> {
        let mut texts = Vec::new();
        let mut stage = Stage::Elaboration;
        for part in parts {
            let value = self.value(part)?;
            texts.push(value.text);
            stage = stage.max(value.stage);
        }
        Ok(Value {
            text: format!("{open}{}{close}", texts.join(", ")),
            sign: Sign::Unsigned,
            stage,
        })
    }

    fn call(&mut self, name: &str, arguments: &[Expression], place: Place) -> Result<Value> {
        if name.starts_with('$') {
            let mut value = self.joined(&format!("{name}("), arguments, ")")?;
            value.sign = match name {
                "$unsigned" => Sign::Unsigned,
                "$signed" => Sign::Narrow,
                _ => Sign::Wide,
            };
            return Ok(value);
        }
        let Symbol::Routine(routine, key) = self.look_up(name, place)? else {
            return Err(refuse(
                place,
                format!("a call of {name}, which is no function or is recursive,"),
            ));
        };
        let Some(result) = &routine.result else {
            return Err(place.fault(format!("the task {name} has no value")));
        };
        let mut arguments = self.arguments(routine, arguments, place)?;
        if routine.must_be_inlined() {
            arguments.push(RUNNING.into());
        }
        for counter in &self.counters {
            if let Symbol::Signal(signal) = self.look_up(counter, place)?
                && let Some(variable) = signal.variable
            {
                self.calls_in_loops.push((place, key, variable));
            }
        }
        self.steps.push(Step::Call {
            routine: key.to_string(),
            in_expression: true,
        });
        Ok(Value {
            text: format!("{}({})", escaped(name), arguments.join(", ")),
            sign: result.sign(),
            stage: Stage::Running,
        })
    }

    /// Yosys does not give an argument the width of its input.
    pub fn arguments(
        &mut self,
        routine: &Routine,
        arguments: &[Expression],
        place: Place,
    ) -> Result<Vec<String>> {
        if routine.inputs().count() != arguments.len() {
            return Err(place.fault(format!("{} has another number of inputs", routine.name)));
        }
        let mut texts = Vec::new();
        for (input, argument) in routine.inputs().zip(arguments) {
            let value = self.value(argument)?;
            let width = self.width(&input.of_type)?;
            self.refuse_hidden_names(routine, &width, place)?;
            texts.push(widened(&value.text, &width));
        }
        Ok(texts)
    }

    /// A text from a routine's declaration must mean the same where the routine is called.
    fn refuse_hidden_names(&self, routine: &Routine, text: &str, place: Place) -> Result<()> {
        let outwards = self.scopes.iter().rev();
        let between = outwards.take_while(|scope| !scope.contains_key(routine.name.as_str()));
        let mut names = between.flat_map(|scope| scope.keys());
        match names.find(|name| text.contains(&escaped(name))) {
            None => Ok(()),
            Some(name) => Err(refuse(
                place,
                format!("a call of {}, whose {name} is hidden here,", routine.name),
            )),
        }
    }

    pub fn width(&mut self, of_type: &Type) -> Result<String> {
        Ok(match &of_type.range {
            Some(range) => {
                let [left, right] = self.range(range)?;
                span(&left, &right)
            }
            None if of_type.is_integer() => "32".into(),
            None => "1".into(),
        })
    }

    /// A bound, a width or a count. Yosys takes a narrow negative one for positive.
    pub fn constant(&mut self, expression: &Expression) -> Result<String> {
        Ok(self.index(expression)?.text)
    }

    fn index(&mut self, expression: &Expression) -> Result<Value> {
        let value = self.value(expression)?;
        if value.sign == Sign::Narrow {
            return Err(refuse(
                expression.place,
                "an index or a bound that is signed and has less than 32 bits",
            ));
        }
        Ok(value)
    }

    pub fn range(&mut self, range: &Range) -> Result<[String; 2]> {
        Ok([self.constant(&range.left)?, self.constant(&range.right)?])
    }

    fn read(&mut self, name: &str, selects: &[Select], place: Place) -> Result<Value> {
        let Reference {
            mut value,
            access,
            guard,
            ..
        } = self.reference(name, selects, place)?;
        self.steps.extend(access.map(Step::Read));
        // Yosys makes a word at a constant address that is out of range an unsigned x.
        if !selects.is_empty() && value.sign != Sign::Unsigned {
            value.text = format!("$signed({})", value.text);
        }
        // On constants, it gives a select the sign of the whole.
        if !selects.is_empty() && value.sign == Sign::Unsigned && self.context == Context::Function
        {
            value.text = format!("$unsigned({})", value.text);
        }
        if let Some((in_range, width)) = guard {
            // A signed branch leaves the sign to the other.
            value.text = format!(
                "({in_range} ? {} : $signed({{{width} {{1'bx}}}}))",
                value.text
            );
        }
        Ok(value)
    }

    fn select(&mut self, select: &Select) -> Result<Selected> {
        let (base, other) = match select {
            Select::Index(index) => (index, None),
            Select::Range(range) => (&range.left, Some(&range.right)),
            Select::Up(base, width) | Select::Down(base, width) => (base, Some(width)),
        };
        let first = self.index(base)?;
        let second = match other {
            Some(other) => self.index(other)?,
            None => Value {
                text: "1".into(),
                ..first
            },
        };
        let stage = first.stage.max(second.stage);
        let first = first.text;
        let second = second.text;
        let text = match select {
            Select::Index(_) => format!("[{first}]"),
            Select::Range(_) => format!("[{first} : {second}]"),
            Select::Up(..) => format!("[{first} +: {second}]"),
            Select::Down(..) => format!("[{first} -: {second}]"),
        };
        let part = match (select, first.parse::<i64>(), second.parse::<i64>()) {
            (Select::Index(_), Ok(index), _) => Part::Range(index, index),
            (Select::Range(_), Ok(left), Ok(right)) => {
                Part::Range(left.min(right), left.max(right))
            }
            _ if stage == Stage::Elaboration => Part::Named(text.clone()),
            _ => Part::Computed,
        };
        let width = match select {
            Select::Range(_) => span(&first, &second),
            _ => second,
        };
        Ok(Selected {
            text,
            width,
            part,
            stage,
        })
    }

    pub fn reference(&mut self, name: &str, selects: &[Select], place: Place) -> Result<Reference> {
        let mut signal = None;
        let (sign, stage, is_selectable) = match self.look_up(name, place)? {
            Symbol::Signal(found) => {
                signal = Some(found);
                let of_type = &found.declaration.of_type;
                let stage = if self.counters.contains(&name) {
                    Stage::Unrolling
                } else {
                    Stage::Running
                };
                (
                    of_type.sign(),
                    stage,
                    of_type.range.is_some() || of_type.is_integer(),
                )
            }
            Symbol::Parameter(parameter) if parameter.of_type.is_absent() => {
                (Sign::Wide, Stage::Elaboration, true)
            }
            Symbol::Parameter(parameter) => (
                parameter.of_type.sign(),
                Stage::Elaboration,
                ends_at_zero(&parameter.of_type),
            ),
            Symbol::Counter { is_genvar: true } => (Sign::Wide, Stage::Elaboration, true),
            Symbol::Counter { is_genvar: false } => (Sign::Wide, Stage::Unrolling, true),
            Symbol::Result(routine) => {
                let result = routine.result.clone().unwrap_or_default();
                (result.sign(), Stage::Running, ends_at_zero(&result))
            }
            Symbol::Routine(..) => {
                return Err(refuse(place, format!("a call of {name} with no arguments")));
            }
        };
        let mut reference = Reference {
            value: Value {
                text: escaped(name),
                sign,
                stage,
            },
            access: self.variable_of(name, signal).map(Access::whole),
            guard: None,
            is_slice_of_word: false,
            computed_width: None,
        };
        let mut selects = selects;
        if let Some(signal) = signal.filter(|signal| signal.declaration.addresses.is_some()) {
            selects = self.select_word(&mut reference, signal, selects, place)?;
        }
        match selects {
            [] => {}
            [select] if is_selectable => self.select_bits(&mut reference, select)?,
            _ => return Err(refuse(place, format!("this select of {name}"))),
        }
        // Yosys evaluates a function on constants by other code, which knows only ranges like [7:0].
        let has_other_range = signal
            .is_some_and(|it| it.variable.is_none() && !ends_at_zero(&it.declaration.of_type));
        if self.context == Context::Function && has_other_range && !selects.is_empty() {
            return Err(refuse(
                place,
                format!("in a function, a select of {name}, whose range does not end at 0,"),
            ));
        }
        Ok(reference)
    }

    /// Takes the first select as the address, and returns the others.
    fn select_word<'s>(
        &mut self,
        reference: &mut Reference,
        signal: Signal,
        selects: &'s [Select],
        place: Place,
    ) -> Result<&'s [Select]> {
        let name = &signal.declaration.name;
        let [Select::Index(address), rest @ ..] = selects else {
            return Err(refuse(
                place,
                format!("more than one word of the array {name} at once"),
            ));
        };
        reference.is_slice_of_word = !rest.is_empty();
        if reference.is_slice_of_word && !ends_at_zero(&signal.declaration.of_type) {
            return Err(refuse(
                place,
                format!("a select in a word of {name}, whose range does not end at 0,"),
            ));
        }
        let Value { text, stage, .. } = self.index(address)?;
        let part = match text.parse() {
            Ok(address) => Part::Range(address, address),
            Err(_) if stage == Stage::Elaboration => Part::Named(text.clone()),
            Err(_) => Part::Computed,
        };
        if let Some(access) = &mut reference.access {
            access.parts.push(part);
        }
        if stage < Stage::Running {
            reference.value.text += &format!("[{text}]");
            return Ok(rest);
        }
        let address = format!("$unsigned({text})");
        let first = of_array(name, "first");
        let last = of_array(name, "last");
        let in_range = format!("({address} >= {first} && {address} <= {last})");
        reference.value.text += &format!("[{address}]");
        reference.guard = Some((in_range, of_array(name, "width")));
        Ok(rest)
    }

    fn select_bits(&mut self, reference: &mut Reference, select: &Select) -> Result<()> {
        let selected = self.select(select)?;
        reference.value.text += &selected.text;
        reference.value.sign = Sign::Unsigned;
        reference.value.stage = reference.value.stage.max(selected.stage);
        if selected.stage == Stage::Running {
            reference.computed_width = Some(selected.width.clone());
        }
        if let Some((_, width)) = &mut reference.guard {
            *width = selected.width;
        }
        if let Some(access) = &mut reference.access {
            access.parts.push(selected.part);
        }
        Ok(())
    }
}
