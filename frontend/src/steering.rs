//! The events that steer, debug and limit proofs.

use crate::diagnostic::{Result, fail};
use crate::events::Loader;
use crate::link::Purpose;
use crate::source::Span;
use crate::syntax::{Options, brief, definable, library_name};
use crate::world::{Time, World};
use glassbox_kernel::{Symbol, Value};

/// The kind of engine that a book asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Bdd,
    Aig,
}

/// What a theorem's keywords, and the events around it, ask of the prover.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Check only that the bindings cover the hypothesis.
    pub test_side_goals: bool,
    pub counterexamples: usize,
    /// Whether to trace, and if so whether to show values.
    pub trace: Option<bool>,
    pub break_on_apply: bool,
    /// In bytes.
    pub max_memory: Option<u64>,
    pub hons_summary: bool,
    pub check_vacuity: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            test_side_goals: false,
            counterexamples: 3,
            trace: None,
            break_on_apply: false,
            max_memory: None,
            hons_summary: false,
            check_vacuity: true,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Setting {
    Mode(Mode),
    Trace(bool),
    Break,
    Untrace,
    Memory(u64),
    Preferred(Preference),
}

/// A `set-preferred-def` event.
#[derive(Clone)]
pub(crate) struct Preference {
    pub function: Symbol,
    pub lemma: Symbol,
    pub time: Time,
    pub span: Span,
}

impl Loader<'_> {
    /// Records the event if it is one of these, and says whether it was.
    pub fn steer(&mut self, head: &Value, arguments: &[Value], span: Span) -> Result<bool> {
        let setting = match (library_name(head), arguments) {
            ("GL-BDD-MODE", _) => Setting::Mode(Mode::Bdd),
            (
                "GL-AIG-MODE"
                | "GL-SATLINK-MODE"
                | "GL-AIG-BDDIFY-MODE"
                | "GL-SIMPLIFY-SATLINK-MODE",
                _,
            ) => Setting::Mode(Mode::Aig),
            ("TRACE-GL-INTERP", _) => {
                Setting::Trace(Options::only(arguments, &["SHOW-VALUES"])?.is_set("SHOW-VALUES"))
            }
            ("BREAK-ON-G-APPLY", _) => Setting::Break,
            ("UNTRACE$", _) => Setting::Untrace,
            ("SET-MAX-MEM", [bytes]) => {
                let bytes = self
                    .world
                    .evaluate(bytes, &[], self.view(), span, Purpose::Running)?;
                match bytes.as_integer().filter(|bytes| **bytes > 0.into()) {
                    Some(bytes) => Setting::Memory(u64::try_from(bytes).unwrap_or(u64::MAX)),
                    None => fail!(
                        "SET-MAX-MEM takes a positive number of bytes, not {}",
                        brief(&bytes)
                    ),
                }
            }
            ("SET-PREFERRED-DEF", [function, lemma]) => {
                let (function, lemma) = (definable(function)?, definable(lemma)?);
                Setting::Preferred(Preference {
                    function,
                    lemma,
                    time: self.world.now,
                    span,
                })
            }
            ("HONS-SUMMARY", _) => {
                if let Some(&last) = self.world.attempted.last().filter(|_| self.attempts) {
                    self.world.claims[last].summary_follows = true;
                }
                return Ok(true);
            }
            ("SET-MAX-MEM" | "SET-PREFERRED-DEF", _) => {
                fail!("{head} has the wrong number of arguments")
            }
            _ => return Ok(false),
        };
        // Including a book makes its lasting events, but runs none of its commands.
        if !self.in_library
            && (self.file.is_named || matches!(setting, Setting::Mode(_) | Setting::Preferred(_)))
        {
            let life = self.world.begin(self.level);
            self.world.settings.push((setting, life));
        }
        Ok(true)
    }
}

impl World {
    /// What is in force at a time. The latest preference comes first.
    pub fn steering(&self, time: Time) -> (Option<Mode>, Settings, Vec<Preference>) {
        let (mut mode, mut settings, mut preferences, mut untraced) =
            (None, Settings::default(), Vec::new(), false);
        for (setting, _) in self.in_force(Some(&self.settings), time) {
            match setting {
                Setting::Mode(chosen) => mode = mode.or(Some(*chosen)),
                Setting::Trace(values) if !untraced => {
                    settings.trace = settings.trace.or(Some(*values))
                }
                Setting::Break if !untraced => settings.break_on_apply = true,
                Setting::Trace(_) | Setting::Break | Setting::Untrace => untraced = true,
                Setting::Memory(bytes) => {
                    settings.max_memory = settings.max_memory.or(Some(*bytes))
                }
                Setting::Preferred(preference) => preferences.push(preference.clone()),
            }
        }
        (mode, settings, preferences)
    }
}
