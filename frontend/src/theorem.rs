//! Theorems: how their events are recorded, and how one becomes a statement with its bindings.

use crate::circuit::Circuit;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::events::Loader;
use crate::link::Purpose;
use crate::shapes::{self, Binding};
use crate::source::{Position, Source, Span, locate};
use crate::steering::{Mode, Preference, Settings};
use crate::syntax::{Options, brief, call, definable, form, head_name, items, parts, variable};
use crate::translate::{Draft, Translator};
use crate::world::{Id, Meaning, Origin, Time, View, World};
use glassbox_kernel::{Clique, Function, Map, Node, Packages, Set, Statement, Symbol, Term, Value};
use std::sync::Arc;

/// The keywords of both `def-gl-thm` and `def-gl-param-thm`.
const GL_KEYWORDS: &str = "HYP CONCL RULE-CLASSES NO-DEFTHM TEST-SIDE-GOALS CLAUSE-PROC DO-NOT-EXPAND COV-THEORY-ADD \
    COV-HINTS COV-HINTS-POSITION HYP-HINTS RESULT-HINTS CASE-SPLIT-HINTS ABORT-INDETERMINATE ABORT-CTREX EXEC-CTREX \
    CTREX-TRANSFORM ABORT-VACUOUS CHECK-VACUOUS N-COUNTEREXAMPLES HYP-CLK CONCL-CLK OVERRIDES PARAM-BFR \
    TERM-LEVEL-COUNTEREXAMPLE-SCHEME TOP-LEVEL-TERM SHAPE-SPEC-ALIST RUN-BEFORE-CASES RUN-AFTER-CASES CASE-SPLIT-OVERRIDE \
    SPLIT-CONSES SPLIT-FNCALLS LIFT-IFSP PROF-ENABLEDP REWRITE-RULE-TABLE BRANCH-MERGE-RULES";

/// A theorem, ready for the prover.
#[derive(Clone)]
#[non_exhaustive]
pub struct Theorem {
    pub statement: Statement,
    /// From `:g-bindings` or `:cov-bindings`. A variable may have none.
    pub bindings: Vec<(Symbol, Binding)>,
    /// The cases of a `def-gl-param-thm`.
    pub cases: Option<Vec<Case>>,
    pub mode: Option<Mode>,
    /// The preferred definitions in force for the functions that the statement, or one of these lemmas, reaches.
    pub preferred: Vec<Preferred>,
    pub settings: Settings,
    pub warnings: Vec<Diagnostic>,
    /// The book's circuits, whether or not the statement reaches them.
    pub circuits: Vec<Arc<Circuit>>,
    places: Places,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The values of the parameters, as in `MSB = 0, LOW = 2`.
    pub label: String,
    /// `:param-hyp` with those values, over the statement's variables.
    pub condition: Term,
    pub bindings: Vec<(Symbol, Binding)>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preferred {
    pub function: Function,
    /// The lemma's name, without its package.
    pub name: String,
    pub statement: std::result::Result<Statement, Diagnostic>,
    /// The lemma's index among the book's theorems, if it is one of them.
    pub theorem: Option<usize>,
}

/// One of the terms of a theorem.
#[derive(Clone, Copy, Debug)]
pub enum Body<'a> {
    Hypothesis,
    Conclusion,
    Function(&'a Function),
}

#[derive(Clone, Default)]
struct Places {
    sources: Vec<Arc<Source>>,
    statement: [Arc<[Span]>; 2],
    functions: Map<Function, Arc<[Span]>>,
}

impl Theorem {
    /// Where a node of a term was written. Built-in functions have no place.
    pub fn position(&self, body: Body, node: u32) -> Option<Position> {
        let spans = match body {
            Body::Hypothesis => &self.places.statement[0],
            Body::Conclusion => &self.places.statement[1],
            Body::Function(function) => self.places.functions.get(function)?,
        };
        locate(&self.places.sources, *spans.get(node as usize)?)
    }
}

impl std::fmt::Debug for Theorem {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Theorem")
            .field("statement", &self.statement)
            .field("bindings", &self.bindings)
            .finish_non_exhaustive()
    }
}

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
    arguments: Vec<Value>,
    pub time: Time,
    pub span: Span,
    origin: Option<Arc<Origin>>,
    /// The claim of the same name that was in force, which this one must repeat.
    earlier: Option<usize>,
    pub summary_follows: bool,
}

