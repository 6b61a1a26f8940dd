//! Parses the allowed members of a module.

use super::cursor::Cursor;
use super::preprocess::Token;
use super::syntax::{
    Action, Connection, Declaration, Event, Expression, Form, Generated, Instance, Item, Member,
    Module, Parameter, Routine, Statement, Type, refuse,
};
use crate::error::{Result, fail};
use glassbox_kernel::{Map, Set};
use std::rc::Rc;

const GATES: [&str; 8] = ["and", "nand", "or", "nor", "xor", "xnor", "buf", "not"];

/// The top module first, and then those that it may instantiate. Others, such as test benches, may hold anything.
pub(super) fn design(tokens: &[Token], top: &str) -> Result<Vec<Module>> {
    let mut cursor = Cursor {
        tokens,
        at: 0,
        depth: 0,
        instantiated: vec![top.into()],
    };
    let mut starts = cursor.starts_of_modules()?;
    if !starts.contains_key(top) {
        let mut names: Vec<String> = starts.into_keys().collect();
        names.sort();
        fail!(
            "the design has no module {top}\n  modules: {}",
            names.join(", ")
        );
    }
    let mut modules = Vec::new();
    while let Some(name) = cursor.instantiated.pop() {
        // One that is absent may lie in a generate block that is not taken. If it does not, Yosys says so.
        if let Some(start) = starts.remove(&name) {
            cursor.at = start;
            modules.push(cursor.module()?);
        }
    }
    Ok(modules)
}

/// Makes one declaration of `output y;` and `reg y;`.
fn merge(earlier: &mut Declaration, later: Declaration) -> Result<()> {
    let are_halves = earlier.direction.is_some() != later.direction.is_some()
        && earlier.of_type.keyword.is_some() != later.of_type.keyword.is_some();
    if !are_halves || earlier.of_type.range != later.of_type.range {
        return Err(refuse(
            later.place,
            format!("a second declaration of {} that differs", later.name),
        ));
    }
    earlier.direction = earlier.direction.or(later.direction);
    earlier.of_type.keyword = earlier.of_type.keyword.or(later.of_type.keyword);
    earlier.of_type.is_signed |= later.of_type.is_signed;
    earlier.addresses = earlier.addresses.take().or(later.addresses);
    earlier.value = earlier.value.take().or(later.value);
    Ok(())
}

fn merge_ports(items: Vec<Item>, ports: &[String]) -> Result<Vec<Item>> {
    let ports: Set<&String> = ports.iter().collect();
    let mut positions = Map::<String, usize>::default();
    let mut merged: Vec<Item> = Vec::new();
    for Item { place, member } in items {
        match member {
            Member::Declaration(later) if ports.contains(&later.name) => {
                if let Some(&at) = positions.get(&later.name)
                    && let Member::Declaration(earlier) = &mut merged[at].member
                {
                    merge(earlier, later)?;
                } else {
                    positions.insert(later.name.clone(), merged.len());
                    let member = Member::Declaration(later);
                    merged.push(Item { place, member });
                }
            }
            member => merged.push(Item { place, member }),
        }
    }
    Ok(merged)
}

