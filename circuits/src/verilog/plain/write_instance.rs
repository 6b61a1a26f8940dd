//! Checks the instances of modules and writes them.

use super::super::place::Place;
use super::super::scheduling::{Access, Step, Trigger};
use super::hierarchy::EXACT_PORTS;
use super::syntax::{Connection, Form, Instance, Module, refuse};
use super::write_expression::{Stage, only_gains_zeros};
use super::writer::{Writer, escaped};
use crate::error::Result;

impl<'a> Writer<'a> {
    pub fn instance(&mut self, instance: &'a Instance, place: Place) -> Result<()> {
        let module = escaped(&instance.module);
        let name = escaped(&instance.name);
        let Some(definition) = self.modules.get(instance.module.as_str()).copied() else {
            // Yosys refuses this, unless it lies in a generate block that is not taken.
            self.line(place, format!("{module} {name}();"));
            return Ok(());
        };
        let settings = self.settings(&instance.parameters, definition, place)?;
        self.steps.clear();

        let mut connections = Vec::new();
        let mut exact = Vec::new();
        for (position, connection) in instance.ports.iter().enumerate() {
            let port = connection.name.as_ref().or(definition.ports.get(position));
            let found = port.and_then(|port| self.ports.get(&(&definition.name, port)));
            let Some(&(port, variable)) = found else {
                let port = connection
                    .name
                    .clone()
                    .unwrap_or(format!("number {}", position + 1));
                return Err(
                    place.fault(format!("the module {} has no port {port}", definition.name))
                );
            };
            let Some(outer) = &connection.value else {
                continue;
            };
            let text = if port.direction == Some("input") {
                let value = self.value(outer)?;
                let is_name = matches!(&outer.form, Form::Name(_, selects) if selects.is_empty());
                let is_number = matches!(
                    outer.form,
                    Form::Integer(_) | Form::Fill('0') | Form::Based { .. }
                );
                let is_signal = is_name && value.stage == Stage::Running;
                let may_widen = is_signal || is_number && only_gains_zeros(outer, &value);
                if !may_widen {
                    exact.push(port.name.as_str());
                }
                self.steps.push(Step::Write(Access::whole(variable)));
                value.text
            } else {
                let target = self.target(outer)?;
                self.steps.push(Step::Read(Access::whole(variable)));
                self.steps
                    .extend(target.accesses.into_iter().map(Step::Write));
                target.text
            };
            connections.push(format!(".{}({text})", escaped(&port.name)));
            self.end_process(Trigger::Continuous, outer.place);
        }
        if exact.iter().any(|port| port.contains(['"', '\\'])) {
            return Err(refuse(
                place,
                "a port with a quote or a backslash in its name",
            ));
        }
        let attribute = format!("(* {EXACT_PORTS} = \"{place} {} \" *)", exact.join(" "));
        self.line(
            place,
            format!(
                "{attribute} {module} {settings} {name}({});",
                connections.join(", ")
            ),
        );
        Ok(())
    }

    /// `#(.A(1), .B(2))`, or nothing.
    fn settings(
        &mut self,
        connections: &[Connection],
        module: &Module,
        place: Place,
    ) -> Result<String> {
        let mut settings = Vec::new();
        for (position, connection) in connections.iter().enumerate() {
            let parameter = match &connection.name {
                Some(name) => module
                    .parameters()
                    .find(|parameter| parameter.name == *name),
                None => module.parameters().nth(position),
            };
            let Some(parameter) = parameter else {
                let name = connection
                    .name
                    .clone()
                    .unwrap_or(format!("number {}", position + 1));
                return Err(place.fault(format!(
                    "the module {} has no parameter {name} that can be set",
                    module.name
                )));
            };
            let Some(value) = &connection.value else {
                continue;
            };
            // Yosys works out the value before it knows the parameter's width.
            let depends_on_width = matches!(
                value.form,
                Form::Unary(..) | Form::Binary(..) | Form::Conditional(_) | Form::Fill('1')
            );
            if depends_on_width && parameter.of_type.range.is_some() {
                return Err(refuse(
                    value.place,
                    "an operator in the value for a parameter that has a range",
                ));
            }
            let value = self.parameter_value(parameter, value)?;
            settings.push(format!(".{}({value})", escaped(&parameter.name)));
        }
        if settings.is_empty() {
            return Ok(String::new());
        }
        Ok(format!("#({})", settings.join(", ")))
    }
}
