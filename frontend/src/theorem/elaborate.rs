//! How a claim becomes a statement with its bindings.

use super::ready::{Case, Places, Preferred, Theorem};
use super::shapes::{self, Binding};
use crate::diagnostic::{Diagnostic, Result, fail, refuse};
use crate::macros::auto_bindings::MAX_BITS;
use crate::source::Span;
use crate::syntax::{Options, brief, call, definable, head_name, items, parts, variable};
use crate::world::{
    Claim, Draft, Id, Kind, Meaning, Preference, Purpose, Time, Translator, View, World,
};
use glassbox_kernel::{Clique, Map, Node, Packages, Set, Statement, Symbol, Term, Value};
use std::sync::Arc;

/// A statement, with what is needed to link more terms to the same functions.
pub(super) struct Stated {
    pub statement: Statement,
    pub purpose: Purpose,
    spans: [Arc<[Span]>; 2],
    pub reached: Vec<(Id, Arc<Draft>)>,
}

impl World {
    pub fn elaborate(&mut self, index: usize) -> Result<Theorem> {
        let claim = self.claims[index].clone();
        self.theorem(&claim)
            .map_err(|fault| self.report(fault, &claim))
    }

    pub fn statement_of(&mut self, index: usize) -> Result<Statement> {
        let claim = self.claims[index].clone();
        Ok(self.state(&claim)?.statement)
    }

    fn report(&self, fault: Diagnostic, claim: &Claim) -> Diagnostic {
        self.trace_origin(
            self.explain(fault, View::Book(claim.time))
                .at(&self.sources, claim.span),
            &claim.origin,
        )
    }

    fn theorem(&mut self, claim: &Claim) -> Result<Theorem> {
        let stated = self.state(claim)?;
        let options = claim.options()?;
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

        let circuits = self.circuits.clone();
        let (_, closed) = self.rules_at(claim.time);
        let is_closed = |(id, _): &(Id, _)| closed.contains(&self.item(*id).name);
        let reaches_uninterpreted = reached.iter().any(is_closed);
        let mut theorem = Theorem {
            statement,
            bindings: Vec::new(),
            cases: None,
            mode,
            preferred: Vec::new(),
            settings,
            warnings: Vec::new(),
            circuits,
            reaches_uninterpreted,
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
                fault.note(|| format!("a shape may have at most {} bits", MAX_BITS))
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
            refuse!(
                "the name {} is taken by another theorem{}",
                claim.name,
                self.place(earlier.span)
            );
        }
        Ok(())
    }

    pub(super) fn state(&mut self, claim: &Claim) -> Result<Stated> {
        self.require_unchanged(claim.time)?;
        // Among the keywords, a part that could not be read is the cause of whatever else seems wrong.
        for argument in claim
            .arguments
            .iter()
            .filter(|argument| argument.pair().is_none())
        {
            self.require_readable(argument)?;
        }
        let mut hypotheses = Vec::new();
        let mut conclusion = claim.formula()?;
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
        let mut purpose = Purpose::Logic;
        let mut interns = false;
        let mut link = |world: &mut World, purpose| -> Result<[Term; 2]> {
            Ok([
                world.link_term(&drafts[0].term, 0..0, purpose, &mut interns)?,
                world.link_term(&drafts[1].term, 0..0, purpose, &mut interns)?,
            ])
        };
        let mut terms = link(self, purpose)?;
        let reached = self.reached(&drafts)?;
        let mut names = Set::default();
        for (id, _) in &reached {
            self.require_logical(*id, claim.time)?;
            names.insert(self.item(*id).name.clone());
        }
        if names.len() < reached.len() {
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
        let name = &item.name;
        let place = || self.place(item.span);
        let is_admitted = self.timeline.at(time).admitted.contains(&id)
            || self.admitted_by_libraries.contains(&id);
        if matches!(item.meaning, Meaning::Function { program: true, .. }) && !is_admitted {
            refuse!(
                "{name}, defined{}, is in :PROGRAM mode and has no place in a theorem",
                place()
            );
        }
        match self.own(name, View::Book(time)) {
            current if current == Some(id) || !matches!(item.view, View::Book(_)) => Ok(()),
            Some(other) if let Meaning::Refused(fault) = &self.item(other).meaning => {
                Err(fault.clone())
            }
            _ => refuse!(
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
        let span = self.span_of(term, claim.span);
        let mut cases = Vec::new();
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
            let draft = translator.draft(condition, claim.span)?;
            let label = labels.join(", ");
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
            let index = self.timeline.at(time).claims.get(&lemma).copied();
            let stated = match index.map(|index| self.claims[index].clone()) {
                Some(claim) => self
                    .state(&claim)
                    .map_err(|fault| self.report(fault, &claim)),
                None => {
                    let fault = Diagnostic::new(format!("there is no theorem {lemma}"))
                        .at(&self.sources, span);
                    Err(fault.suggest(
                        &lemma.to_string(),
                        self.claims
                            .iter()
                            .map(|claim| &claim.name)
                            .map(ToString::to_string),
                    ))
                }
            };
            let statement = match stated {
                Ok(stated) => {
                    pending.extend(
                        stated
                            .reached
                            .into_iter()
                            .map(|(id, draft)| (id, draft, stated.purpose)),
                    );
                    Ok(stated.statement)
                }
                Err(fault) => Err(fault),
            };
            let name = crate::source::legible(lemma.name());
            let index = index.and_then(|index| self.attempted.binary_search(&index).ok());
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