impl Claim {
    fn options(&self) -> Result<Options> {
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
    fn formula(&self) -> Result<Value> {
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
                Options::parse(&self.arguments)?.others.into_iter().next()
            }
            Kind::Plain { .. } | Kind::Axiom => {
                if let Some(extra) = Options::parse(self.arguments.get(1..).unwrap_or_default())?
                    .others
                    .first()
                {
                    fail!("a theorem has one formula, but {} follows it", brief(extra));
                }
                self.arguments.first().cloned()
            }
        };
        formula.ok_or_else(|| Diagnostic::new("this theorem has no formula"))
    }
}

impl Loader<'_> {
    pub fn claim(
        &mut self,
        kind: Kind,
        arguments: &[Value],
        level: usize,
        span: Span,
    ) -> Result<()> {
        let [name, arguments @ ..] = arguments else {
            fail!("this theorem has no name")
        };
        let (name, world) = (definable(name)?, &mut *self.world);
        let (is_plain, is_attempted) = (
            matches!(kind, Kind::Plain { .. }),
            self.attempts && !matches!(kind, Kind::Axiom),
        );
        let current = world
            .in_force(world.claim_names.get(&name), world.now)
            .next()
            .copied();
        let (arguments, origin, earlier) = (
            arguments.to_vec(),
            self.origin.clone(),
            current.map(|(earlier, _)| earlier),
        );
        let claim = Claim {
            name: name.clone(),
            kind,
            arguments,
            time: world.now,
            span,
            origin,
            earlier,
            summary_follows: false,
        };
        if let Some((earlier, life)) = current
            && (is_plain || !is_attempted)
            && claim.formula().is_ok_and(|formula| {
                world.claims[earlier]
                    .formula()
                    .is_ok_and(|old| old == formula)
            })
        {
            world.prolong(life, level);
            return Ok(());
        }
        let (index, life) = (world.claims.len(), world.begin(level));
        world.attempted.extend(is_attempted.then_some(index));
        world
            .claim_names
            .entry(name)
            .or_default()
            .push((index, life));
        world.claims.push(claim);
        Ok(())
    }
}

/// A statement, with what is needed to link more terms to the same functions.
struct Stated {
    statement: Statement,
    purpose: Purpose,
    spans: [Arc<[Span]>; 2],
    reached: Vec<(Id, Arc<Draft>)>,
}

impl World {
    pub fn elaborate(&mut self, index: usize) -> Result<Theorem> {
        let claim = self.claims[index].clone();
        self.theorem(&claim)
            .map_err(|fault| self.report(fault, &claim))
    }

    fn report(&self, fault: Diagnostic, claim: &Claim) -> Diagnostic {
        self.trace_origin(
            self.explain(fault, View::Book(claim.time))
                .at(&self.sources, claim.span),
            &claim.origin,
        )
    }

