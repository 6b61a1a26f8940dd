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
        if self.file.is_named || matches!(setting, Setting::Mode(_) | Setting::Preferred(_)) {
            self.change(Change::Steer(setting));
        }
        Ok(true)
    }
}
