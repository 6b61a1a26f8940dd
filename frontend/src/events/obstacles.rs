//! Events that were not understood.

use super::loader::Loader;
use super::passed_over::is_passed_over;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{Form, any_name, definable, head_name, keyword_name, parts, unquote};
use crate::world::{Kind, Obstacle, theorem_kind};
use glassbox_kernel::{Symbol, Value};

impl Loader<'_> {
    /// Records an event that was not understood, so that nothing is proved from a guess at what it does.
    pub fn obstacle(&mut self, form: &Value, span: Span, cause: Diagnostic) {
        if self.filling.is_some() {
            return;
        }
        let obstacle = Obstacle {
            form: form.clone(),
            span,
            cause,
            view: self.view(),
        };
        if !self.in_library {
            let mut fault = Diagnostic::new(self.world.blame(&obstacle));
            for name in candidate_names(form) {
                fault.message = format!(
                    "{name} has no known meaning, because {}",
                    self.world.blame(&obstacle)
                );
                self.doubt(name, fault.clone(), span);
            }
        }
        if self.file.is_named {
            let mut warning = self
                .world
                .explain(obstacle.cause.clone(), self.view())
                .at(&self.world.sources, span);
            warning =
                warning.note(|| format!("so the event{} was passed over", self.world.place(span)));
            warning = self.world.trace_origin(warning, &self.origin);
            self.warn(&warning);
            // A theorem that cannot be reached must fail, and not go missing.
            let is_theorem = |part: &&Value| {
                theorem_kind(head_name(part))
                    .is_some_and(|(kind, _)| matches!(kind, Kind::Gl { .. }))
                    || (*part == form && part.elements().any(|item| keyword_name(item) == "CONCL"))
            };
            for part in parts(form).filter(is_theorem) {
                let name = part
                    .elements()
                    .nth(1)
                    .filter(|name| definable(name).is_ok())
                    .cloned();
                let name = name.unwrap_or_else(|| "UNNAMED".form());
                _ = self.claim(
                    Kind::Unreachable(warning.clone()),
                    &[name],
                    self.level,
                    self.world.span_of(part, span),
                );
            }
        }
        self.world.obstacles.push(obstacle);
    }
}

/// The names that a form may define: its first argument, and the name in each definition or template of one inside it.
fn candidate_names(form: &Value) -> Vec<Symbol> {
    fn opening(list: &Value) -> Option<(&Value, &Value)> {
        let item = |list, index| Value::elements(list).nth(index);
        match head_name(list) {
            "LIST" => Some((unquote(item(list, 1)?)?, unquote(item(list, 2)?)?)),
            "CONS" => Some((unquote(item(list, 1)?)?, unquote(item(item(list, 2)?, 1)?)?)),
            _ => Some((item(list, 0)?, item(list, 1)?)),
        }
    }
    let proves_only = |head: &str| head.contains("THM") || is_passed_over(head);
    let defines = |head: &str| {
        head.starts_with("DEF") && !head.starts_with("DEFAULT") && !head.ends_with("-FN")
    };
    let inner = parts(form)
        .filter_map(opening)
        .filter(|(head, _)| defines(any_name(head)));
    let openings = opening(form)
        .into_iter()
        .chain(inner)
        .filter(|(head, _)| !proves_only(any_name(head)));
    openings
        .filter_map(|(_, name)| definable(name).ok())
        .collect()
}