    fn theorem(&mut self, claim: &Claim) -> Result<Theorem> {
        let (options, stated) = (claim.options()?, self.state(claim)?);
        self.require_repetition(claim, &stated.statement)?;
        let (mode, mut settings, preferences) = self.steering(claim.time);
        let mut value = |name: &str| {
            options
                .get(name)
                .map(|term| self.keyword_value(term, claim))
                .transpose()
        };
        settings.test_side_goals = value("TEST-SIDE-GOALS")?.is_some_and(|on| !on.is_nil());
        settings.check_vacuity =
            ![value("CHECK-VACUOUS")?, value("ABORT-VACUOUS")?].contains(&Some(Value::NIL));
        if let Some(count) = value("N-COUNTEREXAMPLES")? {
            let Some(count) = count.as_integer().and_then(|count| count.try_into().ok()) else {
                fail!(
                    ":N-COUNTEREXAMPLES must be a natural number, not {}",
                    brief(&count)
                );
            };
            settings.counterexamples = count;
        }
        let side_effects = ["RUN-BEFORE-CASES", "RUN-AFTER-CASES"]
            .into_iter()
            .filter_map(|name| options.get(name));
        settings.hons_summary = claim.summary_follows
            || side_effects
                .flat_map(parts)
                .any(|part| head_name(part) == "HONS-SUMMARY");

        let Stated {
            statement,
            purpose,
            spans,
            reached,
        } = stated;
        let places = Places {
            sources: Vec::new(),
            statement: spans,
            functions: Map::default(),
        };
        let (bindings, preferred, warnings) = Default::default();
        let circuits = self.circuits.clone();
        let mut theorem = Theorem {
            statement,
            bindings,
            cases: None,
            mode,
            preferred,
            settings,
            warnings,
            circuits,
            places,
        };
        if let Some(term) = options.get("G-BINDINGS").or(options.get("COV-BINDINGS")) {
            let value = self.keyword_value(term, claim)?;
            theorem.bindings =
                self.bindings(&value, self.span_of(term, claim.span), &mut theorem)?;
        }
        if matches!(claim.kind, Kind::Gl { cases: true, .. }) {
            theorem.cases = Some(self.cases(claim, &options, purpose, &mut theorem)?);
        }
        self.prefer(preferences, reached, purpose, &mut theorem)?;
        theorem.places.sources = self.sources.clone();
        Ok(theorem)
    }

    fn keyword_value(&mut self, term: &Value, claim: &Claim) -> Result<Value> {
        self.evaluate(
            term,
            &[],
            View::Book(claim.time),
            claim.span,
            Purpose::Running,
        )
        .map_err(|fault| match fault.halt {
            Some(glassbox_kernel::Halt::Size) => {
                fault.note(|| format!("a shape may have at most {} bits", shapes::MAX_BITS))
            }
            _ => fault,
        })
    }

    fn require_repetition(&mut self, claim: &Claim, statement: &Statement) -> Result<()> {
        let Some(earlier) = claim.earlier.map(|index| self.claims[index].clone()) else {
            return Ok(());
        };
        let formula = |world: &mut World, claim: &Claim| {
            let mut translator =
                Translator::new(world, View::Book(claim.time), statement.variables.clone());
            Ok::<_, Diagnostic>(
                translator
                    .open_draft(&claim.formula()?, claim.span)?
                    .close(&statement.variables)?
                    .term,
            )
        };
        if formula(self, &earlier).ok() != Some(formula(self, claim)?) {
            fail!(
                "the name {} is taken by another theorem{}",
                claim.name,
                self.place(earlier.span)
            );
        }
        Ok(())
    }

    fn state(&mut self, claim: &Claim) -> Result<Stated> {
        let (mut hypotheses, mut conclusion) = (Vec::new(), claim.formula()?);
        let implies = definable(&Value::symbol(b"ACL2", b"IMPLIES"))?;
        while let [Value::Symbol(head), hypothesis, rest] =
            &items(&conclusion).unwrap_or_default()[..]
            && *head == implies
            && self.own(head, View::Book(claim.time)).is_none()
            && (hypotheses.is_empty() || !matches!(claim.kind, Kind::Gl { .. }))
        {
            hypotheses.push(hypothesis.clone());
            conclusion = rest.clone();
        }
        let mut translator = Translator::new(self, View::Book(claim.time), Vec::new());
        translator.open = true;
        let hypothesis = translator.open_draft(&call("AND", &hypotheses), claim.span)?;
        let conclusion = translator.open_draft(&conclusion, claim.span)?;
        let variables = translator.variables;
        let drafts = [hypothesis.close(&variables)?, conclusion.close(&variables)?];
        // Linking comes first because it tells, with an error, the calls that led there.
        let (mut purpose, mut interns) = (Purpose::Logic, false);
        let mut link = |world: &mut World, purpose| -> Result<[Term; 2]> {
            Ok([
                world.link_term(&drafts[0].term, 0..0, purpose, &mut interns)?,
                world.link_term(&drafts[1].term, 0..0, purpose, &mut interns)?,
            ])
        };
        let mut terms = link(self, purpose)?;
        let reached = self.reached(&drafts)?;
        reached
            .iter()
            .try_for_each(|(id, _)| self.require_logical(*id, claim.time))?;
        if reached
            .iter()
            .map(|(id, _)| &self.item(*id).name)
            .collect::<Set<_>>()
            .len()
            < reached.len()
        {
            purpose = Purpose::LogicApart;
            terms = link(self, purpose)?;
        }
        let packages = if interns {
            self.packages_of(&terms)
        } else {
            Packages::default()
        };
        let [hypothesis, conclusion] = terms;
        let statement = Statement::new(variables, hypothesis, conclusion, packages)
            .map_err(|fault| Diagnostic::new(fault.0))?;
        Ok(Stated {
            statement,
            purpose,
            spans: drafts.map(|draft| draft.spans),
            reached,
        })
    }