impl Cursor<'_> {
    fn starts_of_modules(&mut self) -> Result<Map<String, usize>> {
        let mut starts = Map::default();
        while self.peek().is_some() {
            if self.take(";") {
                continue;
            }
            let start = self.at;
            self.attributes()?;
            self.expect("module")?;
            let place = self.place();
            let name = self.name()?;
            while !self.take("endmodule") {
                // It would reach into a module that is read.
                if self.sees("bind") {
                    return Err(self.unexpected());
                }
                self.next()?;
            }
            self.label()?;
            if starts.insert(name.clone(), start).is_some() {
                return Err(place.fault(format!("the module {name} is defined twice")));
            }
        }
        Ok(starts)
    }

    fn module(&mut self) -> Result<Module> {
        let is_black_box = self.attributes()?.contains(&"blackbox");
        self.expect("module")?;
        let place = self.place();
        let name = self.name()?;
        let mut items = Vec::new();
        let has_parameter_list = self.take("#");
        if has_parameter_list {
            self.expect("(")?;
            if !self.sees(")") {
                self.parameters(&mut items)?;
            }
            self.expect(")")?;
        }

        let mut ports = Vec::new();
        if self.sees("(") && (self.sees_after_next("input") || self.sees_after_next("output")) {
            for port in self.port_declarations()? {
                ports.push(port.name.clone());
                items.push(Item {
                    place: port.place,
                    member: Member::Declaration(port),
                });
            }
        } else if self.take("(") {
            self.refuse_inout()?;
            if !self.sees(")") {
                ports = self.list(Self::name)?;
            }
            self.expect(")")?;
        }
        self.expect(";")?;

        let in_head = items.len();
        while !self.take("endmodule") {
            self.item(&mut items)?;
        }
        if has_parameter_list {
            make_parameters_local(&mut items[in_head..]);
        }
        let items = merge_ports(items, &ports)?;
        Ok(Module {
            place,
            name,
            is_black_box,
            ports,
            items,
        })
    }

    fn refuse_inout(&mut self) -> Result<()> {
        let place = self.place();
        if !self.take("inout") {
            return Ok(());
        }
        self.data_type()?;
        let name = self.name()?;
        Err(place.fault(format!(
            "the port {name} is an inout; a circuit has only inputs and outputs"
        )))
    }

    /// `(input [3:0] a, b, output y)`
    fn port_declarations(&mut self) -> Result<Vec<Declaration>> {
        self.expect("(")?;
        let mut ports = Vec::new();
        let mut direction = Some("input");
        let mut of_type = Type::default();
        loop {
            self.refuse_inout()?;
            if !self.sees_name() {
                direction = self.take_any(&["input", "output"]).or(direction);
                of_type = self.data_type()?;
            }
            ports.push(self.declarator(direction, &of_type)?);
            if !self.take(",") {
                self.expect(")")?;
                return Ok(ports);
            }
        }
    }

    /// `parameter [3:0] A = 1, B = 2, localparam C = 3`
    fn parameters(&mut self, items: &mut Vec<Item>) -> Result<()> {
        let mut is_local = false;
        let mut of_type = Type::default();
        loop {
            if !self.sees_name() {
                if let Some(keyword) = self.take_any(&["parameter", "localparam"]) {
                    is_local = keyword == "localparam";
                }
                of_type = self.data_type()?;
            }
            let place = self.place();
            let name = self.name()?;
            self.expect("=")?;
            let value = self.expression()?;
            let of_type = of_type.clone();
            let member = Member::Parameter(Parameter {
                name,
                is_local,
                of_type,
                value,
            });
            items.push(Item { place, member });
            if !self.take(",") {
                return Ok(());
            }
        }
    }

    /// Adds the items that one construct makes.
    fn item(&mut self, items: &mut Vec<Item>) -> Result<()> {
        self.attributes()?;
        self.refuse_inout()?;
        let place = self.place();
        if self.take_any(&[";", "generate", "endgenerate"]).is_some() || self.skip_assertion()? {
            return Ok(());
        }
        if self.sees("parameter") || self.sees("localparam") {
            self.parameters(items)?;
            return self.expect(";");
        }
        let depth = self.depth;
        self.descend()?;
        for member in self.members()? {
            items.push(Item { place, member });
        }
        self.depth = depth;
        Ok(())
    }

    fn members(&mut self) -> Result<Vec<Member>> {
        if self.sees_type() || self.sees("input") || self.sees("output") {
            return Ok(self
                .declarations()?
                .into_iter()
                .map(Member::Declaration)
                .collect());
        }
        if let Some(event) = self.event()? {
            return Ok(vec![Member::Process(event, self.statement()?)]);
        }
        if let Some(keyword) = self.take_any(&["function", "task"]) {
            return Ok(vec![Member::Routine(self.routine(keyword)?)]);
        }
        if self.take("if") {
            let condition = self.parenthesized()?;
            let then = self.generated()?;
            let other = if self.take("else") {
                Some(self.generated()?)
            } else {
                None
            };
            return Ok(vec![Member::If(condition, then, other)]);
        }
        if self.take("for") {
            let head = self.loop_head(&["genvar"])?;
            return Ok(vec![Member::For(Box::new(head), self.generated()?)]);
        }
        let members = if self.take("genvar") {
            self.list(Self::name)?
                .into_iter()
                .map(Member::Genvar)
                .collect()
        } else if self.take("assign") {
            let delay = self.delay()?;
            delayed(&delay, self.list(Self::continuous_assignment)?)
        } else if let Some(kind) = self.take_any(&GATES) {
            let delay = self.delay()?;
            delayed(&delay, self.list(|this| this.gate(kind))?)
        } else {
            self.instances()?
        };
        self.expect(";")?;
        Ok(members)
    }

    fn continuous_assignment(&mut self) -> Result<Member> {
        if self.sees("(") {
            return Err(refuse(self.place(), "a drive strength"));
        }
        let target = self.operand()?;
        self.expect("=")?;
        Ok(Member::Assign(target, self.expression()?))
    }

    fn gate(&mut self, kind: &'static str) -> Result<Member> {
        let place = self.place();
        if self.sees_name() {
            self.name()?;
        }
        let terminals = self.arguments()?;
        if terminals.len() < 2 || (kind == "buf" || kind == "not") && terminals.len() > 2 {
            return Err(refuse(
                place,
                "a gate that has no input, or several outputs,",
            ));
        }
        Ok(Member::Gate(kind, terminals))
    }

    /// What makes a process run, if one begins here.
    fn event(&mut self) -> Result<Option<Event>> {
        match self.take_any(&["initial", "always_comb", "always", "always_ff"]) {
            None => return Ok(None),
            Some("initial") => return Ok(Some(Event::Initial)),
            Some("always_comb") => return Ok(Some(Event::Comb)),
            Some(_) => self.expect("@")?,
        }
        if self.take("*") {
            return Ok(Some(Event::Star));
        }
        self.expect("(")?;
        if self.take("*") {
            self.expect(")")?;
            return Ok(Some(Event::Star));
        }
        let mut edges = Vec::new();
        let mut levels = Vec::new();
        loop {
            match self.take_any(&["posedge", "negedge"]) {
                Some(edge) => edges.push((edge, self.operand()?)),
                None => levels.push(self.operand()?),
            }
            if self.take_any(&["or", ","]).is_none() {
                break;
            }
        }
        if !edges.is_empty() && !levels.is_empty() {
            return Err(refuse(self.place(), "a list with both edges and levels"));
        }
        self.expect(")")?;
        Ok(Some(if edges.is_empty() {
            Event::Levels(levels)
        } else {
            Event::Edges(edges)
        }))
    }

    fn routine(&mut self, keyword: &str) -> Result<Routine> {
        self.take("automatic");
        let result = if keyword == "function" {
            Some(self.data_type()?)
        } else {
            None
        };
        let name = self.name()?;
        let mut variables = Vec::new();
        if self.sees("(") && self.sees_after_next(")") {
            self.at += 2;
        } else if self.sees("(") {
            if self.sees_after_next("inout") {
                return Err(refuse(self.place(), format!("an inout argument of {name}")));
            }
            variables = self.port_declarations()?;
        }
        self.expect(";")?;
        while self.sees_type() || self.sees("input") || self.sees("output") {
            variables.extend(self.declarations()?);
        }
        let end = format!("end{keyword}");
        let mut body = Vec::new();
        while !self.sees(&end) && !self.sees("return") {
            body.push(self.statement()?);
        }
        // Only the last statement may return.
        let place = self.place();
        if self.take("return") {
            let target = Expression {
                place,
                form: Form::Name(name.clone(), Vec::new()),
            };
            let value = self.expression()?;
            self.expect(";")?;
            let action = Action::Assign {
                target,
                value,
                later: None,
            };
            body.push(Statement { place, action });
        }
        self.expect(&end)?;
        self.label()?;
        Ok(Routine {
            name,
            result,
            variables,
            body,
        })
    }

    fn generated(&mut self) -> Result<Generated> {
        let has_begin = self.take("begin");
        let mut name = None;
        let mut items = Vec::new();
        if has_begin {
            name = self.label()?;
            while !self.take("end") {
                self.item(&mut items)?;
            }
            self.label()?;
        } else {
            self.item(&mut items)?;
        }
        make_parameters_local(&mut items);
        Ok(Generated {
            name,
            has_begin,
            items,
        })
    }

    fn instances(&mut self) -> Result<Vec<Member>> {
        let module = self.name()?;
        let parameters: Rc<[Connection]> = if self.take("#") {
            self.connections()?.into()
        } else {
            Rc::new([])
        };
        self.instantiated.push(module.clone());
        self.list(|this| {
            Ok(Member::Instance(Instance {
                module: module.clone(),
                name: this.name()?,
                parameters: parameters.clone(),
                ports: this.connections()?,
            }))
        })
    }

    fn connections(&mut self) -> Result<Vec<Connection>> {
        self.expect("(")?;
        let connections = if self.sees(")") {
            Vec::new()
        } else {
            self.list(Self::connection)?
        };
        let named = connections.iter().filter(|it| it.name.is_some()).count();
        if named != 0 && named != connections.len() {
            return Err(self
                .place()
                .fault("some of these are connected by name, and some by position"));
        }
        self.expect(")")?;
        Ok(connections)
    }

    fn connection(&mut self) -> Result<Connection> {
        let mut name = None;
        if self.take(".") {
            let place = self.place();
            let port = self.name()?;
            name = Some(port.clone());
            // `.a` is short for `.a(a)`.
            if !self.take("(") {
                let value = Some(Expression {
                    place,
                    form: Form::Name(port, Vec::new()),
                });
                return Ok(Connection { name, value });
            }
        }
        let value = if self.sees(",") || self.sees(")") {
            None
        } else {
            Some(self.expression()?)
        };
        if name.is_some() {
            self.expect(")")?;
        }
        Ok(Connection { name, value })
    }
}

fn make_parameters_local(items: &mut [Item]) {
    for item in items {
        if let Member::Parameter(parameter) = &mut item.member {
            parameter.is_local = true;
        }
    }
}

/// Adds a note of what assignments or gates drive, if they have a delay.
fn delayed(delay: &str, mut members: Vec<Member>) -> Vec<Member> {
    if delay.is_empty() {
        return members;
    }
    let mut notes = Vec::new();
    for member in &members {
        match member {
            Member::Assign(target, _) => notes.push(Member::Delayed(target.clone())),
            Member::Gate(_, terminals) => {
                notes.extend(terminals.first().cloned().map(Member::Delayed))
            }
            _ => {}
        }
    }
    members.extend(notes);
    members
}
