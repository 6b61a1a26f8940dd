//! Checks the members of modules and writes them.

use super::super::design::{self, Design};
use super::super::memory_file::Jumps;
use super::super::place::Place;
use super::super::scheduling::Doubts;
use super::super::scheduling::{Access, Step, Trigger};
use super::syntax::{
    Declaration, Event, Expression, Form, Generated, Item, LoopHead, Member, Module, Parameter,
    Routine, Sign, Statement, refuse,
};
use super::write_expression::as_integer;
use super::writer::{Context, RUNNING, Symbol, Writer, escaped, of_array};
use crate::error::Result;
use glassbox_kernel::Map;

/// The text for `read_verilog`. The first module is the top.
pub(super) fn design(
    modules: &[Module],
    design: &Design,
    jumps: Jumps,
) -> Result<(String, Doubts)> {
    let settable = modules[0]
        .parameters()
        .map(|parameter| parameter.name.as_str());
    design.check_parameters(&settable.collect::<Vec<_>>())?;

    let mut writer = Writer::new(design, modules);
    writer.jumps = jumps;
    for module in modules {
        writer.note_ports(module);
    }
    for module in modules {
        writer.module(module)?;
    }
    // The world outside reads the ports.
    for ((module, _), (_, variable)) in &writer.ports {
        if *module == design.top {
            writer.steps.push(Step::Read(Access::whole(*variable)));
        }
    }
    writer.end_process(Trigger::Continuous, modules[0].place);
    writer.check_loads()?;
    writer.check_calls_in_loops()?;
    let doubts = writer.schedule.check()?;
    Ok((writer.text, doubts))
}

impl<'a> Writer<'a> {
    fn note_ports(&mut self, module: &'a Module) {
        for item in &module.items {
            if let Member::Declaration(port) = &item.member
                && port.direction.is_some()
            {
                let variable = self.schedule.variable(&port.name);
                self.ports
                    .insert((&module.name, &port.name), (port, variable));
            }
        }
    }

    /// Yosys puts a counter's values into the text of its loop, and not into the functions that the loop calls.
    fn check_calls_in_loops(&self) -> Result<()> {
        for &(place, key, counter) in &self.calls_in_loops {
            let call = Step::Call {
                routine: key.to_string(),
                in_expression: true,
            };
            if let Some(name) = self.schedule.first_read_unwritten(&[call], &[counter]) {
                let what =
                    format!("a call of a function that reads {name}, the counter of this loop,");
                return Err(refuse(place, what));
            }
        }
        Ok(())
    }

    fn check_loads(&self) -> Result<()> {
        // Yosys does not keep the order between a load and other initial values.
        for (number, (place, memory)) in self.loads.iter().enumerate() {
            let is_loaded_twice = self.loads[..number]
                .iter()
                .any(|(_, other)| other == memory);
            if is_loaded_twice || self.initialized.contains(memory) {
                return Err(refuse(
                    *place,
                    "$readmem into a memory that has other initial values",
                ));
            }
        }
        // Yosys would read that file, and not a copy.
        let is_absolute = |(_, value): &(String, _)| matches!(value, design::Parameter::Text(it) if it.starts_with(b"/"));
        if let Some(place) = self.indirect_load
            && (self.has_absolute_path || self.design.parameters.iter().any(is_absolute))
        {
            return Err(
                place.fault("a parameter can name the file of a memory only by a relative path")
            );
        }
        Ok(())
    }

    fn module(&mut self, module: &'a Module) -> Result<()> {
        let ports: Vec<String> = module.ports.iter().map(|port| escaped(port)).collect();
        let attribute = if module.is_black_box {
            "(* blackbox *) "
        } else {
            ""
        };
        self.line(
            module.place,
            format!(
                "{attribute}module {}({});",
                escaped(&module.name),
                ports.join(", ")
            ),
        );
        self.line(module.place, format!("wire {RUNNING} = 1'b0;"));
        self.scope(&module.items, Some(module))?;
        self.line(module.place, "endmodule");
        Ok(())
    }