    fn packages_of(&mut self, terms: &[Term; 2]) -> Packages {
        let bodies = Clique::reached_by(terms)
            .into_iter()
            .flat_map(|clique| clique.definitions())
            .map(|own| &own.body);
        let nodes = bodies.chain(terms).flat_map(|term| &term.0);
        self.packages.touched_by(nodes.filter_map(|node| {
            if let Node::Constant(value) = node {
                Some(value)
            } else {
                None
            }
        }))
    }

    /// A statement may reach only functions that are in the logic, and still defined, at its time.
    fn require_logical(&self, id: Id, time: Time) -> Result<()> {
        let item = self.item(id);
        let (name, place) = (&item.name, || self.place(item.span));
        if matches!(item.meaning, Meaning::Function { logical_from, .. } if logical_from > time) {
            fail!(
                "{name}, defined{}, is in :PROGRAM mode and has no place in a theorem",
                place()
            );
        }
        match self.own(name, View::Book(time)) {
            current if current == Some(id) || !matches!(item.view, View::Book(_)) => Ok(()),
            Some(other) if let Meaning::Refused(fault) = &self.item(other).meaning => {
                Err(fault.clone())
            }
            _ => fail!(
                "the definition of {name}{} was local, and is no longer in force",
                place()
            ),
        }
    }

    /// Parses bindings, and leaves out with a warning those of variables that the statement lacks.
    fn bindings(
        &self,
        value: &Value,
        span: Span,
        theorem: &mut Theorem,
    ) -> Result<Vec<(Symbol, Binding)>> {
        let variables: Set<&Symbol> = theorem.statement.variables.iter().collect();
        let all = shapes::parse_bindings(value).map_err(|fault| fault.at(&self.sources, span))?;
        let (used, unused): (Vec<_>, Vec<_>) = all
            .into_iter()
            .partition(|(name, _)| variables.contains(name));
        for (name, _) in unused.into_iter().take(10) {
            let unbound = variables
                .iter()
                .filter(|variable| used.iter().all(|(bound, _)| bound != **variable));
            let warning = Diagnostic::new(format!(
                "{name} has a binding, but does not occur in the theorem"
            ));
            if theorem
                .warnings
                .iter()
                .all(|earlier| earlier.message != warning.message)
            {
                theorem.warnings.push(
                    warning
                        .suggest(&name.to_string(), unbound.map(ToString::to_string))
                        .at(&self.sources, span),
                );
            }
        }
        Ok(used)
    }

