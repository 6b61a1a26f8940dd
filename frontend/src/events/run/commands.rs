//! The commands for ACL2's prompt that are no events: `:u`, `:pe`, `:q` and the like.

use crate::diagnostic::{Diagnostic, Result};
use crate::events::loader::{Defaults, Loader};
use crate::reader::Reader;
use crate::source::Span;
use crate::syntax::{brief, head_name, keyword_name};
use crate::world::Snapshot;
use glassbox_kernel::Value;

/// These take one argument, and change no meaning.
const HARMLESS: [&str; 19] = [
    "ARGS",
    "COMP",
    "DOC",
    "PBT",
    "PC",
    "PCB",
    "PCB!",
    "PE",
    "PE!",
    "PF",
    "PL",
    "PR",
    "PR!",
    "PROPS",
    "SET-GUARD-CHECKING",
    "SET-IGNORE-OK",
    "SET-STATE-OK",
    "TRANS",
    "TRANS1",
];

/// The moment before a command.
pub(super) struct Checkpoint {
    snapshot: Snapshot,
    defaults: Defaults,
    names: usize,
    obstacles: usize,
}

/// The latest commands, as far back as each surely changed ACL2's world. One that does not is not counted by `:u`.
#[derive(Default)]
pub(super) struct History(Vec<Checkpoint>);

impl History {
    pub fn note(&mut self, loader: &Loader, form: &Value, before: Checkpoint) {
        let after = loader.checkpoint();
        let defines = matches!(
            head_name(form),
            "DEFUN" | "DEFUND" | "DEFCONST" | "DEFMACRO" | "MUTUAL-RECURSION"
        );
        if defines && after.names > before.names && after.obstacles == before.obstacles {
            self.0.push(before);
        } else {
            self.0.clear();
        }
    }
}

impl Loader<'_> {
    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            snapshot: self.world.timeline.snapshot(),
            defaults: self.defaults.clone(),
            names: self.world.timeline.current().names.len(),
            obstacles: self.world.obstacles.len(),
        }
    }

    /// Runs the form if it is a command, and says whether it was.
    pub(super) fn command(
        &mut self,
        form: &Value,
        span: Span,
        reader: &mut Reader,
        history: &mut History,
    ) -> Result<bool> {
        let name = match head_name(form) {
            name @ ("U" | "GOOD-BYE" | "EXIT" | "QUIT") if !self.is_own_macro(form) => name,
            _ => keyword_name(form),
        };
        // An event that was not understood may have given a keyword another meaning.
        let is_sure = self.world.timeline.current().doubts.defining.is_none();
        let cause = match name {
            "" => return Ok(false),
            "Q" | "GOOD-BYE" | "EXIT" | "QUIT" => match self.next_form(reader)? {
                None => return Ok(true),
                Some(_) => "it leaves ACL2, which does not read what follows as events".to_owned(),
            },
            "U" if is_sure && let Some(before) = history.0.pop() => {
                self.world.timeline.restore(before.snapshot);
                self.defaults = before.defaults;
                return Ok(true);
            }
            "U" => "only a new function, constant or macro just before it can be undone".to_owned(),
            "PROGRAM" | "LOGIC" if is_sure => {
                self.defaults.program = name == "PROGRAM";
                history.0.clear();
                return Ok(true);
            }
            _ if is_sure && HARMLESS.contains(&name) => {
                self.next_form(reader)?;
                history.0.clear();
                return Ok(true);
            }
            _ => format!("{} is a command for ACL2's prompt", brief(form)),
        };
        self.upheaval(form, span, Diagnostic::new(cause));
        // Its arguments are no events.
        while reader.is_before_atom_on_line() {
            self.next_form(reader)?;
        }
        Ok(true)
    }
}