    /// The members of a module, or with none of a generate block. All are declared before any is written.
    fn scope(&mut self, items: &'a [Item], module: Option<&'a Module>) -> Result<()> {
        self.scopes.push(Map::default());
        for item in items {
            if let Some(name) = item.member.value_name()
                && self.scopes.iter().any(|scope| scope.contains_key(name))
            {
                self.hidden_later.push(name);
            }
            self.declare_member(item, module)?;
        }
        let is_top = module.is_some_and(|module| module.name == self.design.top);
        for Item { place, member } in items {
            self.context = Context::Continuous;
            self.hidden_later
                .retain(|&name| Some(name) != member.value_name());
            match member {
                Member::Declaration(declaration) => self.declaration(declaration)?,
                Member::Parameter(parameter) => self.parameter(parameter, is_top, *place)?,
                Member::Genvar(name) => self.line(*place, format!("genvar {};", escaped(name))),
                Member::Assign(target, value) => self.continuous(target, value)?,
                Member::Delayed(target) => {
                    let driven = self.target(target)?.accesses;
                    self.schedule
                        .delayed
                        .extend(driven.iter().map(|it| it.variable));
                }
                Member::Gate(kind, terminals) => self.gate(kind, terminals, *place)?,
                Member::Process(event, body) => self.process(event, body, *place)?,
                Member::Routine(routine) => self.routine(routine, *place)?,
                Member::Instance(instance) => self.instance(instance, *place)?,
                Member::If(condition, then, other) => {
                    self.generate_if(condition, then, other.as_ref(), *place)?
                }
                Member::For(head, body) => self.generate_for(head, body, *place)?,
            }
            // What is left was read by a bound or a parameter, which Yosys requires to be constant.
            self.steps.clear();
        }
        self.scopes.pop();
        Ok(())
    }

    fn declare_member(&mut self, item: &'a Item, module: Option<&'a Module>) -> Result<()> {
        match &item.member {
            Member::Declaration(declaration) => {
                let port =
                    module.and_then(|module| self.ports.get(&(&module.name, &declaration.name)));
                let variable = match port {
                    Some((_, variable)) => *variable,
                    None => self.schedule.variable(&declaration.name),
                };
                if declaration.of_type.is_delayed {
                    self.schedule.delayed.insert(variable);
                }
                self.declare_signal(declaration, Some(variable))
            }
            Member::Parameter(parameter) => {
                self.declare(&parameter.name, Symbol::Parameter(parameter), item.place)
            }
            Member::Genvar(name) => {
                self.declare(name, Symbol::Counter { is_genvar: true }, item.place)
            }
            Member::Routine(routine) => {
                self.numbered += 1;
                self.declare(
                    &routine.name,
                    Symbol::Routine(routine, self.numbered),
                    item.place,
                )
            }
            _ => Ok(()),
        }
    }

    fn declaration(&mut self, declaration: &Declaration) -> Result<()> {
        let Declaration {
            place,
            name,
            of_type,
            ..
        } = declaration;
        let direction = declaration.direction.unwrap_or_default();
        let keyword = of_type.keyword.unwrap_or("wire");
        let mut text = format!(
            "{direction} {keyword} {} {}",
            self.type_text(of_type)?,
            escaped(name)
        );
        if let Some(addresses) = &declaration.addresses {
            if declaration.direction.is_some() || declaration.value.is_some() {
                return Err(refuse(
                    *place,
                    format!("{name}, an array that is a port or has a value,"),
                ));
            }
            let [left, right] = self.range(addresses)?;
            text += &format!("[{left} : {right}]");
            self.array_constants(declaration, &left, &right)?;
        }
        self.line(*place, text + ";");

        let Some(value) = &declaration.value else {
            return Ok(());
        };
        let target = Expression {
            place: *place,
            form: Form::Name(name.clone(), Vec::new()),
        };
        if keyword == "wire" && declaration.direction.is_none() {
            return self.continuous(&target, value);
        }
        self.context = Context::Initial;
        let (target, value) = self.both_sides(&target, value)?;
        self.line(*place, format!("initial {} = {value};", target.text));
        self.steps
            .extend(target.accesses.into_iter().map(Step::Write));
        self.end_process(Trigger::Initial, *place);
        Ok(())
    }

    /// What the guards on an array's addresses refer to.
    fn array_constants(&mut self, array: &Declaration, left: &str, right: &str) -> Result<()> {
        let width = self.width(&array.of_type)?;
        let first = format!("{left} < {right} ? {left} : {right}");
        let last = format!("{left} < {right} ? {right} : {left}");
        for (what, value) in [("first", first), ("last", last), ("width", width)] {
            self.line(
                array.place,
                format!("localparam {} = {value};", of_array(&array.name, what)),
            );
        }
        Ok(())
    }