    fn cases(
        &mut self,
        claim: &Claim,
        options: &Options,
        purpose: Purpose,
        theorem: &mut Theorem,
    ) -> Result<Vec<Case>> {
        let (Some(term), Some(condition)) =
            (options.get("PARAM-BINDINGS"), options.get("PARAM-HYP"))
        else {
            fail!("this theorem needs both :PARAM-BINDINGS and :PARAM-HYP");
        };
        let (span, mut cases) = (self.span_of(term, claim.span), Vec::new());
        for case in items(&self.keyword_value(term, claim)?)? {
            self.step()?;
            let [parameters, bindings] = &items(&case)?[..] else {
                fail!(
                    "a case is a list of parameters and a list of bindings, which {} is not",
                    brief(&case)
                );
            };
            let mut translator = Translator::new(
                self,
                View::Book(claim.time),
                theorem.statement.variables.clone(),
            );
            let mut labels = Vec::new();
            for parameter in items(parameters)? {
                let [name, value] = &items(&parameter).unwrap_or_default()[..] else {
                    fail!(
                        "a parameter is a variable and its value, which {} is not",
                        brief(&parameter)
                    );
                };
                translator.assign(variable(name)?, value.clone());
                labels.push(format!("{} = {}", brief(name), brief(value)));
            }
            let (draft, label) = (translator.draft(condition, claim.span)?, labels.join(", "));
            let condition = self.link_term(&draft.term, 0..0, purpose, &mut false)?;
            let bindings = self
                .bindings(bindings, span, theorem)
                .map_err(|fault| fault.note(|| format!("in the case {label}")))?;
            cases.push(Case {
                label,
                condition,
                bindings,
            });
        }
        Ok(cases)
    }

    /// Adds the places and the preferred definitions of the functions reached, and of those that the lemmas reach.
    fn prefer(
        &mut self,
        preferences: Vec<Preference>,
        reached: Vec<(Id, Arc<Draft>)>,
        purpose: Purpose,
        theorem: &mut Theorem,
    ) -> Result<()> {
        let mut wanted = Map::default();
        for preference in preferences {
            // An inlined function is defined here under the name of its macro.
            let stem = preference.function.name().strip_suffix(b"$INLINE");
            let stem = stem.and_then(|stem| {
                definable(&Value::symbol(preference.function.package(), stem)).ok()
            });
            let name = stem.unwrap_or_else(|| preference.function.clone());
            if let Some(id) = self.lookup(&name, View::Book(preference.time))? {
                wanted.entry(id).or_insert(preference);
            } else if self.is_undefined_function(&name) {
                let warning = self
                    .resolve("function", &name, View::Book(preference.time))
                    .err();
                let explain = |warning| {
                    self.explain(warning, View::Book(preference.time))
                        .at(&self.sources, preference.span)
                };
                theorem.warnings.extend(warning.map(explain));
            }
        }
        let mut pending: Vec<_> = reached
            .into_iter()
            .map(|(id, draft)| (id, draft, purpose))
            .collect();
        while let Some((id, draft, purpose)) = pending.pop() {
            let function = self.link(id, purpose)?.function;
            theorem
                .places
                .functions
                .insert(function.clone(), draft.spans.clone());
            let Some(Preference {
                lemma, time, span, ..
            }) = wanted.remove(&id)
            else {
                continue;
            };
            let index = self
                .in_force(self.claim_names.get(&lemma), time)
                .next()
                .map(|(index, _)| *index);
            let stated = match index.map(|index| self.claims[index].clone()) {
                Some(claim) => self
                    .state(&claim)
                    .map_err(|fault| self.report(fault, &claim)),
                None => {
                    let fault = Diagnostic::new(format!("there is no theorem {lemma}"))
                        .at(&self.sources, span);
                    Err(fault.suggest(
                        &lemma.to_string(),
                        self.claim_names.keys().map(ToString::to_string),
                    ))
                }
            };
            let statement = stated.map(
                |Stated {
                     statement,
                     purpose,
                     reached,
                     ..
                 }| {
                    pending.extend(reached.into_iter().map(|(id, draft)| (id, draft, purpose)));
                    statement
                },
            );
            let (name, index) = (
                crate::source::legible(lemma.name()),
                index.and_then(|index| self.attempted.binary_search(&index).ok()),
            );
            theorem.preferred.push(Preferred {
                function,
                name,
                statement,
                theorem: index,
            });
        }
        Ok(())
    }

    fn is_undefined_function(&self, name: &Symbol) -> bool {
        glassbox_kernel::Primitive::named(name.name()).is_none()
            && crate::macros::find(&Value::Symbol(name.clone())).is_none()
    }
}
