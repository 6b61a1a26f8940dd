//! The events that steer, debug and limit proofs.

use super::loader::Loader;
use crate::diagnostic::{Result, fail};
use crate::source::Span;
use crate::syntax::{Options, brief, definable, library_name};
use crate::world::{Change, Mode, Preference, Purpose, Setting};
use glassbox_kernel::Value;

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
                    time: self.world.now(),
                    span,
                })
            }
            (
                "ADD-GL-REWRITE"
                | "ADD-GL-REWRITES"
                | "ADD-GL-BRANCH-MERGE"
                | "ADD-FGL-REWRITE"
                | "ADD-FGL-REWRITES",
                _,
            ) => {
                return self.set_rules(arguments, true);
            }
            ("REMOVE-GL-REWRITE" | "REMOVE-FGL-REWRITE" | "REMOVE-FGL-REWRITES", _) => {
                return self.set_rules(arguments, false);
            }
            ("GL-SET-UNINTERPRETED", [function, value @ ..]) => {
                Setting::Uninterpreted(definable(function)?, value != [Value::NIL])
            }
            ("GL-UNSET-UNINTERPRETED", [function]) => {
                Setting::Uninterpreted(definable(function)?, false)
            }
            ("HONS-SUMMARY", _) => {
                if let Some(&last) = self.world.attempted.last().filter(|_| self.attempts()) {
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
        let is_event = matches!(
            setting,
            Setting::Mode(_) | Setting::Preferred(_) | Setting::Uninterpreted(..)
        );
        if self.file.is_named || is_event {
            self.change(Change::Steer(setting));
        }
        Ok(true)
    }

    /// A rule is given by its name, or by a rune such as `(:rewrite name)`.
    fn set_rules(&mut self, rules: &[Value], is_on: bool) -> Result<bool> {
        for rule in rules {
            let name = definable(rule.elements().nth(1).unwrap_or(rule))?;
            self.change(Change::Steer(Setting::Rule(name, is_on)));
        }
        Ok(true)
    }
}