    fn parameter(&mut self, parameter: &Parameter, is_top: bool, place: Place) -> Result<()> {
        let of_type = &parameter.of_type;
        let type_text = match (of_type.keyword, &of_type.range) {
            (Some("integer"), _) => "integer".into(),
            (None, None) if of_type.is_signed => {
                return Err(refuse(place, "a signed parameter with no range"));
            }
            (Some(_), None) => self.type_text(of_type)? + " [0:0]",
            _ => self.type_text(of_type)?,
        };
        let mut value = self.parameter_value(parameter, &parameter.value)?;
        let mut settings = self.design.parameters.iter();
        if is_top && let Some((_, setting)) = settings.find(|(name, _)| *name == parameter.name) {
            value = setting.literal().replace("\"\"", "8'b0");
        }
        let keyword = if parameter.is_local {
            "localparam"
        } else {
            "parameter"
        };
        self.line(
            place,
            format!(
                "{keyword} {type_text} {} = {value};",
                escaped(&parameter.name)
            ),
        );
        Ok(())
    }

    pub fn parameter_value(
        &mut self,
        parameter: &Parameter,
        expression: &Expression,
    ) -> Result<String> {
        let value = self.value(expression)?;
        if parameter.of_type.is_integer() {
            return Ok(as_integer(&value));
        }
        // Each use of a parameter with no type counts on this.
        if parameter.of_type.is_absent() && value.sign == Sign::Narrow {
            return Err(refuse(
                expression.place,
                "a narrow signed value for a parameter with no type",
            ));
        }
        Ok(value.text)
    }

    fn continuous(&mut self, target: &Expression, value: &Expression) -> Result<()> {
        let place = target.place;
        let (target, value) = self.both_sides(target, value)?;
        self.line(place, format!("assign {} = {value};", target.text));
        self.steps
            .extend(target.accesses.into_iter().map(Step::Write));
        self.end_process(Trigger::Continuous, place);
        Ok(())
    }

    /// A gate takes the lowest bit of each input, and drives one bit.
    fn gate(&mut self, kind: &str, terminals: &[Expression], place: Place) -> Result<()> {
        let (operator, inversion) = match kind {
            "and" | "buf" => ("&", ""),
            "nand" | "not" => ("&", "!"),
            "or" => ("|", ""),
            "nor" => ("|", "!"),
            "xor" => ("^", ""),
            _ => ("^", "!"),
        };
        let mut inputs = Vec::new();
        for input in &terminals[1..] {
            inputs.push(format!("{{{}}}", self.value(input)?.text));
        }
        let output = self.target(&terminals[0])?;
        let value = format!("{inversion}(|(({}) & 1'b1))", inputs.join(operator));
        self.line(place, format!("assign {} = {value};", output.text));
        self.steps
            .extend(output.accesses.into_iter().map(Step::Write));
        self.end_process(Trigger::Continuous, place);
        Ok(())
    }

    fn process(&mut self, event: &Event, body: &'a Statement, place: Place) -> Result<()> {
        let mut head = String::from("always @*");
        self.context = Context::Combinational;
        let trigger = match event {
            Event::Star => Trigger::Star,
            Event::Comb => Trigger::Comb,
            Event::Levels(levels) => Trigger::List(self.levels(levels)?),
            Event::Initial => {
                head = "initial".into();
                self.context = Context::Initial;
                Trigger::Initial
            }
            Event::Edges(edges) => {
                let mut events = Vec::new();
                for (edge, signal) in edges {
                    events.push(format!("{edge} {}", self.value(signal)?.text));
                }
                head = format!("always @({})", events.join(" or "));
                self.context = Context::Clocked;
                let clocks = self.steps.iter().filter_map(|step| match step {
                    Step::Read(clock) => Some(clock.variable),
                    _ => None,
                });
                Trigger::Edge(clocks.collect())
            }
        };
        self.steps.clear();
        self.line(place, head);
        self.statement(body)?;
        self.end_process(trigger, place);
        Ok(())
    }

