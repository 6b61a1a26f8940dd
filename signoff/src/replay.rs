//! Finds a valid certificate for a theorem as it reads today, or says why there is none.

use crate::auditor::Auditor;
use crate::words::{counted, name_line};
use glassbox_certs::{Address, Certificate};
use glassbox_checker::print::{definition_form, statement_form};
use glassbox_checker::{Refusal, Verified};
use glassbox_frontend::{Body, Theorem};
use glassbox_kernel::{Budget, Function, Map, Statement, Symbol};
use glassbox_prover::store::Bundle;
use glassbox_prover::{Book, Report, Verdict};
use std::path::Path;
use std::time::Instant;

/// How many changed definitions a message names.
const MOST_NAMED: usize = 20;

/// The verdict on the theorem at this position of the book. `Err` is the path of a store that does not exist.
pub fn replay(
    auditor: Result<&mut Auditor, &Path>,
    book: &Book,
    index: usize,
    budget: &Budget,
) -> Report {
    let (heading, start) = (&book.headings[index], Instant::now());
    let report = match book.elaborate(index, budget) {
        Err(fault) if heading.plain => Report::new(
            Verdict::Skipped,
            fault.to_string().lines().next().unwrap_or(""),
        ),
        Err(fault) => Report::unstated(&fault),
        Ok(theorem) => {
            let is_optional = heading.plain || theorem.settings.test_side_goals;
            let lacking = |message| {
                Report::new(
                    if is_optional {
                        Verdict::Skipped
                    } else {
                        Verdict::Error
                    },
                    message,
                )
            };
            match auditor {
                Err(path) => lacking(format!(
                    "it has no certificate: the store {} does not exist",
                    path.display()
                )),
                Ok(auditor) => {
                    let claim = Claim {
                        book,
                        name: &heading.name,
                        theorem: &theorem,
                        budget,
                    };
                    claim
                        .backing(auditor)
                        .unwrap_or_else(|| lacking(claim.excuse(auditor, is_optional)))
                }
            }
        }
    };
    Report {
        name: heading.name.clone(),
        seconds: start.elapsed().as_secs_f64(),
        ..report
    }
}

struct Claim<'a> {
    book: &'a Book,
    name: &'a str,
    theorem: &'a Theorem,
    budget: &'a Budget,
}

fn address_of(statement: &Statement) -> Address {
    Bundle::default().add_statement(statement)
}

fn functions(statement: &Statement) -> impl Iterator<Item = Function> {
    statement
        .cliques()
        .into_iter()
        .flat_map(|clique| (0..).map_while(|index| clique.function(index)))
}

