//! What is known while a design is written out for `read_verilog`: the names in scope, and the processes so far.

use super::super::design::Design;
use super::super::memory_file::Jumps;
use super::super::place::Place;
use super::super::scheduling::{Process, Schedule, Step, Trigger, Variable};
use super::syntax::{Declaration, Module, Parameter, Routine};
use crate::error::Result;
use glassbox_kernel::Map;

#[derive(Clone, Copy)]
pub(super) enum Symbol<'a> {
    Signal(Signal<'a>),
    Parameter(&'a Parameter),
    /// A genvar, or an integer that a loop declares.
    Counter {
        is_genvar: bool,
    },
    /// With its key in the schedule.
    Routine(&'a Routine, usize),
    /// A function's name, within it.
    Result(&'a Routine),
}

#[derive(Clone, Copy)]
pub(super) struct Signal<'a> {
    pub declaration: &'a Declaration,
    /// One that belongs to a task or a function has none.
    pub variable: Option<Variable>,
    /// How many generate loops are around its declaration.
    pub loops: usize,
}

/// What the statement in hand is part of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Continuous,
    Initial,
    Clocked,
    Combinational,
    Function,
    Task,
}

pub(super) struct Writer<'a> {
    pub design: &'a Design,
    pub modules: Map<&'a str, &'a Module>,
    /// By module and name, the declaration and the variable of each port. All instances of a module share them.
    pub ports: Map<(&'a str, &'a str), (&'a Declaration, Variable)>,
    pub text: String,
    /// Innermost last.
    pub scopes: Vec<Map<&'a str, Symbol<'a>>>,
    /// The names of the scopes in hand whose declarations hide an outer one, and have not been reached.
    pub hidden_later: Vec<&'a str>,
    pub context: Context,
    /// The counters of the loops around the statement in hand. Yosys unrolls those, so there each is a constant.
    pub counters: Vec<&'a str>,
    pub generate_loops: usize,
    /// The generate `if`s around the member in hand, each by its number and the branch.
    pub conditions: Vec<(usize, usize)>,
    /// The last number that a generate `if` or a routine got.
    pub numbered: usize,
    pub schedule: Schedule,
    /// Those of the process in hand.
    pub steps: Vec<Step>,
    /// The variables of the routine in hand, with its result and without its inputs.
    pub locals: Vec<(&'a str, Variable)>,
    /// Each `$readmem`, and its memory.
    pub loads: Vec<(Place, Variable)>,
    /// Each call in a loop, by its routine's key, and the variable that counts the loop.
    pub calls_in_loops: Vec<(Place, usize, Variable)>,
    /// The most that any memory's file does.
    pub jumps: Jumps,
    /// What initial blocks assign.
    pub initialized: Vec<Variable>,
    /// A `$readmem` whose file a parameter names.
    pub indirect_load: Option<Place>,
    pub has_absolute_path: bool,
}

/// A wire of each module. As an argument, it keeps Yosys from evaluating a call on constants.
pub(super) const RUNNING: &str = "\\$glassbox_running ";

/// A name as it is written for Yosys. Escaped, it is no keyword of any dialect.
pub(super) fn escaped(name: &str) -> String {
    format!("\\{name} ")
}

/// The name of a constant that is declared beside an array: its `first` or `last` address, or the `width` of a word.
pub(super) fn of_array(array: &str, what: &str) -> String {
    escaped(&format!("{array}$glassbox_{what}"))
}

impl<'a> Writer<'a> {
    pub fn new(design: &'a Design, modules: &'a [Module]) -> Writer<'a> {
        Writer {
            design,
            modules: modules
                .iter()
                .map(|module| (module.name.as_str(), module))
                .collect(),
            ports: Map::default(),
            text: String::new(),
            scopes: Vec::new(),
            hidden_later: Vec::new(),
            context: Context::Continuous,
            counters: Vec::new(),
            generate_loops: 0,
            conditions: Vec::new(),
            numbered: 0,
            schedule: Schedule::default(),
            steps: Vec::new(),
            locals: Vec::new(),
            loads: Vec::new(),
            calls_in_loops: Vec::new(),
            jumps: Jumps::None,
            initialized: Vec::new(),
            indirect_load: None,
            has_absolute_path: false,
        }
    }

    /// Adds a line, which Yosys takes to be at this place.
    pub fn line(&mut self, place: Place, text: impl std::fmt::Display) {
        self.text += &format!("`line {} \"{}\" 0\n{text}\n", place.line, place.file_name());
    }

    pub fn declare(&mut self, name: &'a str, symbol: Symbol<'a>, place: Place) -> Result<()> {
        let scope = self.scopes.last_mut().expect("a module has a scope");
        if scope.insert(name, symbol).is_some() {
            return Err(place.fault(format!("{name} is declared twice")));
        }
        if self.counters.contains(&name) {
            return Err(super::syntax::refuse(
                place,
                format!("a second {name} inside its own loop"),
            ));
        }
        Ok(())
    }

    pub fn declare_signal(
        &mut self,
        declaration: &'a Declaration,
        variable: Option<Variable>,
    ) -> Result<()> {
        let signal = Signal {
            declaration,
            variable,
            loops: self.generate_loops,
        };
        self.declare(&declaration.name, Symbol::Signal(signal), declaration.place)
    }

    pub fn look_up(&self, name: &str, place: Place) -> Result<Symbol<'a>> {
        // The standard means the outer declaration, and Yosys the later one.
        if self.hidden_later.contains(&name) {
            let what = format!("using {name} before a declaration that hides another {name}");
            return Err(super::syntax::refuse(place, what));
        }
        match self.scopes.iter().rev().find_map(|scope| scope.get(name)) {
            Some(symbol) => Ok(*symbol),
            None => Err(place.fault(format!(
                "{name} is not declared, and an implicit net would have one bit"
            ))),
        }
    }

    /// The variable of a signal, or of a routine's own name.
    pub fn variable_of(&self, name: &str, signal: Option<Signal>) -> Option<Variable> {
        let is_input = signal.is_some_and(|it| it.declaration.direction.is_some());
        let is_counter = matches!(
            self.look_up(name, Place::default()),
            Ok(Symbol::Counter { .. })
        );
        let local = self
            .locals
            .iter()
            .rfind(|(own, _)| *own == name && !is_input && !is_counter);
        let local = local.map(|(_, variable)| *variable);
        signal.and_then(|signal| signal.variable).or(local)
    }

    /// Makes a process of the steps so far.
    pub fn end_process(&mut self, trigger: Trigger, place: Place) {
        self.schedule.processes.push(Process {
            trigger,
            steps: std::mem::take(&mut self.steps),
            place,
            conditions: self.conditions.clone(),
        });
    }
}