    fn levels(&mut self, levels: &[Expression]) -> Result<Vec<Access>> {
        let mut accesses = Vec::new();
        for level in levels {
            let Form::Name(name, selects) = &level.form else {
                return Err(refuse(level.place, "an expression in a list of events"));
            };
            match self.look_up(name, level.place)? {
                Symbol::Signal(signal) if selects.is_empty() => {
                    accesses.extend(signal.variable.map(Access::whole))
                }
                _ => accesses.extend(self.reference(name, selects, level.place)?.access),
            }
        }
        Ok(accesses)
    }

    fn routine(&mut self, routine: &'a Routine, place: Place) -> Result<()> {
        let Symbol::Routine(_, key) = self.look_up(&routine.name, place)? else {
            unreachable!("it was declared in this scope");
        };
        let name = escaped(&routine.name);
        self.scopes.push(Map::default());
        if let Some(result) = &routine.result {
            let keyword = if result.is_integer() { "integer" } else { "" };
            let rest = self.type_text(result)?;
            self.line(place, format!("function {keyword} {rest} {name};"));
            self.declare(&routine.name, Symbol::Result(routine), place)?;
            self.locals
                .push((&routine.name, self.schedule.variable(&routine.name)));
            self.context = Context::Function;
        } else {
            self.line(place, format!("task {name};"));
            self.context = Context::Task;
        }
        for variable in &routine.variables {
            self.local(variable)?;
        }
        if routine.must_be_inlined() {
            self.line(place, "input \\$glassbox_unused ;");
        }
        self.line(place, "begin");
        for statement in &routine.body {
            self.statement(statement)?;
        }
        self.line(
            place,
            if routine.result.is_some() {
                "end endfunction"
            } else {
                "end endtask"
            },
        );
        self.scopes.pop();
        let steps = self.outer_steps(routine, place);
        self.schedule.routines.insert(key.to_string(), steps);
        Ok(())
    }

    /// What the routine in hand does to other variables than its own. Yosys starts those at x, where a simulator has
    /// 0 or the value of the last call, and may fold a test of one away.
    fn outer_steps(&mut self, routine: &Routine, place: Place) -> Vec<Step> {
        let locals: Vec<_> = self
            .locals
            .drain(..)
            .map(|(_, variable)| variable)
            .collect();
        let steps = std::mem::take(&mut self.steps);
        match self.schedule.first_read_unwritten(&steps, &locals) {
            None => Step::without(steps, &locals),
            Some(variable) => {
                let what = format!(
                    "in {}, reading {variable} before it has a value",
                    routine.name
                );
                vec![Step::Refusal(refuse(place, what))]
            }
        }
    }

    fn generated(&mut self, block: &'a Generated, place: Place) -> Result<()> {
        let label = block
            .name
            .as_ref()
            .map(|name| format!(": {}", escaped(name)));
        self.line(place, format!("begin {}", label.unwrap_or_default()));
        self.scope(&block.items, None)?;
        self.line(place, "end");
        Ok(())
    }

    fn generate_if(
        &mut self,
        condition: &Expression,
        then: &'a Generated,
        other: Option<&'a Generated>,
        place: Place,
    ) -> Result<()> {
        let condition = self.value(condition)?;
        self.steps.clear();
        self.line(place, format!("if ({})", condition.text));
        self.numbered += 1;
        let number = self.numbered;
        self.conditions.push((number, 0));
        self.generated(then, place)?;
        self.conditions.pop();
        let Some(other) = other else {
            return Ok(());
        };
        self.line(place, "else");
        self.conditions.push((number, 1));
        match other.items[..] {
            // `else if` makes no scope, and so no part of a register's name.
            [
                Item {
                    member: Member::If(..),
                    ..
                },
            ] if !other.has_begin => self.scope(&other.items, None)?,
            _ => self.generated(other, place)?,
        }
        self.conditions.pop();
        Ok(())
    }

    fn generate_for(
        &mut self,
        head: &'a LoopHead,
        body: &'a Generated,
        place: Place,
    ) -> Result<()> {
        self.scopes.push(Map::default());
        if head.declares {
            self.declare(&head.counter, Symbol::Counter { is_genvar: true }, place)?;
        }
        let text = self.head_text(head, "genvar")?;
        self.steps.clear();
        self.line(place, text);
        self.generate_loops += 1;
        self.generated(body, place)?;
        self.generate_loops -= 1;
        self.scopes.pop();
        Ok(())
    }
}