impl Claim<'_> {
    /// The verdict of the best certificate that claims to be of this statement, if any does.
    fn backing(&self, auditor: &mut Auditor) -> Option<Report> {
        let statement = address_of(&self.theorem.statement);
        let (mut candidates, namesakes) = (auditor.stating(statement), auditor.named(self.name));
        candidates.sort_by_key(|candidate| !namesakes.contains(candidate));
        let (mut conditional, mut failures) = (Vec::new(), Vec::new());
        for address in candidates {
            match auditor.verify(address) {
                // The label was read with no check of the hash, and the file may have been replaced since.
                Ok(verified) if verified.certificate().statement != statement => {}
                Ok(verified) => {
                    let mut report = Report {
                        cached: true,
                        ..Report::accepted(address, &verified)
                    };
                    if report.verdict == Verdict::Proved {
                        return Some(report);
                    }
                    let outdated = self.outdated(&verified);
                    report.message.extend(outdated.iter().map(|name| {
                        format!("\nit assumes {name} as that was stated then, which is not as the book states it today")
                    }));
                    conditional.push((outdated.len(), report));
                }
                Err(Refusal::Halted(halt)) => failures.push(Report::halted(
                    halt,
                    format_args!(" while the certificate {address} was being checked"),
                )),
                Err(refusal) => failures.push(Report::new(
                    Verdict::Error,
                    format_args!("its certificate {address} is damaged or invalid: {refusal}"),
                )),
            }
        }
        let best = conditional
            .into_iter()
            .min_by_key(|(outdated, report)| (*outdated, report.assumptions.len()));
        best.map(|(_, report)| report)
            .or_else(|| failures.into_iter().min_by_key(|report| report.verdict))
    }

    /// The assumptions whose names the book gives to other statements only.
    fn outdated(&self, verified: &Verified) -> Vec<String> {
        let is_outdated = |name: &str, assumed: Address| {
            let preferred = self
                .theorem
                .preferred
                .iter()
                .filter(|lemma| lemma.name == name);
            let own = self
                .book
                .find(name)
                .into_iter()
                .map(|index| self.book.elaborate(index, self.budget));
            let stated = preferred
                .map(|lemma| lemma.statement.clone())
                .chain(own.map(|it| Ok(it?.statement)));
            let today: Vec<_> = stated
                .map(|statement| statement.ok().as_ref().map(address_of))
                .collect();
            !today.is_empty() && !today.contains(&Some(assumed))
        };
        let outdated = verified
            .assumptions()
            .iter()
            .filter(|assumed| is_outdated(&assumed.name, assumed.address));
        outdated.map(|assumed| name_line(&assumed.name)).collect()
    }

    /// Why no certificate is of this statement, by the nearest of those that have the theorem's name.
    fn excuse(&self, auditor: &mut Auditor, is_optional: bool) -> String {
        let (mut comparisons, mut damage) = (Vec::new(), None);
        for address in auditor.named(self.name) {
            let store = &mut auditor.contents.store;
            let certificate = store.get::<Certificate>(address, self.budget);
            match certificate
                .and_then(|certificate| store.statement(certificate.statement, self.budget))
            {
                Ok(old) => comparisons.push((self.changes(&old), address)),
                Err(fault) => damage = Some((address, Refusal::from(fault))),
            }
        }
        match (
            comparisons
                .into_iter()
                .min_by_key(|((distance, _), _)| *distance),
            damage,
        ) {
            (Some(((_, changes), address)), _) => {
                format!(
                    "{changes}, so the certificate {address} that had this name no longer matches"
                )
            }
            (None, Some((address, refusal))) => {
                format!("the certificate {address} of this name is damaged: {refusal}")
            }
            _ if is_optional => "it has no certificate".into(),
            _ => match auditor.damaged() {
                0 => "it has no certificate".into(),
                count => format!(
                    "it has no certificate, unless that is damaged: the store has {}",
                    counted(count, "damaged object")
                ),
            },
        }
    }

    /// How far today's statement is from an older one, and in what. A definition counts only if its own text differs.
    fn changes(&self, old: &Statement) -> ((bool, usize), String) {
        let text = |function: &Function| {
            definition_form(function.definition(), function.clique().definitions())
        };
        let before: Map<Symbol, Function> = functions(old)
            .map(|it| (it.definition().name.clone(), it))
            .collect();
        let new = &self.theorem.statement;
        let differs = |it: &Function| {
            before
                .get(&it.definition().name)
                .is_some_and(|was| text(was) != text(it))
        };
        let changed: Vec<Function> = functions(new).filter(differs).collect();
        let placed = |function: &Function| {
            let definition = function.definition();
            let place = self
                .theorem
                .position(Body::Function(function), definition.body.root());
            format!(
                "{}{}",
                definition.name,
                place.map_or(String::new(), |place| format!(" ({place})"))
            )
        };
        let names = changed
            .iter()
            .take(MOST_NAMED)
            .map(placed)
            .collect::<Vec<_>>()
            .join(", ");
        let is_restated = statement_form(old) != statement_form(new);
        let mut parts = Vec::from_iter(is_restated.then(|| "the statement changed".to_owned()));
        match changed.len() {
            0 => {}
            1 => parts.push(format!("the definition of {names} changed")),
            2..=MOST_NAMED => parts.push(format!("the definitions of {names} changed")),
            count => parts.push(format!(
                "the definitions of {names} and {} more changed",
                count - MOST_NAMED
            )),
        }
        parts.extend(
            (old.packages != new.packages).then(|| "the imports of a package changed".into()),
        );
        parts.extend(
            parts
                .is_empty()
                .then(|| "the grouping or the memoization of its definitions changed".into()),
        );
        ((is_restated, changed.len()), parts.join(" and "))
    }
}
