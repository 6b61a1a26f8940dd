//! How a theorem event is recorded.

use super::loader::Loader;
use crate::diagnostic::{Result, fail};
use crate::source::{Span, legible};
use crate::syntax::{definable, head_name, opening_words, parts};
use crate::world::{Change, Claim, Kind, OmissionKind, theorem_kind};
use glassbox_kernel::Value;

impl Loader<'_> {
    pub fn claim(&mut self, kind: Kind, arguments: &[Value], span: Span) -> Result<()> {
        let [name, arguments @ ..] = arguments else {
            fail!("this theorem has no name")
        };
        if self.in_library {
            return Ok(());
        }
        if self.nesting.filling.is_some() {
            self.may_constrain();
        }
        let name = definable(name)?;
        let earlier = self.world.timeline.current().claims.get(&name).copied();
        let claim = Claim {
            name: name.clone(),
            is_constraint: self.nesting.constrains || matches!(kind, Kind::Axiom),
            kind,
            arguments: arguments.to_vec(),
            time: self.world.now(),
            span,
            origin: self.nesting.origin.clone(),
            earlier,
            summary_follows: false,
        };
        let is_attempted = self.attempts() && !matches!(claim.kind, Kind::Axiom);
        let is_redundant =
            earlier.is_some_and(|earlier| is_repeated(&self.world.claims[earlier], &claim));
        if !is_redundant {
            self.list_if_unproved(&claim);
        }
        if self.nesting.filling.is_some() {
            if self.file.is_named && earlier.is_none() {
                let message =
                    "ACL2 recorded theorems for this event, which are not attempted".into();
                self.omit(
                    OmissionKind::SkippedProof,
                    "EXPANSION".into(),
                    message,
                    span,
                );
            }
            return Ok(());
        }
        if claim.kind.takes_rule_keywords() && self.is_first_hand() {
            self.list_prepared_lemmas(arguments, span);
        }
        // A GL theorem is tried again, since its bindings may be new.
        if let Some(earlier) = earlier
            && is_redundant
            && (matches!(claim.kind, Kind::Plain { .. }) || !is_attempted)
        {
            self.change(Change::Claim(name, earlier));
            return Ok(());
        }
        let index = self.world.claims.len();
        self.world.claims.push(claim);
        if is_attempted {
            self.world.attempted.push(index);
        }
        self.change(Change::Claim(name, index));
        Ok(())
    }

    /// The lemmas that a rule prepares are not made. One that ACL2's own prover would not check must not vanish.
    fn list_prepared_lemmas(&mut self, arguments: &[Value], span: Span) {
        for part in arguments.iter().flat_map(parts) {
            let event = head_name(part);
            if matches!(event, "SKIP-PROOFS" | "DEFAXIOM") {
                self.list_unproved_event(part, span);
            }
            if let Some((Kind::Gl { .. }, _)) = theorem_kind(event)
                && self.attempts()
            {
                let message =
                    "a theorem among :PREP-LEMMAS is not attempted: put it before the rule".into();
                self.omit(
                    OmissionKind::NotUnderstood,
                    opening_words(part),
                    message,
                    span,
                );
            }
        }
    }

    pub fn list_unproved_event(&mut self, form: &Value, span: Span) {
        if !self.file.is_system || self.file.is_named {
            let message = "ACL2 is told to take it without proof".into();
            self.omit(
                OmissionKind::SkippedProof,
                opening_words(form),
                message,
                span,
            );
        }
    }

    /// Lists an axiom or a skipped proof, unless it is in a system book.
    fn list_if_unproved(&mut self, claim: &Claim) {
        if self.file.is_system && !self.file.is_named {
            return;
        }
        let (kind, message) = match claim.kind {
            Kind::Axiom => (OmissionKind::Axiom, "DEFAXIOM states it without proof"),
            _ if self.nesting.is_unproved => (
                OmissionKind::SkippedProof,
                "SKIP-PROOFS states it without proof",
            ),
            _ => return,
        };
        self.omit(kind, legible(claim.name.name()), message.into(), claim.span);
    }
}

fn is_repeated(old: &Claim, new: &Claim) -> bool {
    matches!((old.formula(), new.formula()), (Ok(old), Ok(new)) if old == new)
}
