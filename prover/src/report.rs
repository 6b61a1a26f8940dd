//! What became of a theorem.

use crate::cautions::Cautions;
use crate::design::Table;
use crate::ports::Activity;
use glassbox_certs::Address;
use glassbox_checker::Verified;
use glassbox_frontend::Diagnostic;
use glassbox_kernel::Halt;
use std::fmt;
use std::sync::Arc;

// The `glassbox` crate exports this type, so each method or trait that it gains becomes a promise.
/// What became of a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// The checker accepted a certificate that assumes nothing.
    Proved,
    /// The checker accepted a certificate that rests on lemmas which were not proved.
    Conditional,
    /// Concrete evaluation confirmed a counterexample.
    Refuted,
    /// The bindings or the cases were not shown to cover the hypothesis.
    Uncovered,
    /// Symbolic execution could not decide.
    Indeterminate,
    /// Nothing meets the hypothesis.
    Vacuous,
    /// A limit of time, memory or depth was reached.
    Exhausted,
    /// A plain `defthm` that a short try did not decide, or a theorem with `:test-side-goals`.
    Skipped,
    /// The theorem is ill-formed or needs a definition that is missing, or the solver or the store failed.
    Error,
    /// A design's `cover`, with a trace that reaches it.
    Reached,
    /// A design's `cover`, with a certificate that no run reaches it.
    Unreachable,
}

/// Its name in lower case, as in JSON.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Verdict::Proved => "proved",
            Verdict::Conditional => "conditional",
            Verdict::Refuted => "refuted",
            Verdict::Uncovered => "uncovered",
            Verdict::Indeterminate => "indeterminate",
            Verdict::Vacuous => "vacuous",
            Verdict::Exhausted => "exhausted",
            Verdict::Skipped => "skipped",
            Verdict::Error => "error",
            Verdict::Reached => "reached",
            Verdict::Unreachable => "unreachable",
        })
    }
}

/// Values of the variables, which concrete evaluation has confirmed.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// Each variable's name and value, as ACL2 prints them.
    pub values: Vec<(String, String)>,
    /// For people: lines with the values in decimal and hex, both sides of the `equal` that fails, and the ports of
    /// each circuit that is called.
    pub explanation: String,
    pub concrete: Vec<glassbox_kernel::Value>,
    pub activity: Activity,
}

#[derive(Clone, Debug)]
pub struct Report {
    /// The theorem's name, without its package.
    pub name: String,
    pub verdict: Verdict,
    pub seconds: f64,
    /// Present just if the verdict is proved, conditional or unreachable.
    pub certificate: Option<Address>,
    /// Whether the certificate was in the store already. It has been checked all the same.
    pub cached: bool,
    /// The names of the lemmas that the certificate assumes.
    pub assumptions: Vec<String>,
    /// For a refuted theorem, values that falsify it. For an uncovered one, none: its message has the value left out.
    pub counterexamples: Vec<Counterexample>,
    /// For people: why the verdict is what it is. It may be empty, or have several lines.
    pub message: String,
    /// For people: warnings, and the profile if one was asked for.
    pub notes: Vec<String>,
    pub cautions: Cautions,
    /// The limit or the interrupt that ended the work, if one did.
    pub halt: Option<Halt>,
    /// Whether the verdict stands even for a plain `defthm`, whose other failures are only `skipped`.
    pub is_fatal: bool,
    /// For a design, the run that refutes an assertion or reaches a cover.
    pub trace: Option<Arc<Table>>,
}

impl Report {
    pub fn new(verdict: Verdict, message: impl fmt::Display) -> Report {
        Report {
            name: String::new(),
            verdict,
            seconds: 0.0,
            certificate: None,
            cached: false,
            assumptions: Vec::new(),
            counterexamples: Vec::new(),
            message: message.to_string(),
            notes: Vec::new(),
            cautions: Cautions::default(),
            halt: None,
            is_fatal: false,
            trace: None,
        }
    }

    /// The message names the limit, and goes on with `when`.
    pub fn halted(halt: Halt, when: impl fmt::Display) -> Report {
        Report {
            halt: Some(halt),
            ..Report::new(Verdict::Exhausted, format_args!("{halt}{when}"))
        }
    }

    /// The report of a theorem whose budget was spent before its turn. After an interrupt it has reached no limit.
    pub fn not_begun(halt: Halt) -> Report {
        let mut report = Report::halted(halt, " before this theorem was begun");
        if halt == Halt::Cancelled {
            report.verdict = Verdict::Skipped;
        }
        report
    }

    /// The report of a theorem that the front end could not state.
    pub fn unstated(fault: &Diagnostic) -> Report {
        let verdict = match fault.halt {
            Some(_) => Verdict::Exhausted,
            None => Verdict::Error,
        };
        Report {
            halt: fault.halt,
            is_fatal: fault.is_fatal && fault.halt.is_none(),
            ..Report::new(verdict, fault)
        }
    }

    /// The report of a certificate that the checker has accepted.
    pub fn accepted(address: Address, verified: &Verified) -> Report {
        let mut report = Report::new(Verdict::Proved, "");
        report.certificate = Some(address);
        for assumption in verified.assumptions() {
            report.assumptions.push(assumption.name.clone());
        }
        report.assumptions.sort();
        if !report.assumptions.is_empty() {
            report.verdict = Verdict::Conditional;
            report.message = format!("it assumes {}", report.assumptions.join(", "));
        }
        report
    }
}
