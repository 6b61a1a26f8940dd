//! Theorem events, as they were written.

use super::meaning::{Origin, Time};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::Span;
use crate::syntax::{Options, brief, form};
use glassbox_kernel::{Symbol, Value};
use std::sync::Arc;

/// The keywords of both `def-gl-thm` and `def-gl-param-thm`.
const GL_KEYWORDS: &str = "HYP CONCL RULE-CLASSES NO-DEFTHM TEST-SIDE-GOALS CLAUSE-PROC DO-NOT-EXPAND COV-THEORY-ADD \
    COV-HINTS COV-HINTS-POSITION HYP-HINTS RESULT-HINTS CASE-SPLIT-HINTS ABORT-INDETERMINATE ABORT-CTREX EXEC-CTREX \
    CTREX-TRANSFORM ABORT-VACUOUS CHECK-VACUOUS N-COUNTEREXAMPLES HYP-CLK CONCL-CLK OVERRIDES PARAM-BFR \
    TERM-LEVEL-COUNTEREXAMPLE-SCHEME TOP-LEVEL-TERM SHAPE-SPEC-ALIST RUN-BEFORE-CASES RUN-AFTER-CASES CASE-SPLIT-OVERRIDE \
    SPLIT-CONSES SPLIT-FNCALLS LIFT-IFSP PROF-ENABLEDP REWRITE-RULE-TABLE BRANCH-MERGE-RULES";

#[derive(Clone)]
pub(crate) enum Kind {
    /// A `rule` also takes the keywords of `def-gl-rule`.
    Gl {
        cases: bool,
        rule: bool,
    },
    /// In a `rule`, keywords may come before the formula.
    Plain {
        rule: bool,
    },
    Axiom,
    /// It stands inside an event that was not understood.
    Unreachable(Diagnostic),
}

impl Kind {
    pub fn takes_rule_keywords(&self) -> bool {
        matches!(
            self,
            Kind::Gl { rule: true, .. } | Kind::Plain { rule: true }
        )
    }
}

/// The kind of theorem that an event states, and whether it is local.
pub(crate) fn theorem_kind(event: &str) -> Option<(Kind, bool)> {
    let kind = match event {
        "DEF-GL-THM" | "DEF-GL-THMD" | "GL-THM" | "DEFTHM-USING-GL" => Kind::Gl {
            cases: false,
            rule: false,
        },
        "DEF-GL-PARAM-THM" | "DEF-GL-PARAM-THMD" | "GL-PARAM-THM" => Kind::Gl {
            cases: true,
            rule: false,
        },
        "DEF-GL-RULE" | "DEF-GL-RULED" | "DEF-GL-RULEL" | "DEF-GL-RULEDL" => Kind::Gl {
            cases: false,
            rule: true,
        },
        "DEFTHM" | "DEFTHMD" => Kind::Plain { rule: false },
        "DEFRULE" | "DEFRULED" | "DEFRULEL" | "DEFRULEDL" => Kind::Plain { rule: true },
        "DEFAXIOM" => Kind::Axiom,
        _ => return None,
    };
    Some((kind, event.ends_with('L') && event.contains("RULE")))
}

/// A theorem event as it was written.
#[derive(Clone)]
pub(crate) struct Claim {
    pub name: Symbol,
    pub kind: Kind,
    /// What follows the name.
    pub arguments: Vec<Value>,
    pub time: Time,
    pub span: Span,
    pub origin: Option<Arc<Origin>>,
    /// The claim of the same name that was in force, which this one must repeat.
    pub earlier: Option<usize>,
    pub summary_follows: bool,
    /// Whether it is an axiom, or is all that is known of a function with no body.
    pub is_constraint: bool,
}

impl Claim {
    pub fn options(&self) -> Result<Options> {
        let Kind::Gl { cases, rule } = self.kind else {
            return Options::parse(&[]);
        };
        let own = if cases {
            "COV-BINDINGS PARAM-BINDINGS PARAM-HYP"
        } else {
            "G-BINDINGS"
        };
        let of_rules = if rule {
            "SHORT LONG PARENTS DISABLEDP LOCAL"
        } else {
            ""
        };
        Options::only(
            &self.arguments,
            &[GL_KEYWORDS, own, of_rules]
                .iter()
                .flat_map(|names| names.split_whitespace())
                .collect::<Vec<_>>(),
        )
    }

    /// What ACL2 would store.
    pub fn formula(&self) -> Result<Value> {
        let formula = match &self.kind {
            Kind::Unreachable(fault) => return Err(fault.clone()),
            Kind::Gl { .. } => {
                let options = self.options()?;
                let Some(conclusion) = options.get("CONCL") else {
                    fail!("this theorem has no :CONCL")
                };
                Some(form![
                    "IMPLIES",
                    options.get("HYP").unwrap_or(&Value::T),
                    conclusion
                ])
            }
            Kind::Plain { rule: true } => {
                let formulas = Options::parse(&self.arguments)?.others;
                if let Some(extra) = formulas.get(1) {
                    return Err(second_formula(extra));
                }
                formulas.into_iter().next()
            }
            Kind::Plain { .. } | Kind::Axiom => {
                if let Some(extra) = Options::parse(self.arguments.get(1..).unwrap_or_default())?
                    .others
                    .first()
                {
                    return Err(second_formula(extra));
                }
                self.arguments.first().cloned()
            }
        };
        formula.ok_or_else(|| Diagnostic::new("this theorem has no formula"))
    }
}

fn second_formula(extra: &Value) -> Diagnostic {
    let extra = brief(extra);
    Diagnostic::new(format!("a theorem has one formula, but {extra} follows it"))
}
