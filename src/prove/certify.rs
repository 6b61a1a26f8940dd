//! Certificates into and out of the store. Either way, a verdict comes only from the checker, on the stored bytes.

use super::bindings;
use super::lemmas::Lemmas;
use super::theorem::{Step, Task, end, halted};
use crate::store::{Bundle, Folder};
use crate::{Report, Verdict};
use glassbox_certs::{Address, Certificate, Codec, Evidence, Lemma, Store};
use glassbox_checker::{Checker, Refusal, Verified};
use glassbox_kernel::{Advice, Budget, Coverage, Rule};
use std::sync::Arc;

/// What `prove` looks a certificate up by: the statement, its bindings and its cases.
fn key(task: &Task) -> Address {
    let (mut bytes, theorem) = (Vec::new(), task.theorem);
    task.address.put(&mut bytes);
    bindings::fingerprint(&theorem.statement.variables, &theorem.bindings, &mut bytes);
    for case in theorem.cases.iter().flatten() {
        let mut condition = theorem.statement.clone();
        condition.hypothesis = case.condition.clone();
        Bundle::default().add_statement(&condition).put(&mut bytes);
        bindings::fingerprint(&theorem.statement.variables, &case.bindings, &mut bytes);
    }
    (
        theorem.cases.is_some(),
        theorem.settings.check_vacuity && !task.plain,
    )
        .put(&mut bytes);
    Address::of(&bytes)
}

fn open(task: &Task, budget: &Budget) -> Step<Store> {
    let path = &task.run.prover.store;
    Store::open(path, budget).or_else(|fault| {
        end(
            Verdict::Error,
            format_args!("cannot read {}: {fault}", path.display()),
        )
    })
}

fn check(task: &Task, address: Address, budget: &Budget) -> Step<Result<Arc<Verified>, Refusal>> {
    match Checker::new(open(task, budget)?, &task.run.referee).verify(address, budget) {
        Err(Refusal::Halted(halt)) => halted(halt, " while the certificate was being checked"),
        outcome => Ok(outcome),
    }
}

/// The report of a certificate that the checker has accepted.
pub(crate) fn report(address: Address, verified: &Verified) -> Report {
    let mut assumptions: Vec<String> = verified
        .assumptions()
        .iter()
        .map(|assumption| assumption.name.clone())
        .collect();
    assumptions.sort();
    let report = match assumptions[..] {
        [] => Report::new(Verdict::Proved, ""),
        _ => Report::new(
            Verdict::Conditional,
            format_args!("it assumes {}", assumptions.join(", ")),
        ),
    };
    Report {
        certificate: Some(crate::Address(address)),
        assumptions,
        ..report
    }
}

fn cannot_write<T>(task: &Task, error: std::io::Error) -> Step<T> {
    end(
        Verdict::Error,
        format_args!(
            "cannot write to {}: {error}",
            task.run.prover.store.display()
        ),
    )
}

/// Writes the objects, has the checker read them back, and only then enters the certificate in the index.
fn store(
    task: &Task,
    mut bundle: Bundle,
    certificate: &Certificate,
    budget: &Budget,
) -> Step<Report> {
    let (address, folder) = (bundle.add(certificate), Folder(&task.run.prover.store));
    std::fs::create_dir_all(folder.0).or_else(|error| cannot_write(task, error))?;
    task.run.hold_store();
    let repaired = folder
        .add(&bundle)
        .or_else(|error| cannot_write(task, error))?;
    let verified = check(task, address, budget)?.or_else(|refusal| {
        end(
            Verdict::Error,
            format_args!("the checker refused the certificate: {refusal}"),
        )
    })?;
    folder
        .remember(key(task), address)
        .or_else(|error| cannot_write(task, error))?;
    let notes = repaired
        .iter()
        .map(|object| format!("repaired the damaged object {object}"))
        .collect();
    Ok(Report {
        notes,
        ..report(address, &verified)
    })
}

pub(crate) fn is_all_resolution(evidence: &Evidence) -> bool {
    match evidence {
        Evidence::Resolution(_) => true,
        Evidence::Split { cases, rest, .. } => {
            cases.iter().all(|(_, case)| is_all_resolution(case)) && is_all_resolution(rest)
        }
        Evidence::Merge { equal, rest, .. } => is_all_resolution(equal) && is_all_resolution(rest),
        Evidence::Cut { rest, .. } => is_all_resolution(rest),
        _ => false,
    }
}

/// Whether it and all that it cites rest on resolution alone.
fn meets_resolution(store: &Store, address: Address, budget: &Budget) -> bool {
    let (mut pending, mut seen) = (vec![address], glassbox_kernel::Set::default());
    while let Some(address) = pending.pop() {
        let Ok(certificate) = store.get::<Certificate>(address, budget) else {
            return false;
        };
        if !store
            .get(certificate.evidence, budget)
            .is_ok_and(|evidence| is_all_resolution(&evidence))
        {
            return false;
        }
        let cited = certificate.lemmas.iter().filter_map(|lemma| {
            if let Lemma::Certified(cited) = lemma {
                Some(*cited)
            } else {
                None
            }
        });
        pending.extend(cited.filter(|&cited| seen.insert(cited)));
    }
    true
}

/// The report from a certificate in the store, if the index gives one that is valid and is for this very statement.
pub(super) fn cached(
    task: &Task,
    lemmas: &Lemmas,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Step<Option<Report>> {
    let Some(address) = Folder(&task.run.prover.store).look_up(key(task)) else {
        return Ok(None);
    };
    task.run.hold_store();
    if task.run.prover.resolution_only && !meets_resolution(&open(task, budget)?, address, budget) {
        return Ok(None);
    }
    let verified = match check(task, address, budget)? {
        Ok(verified) => verified,
        Err(refusal) => {
            notes.push(format!(
                "proving it again to repair the store, because {refusal}"
            ));
            return Ok(None);
        }
    };
    let assumes_no_more = verified
        .assumptions()
        .iter()
        .all(|assumed| lemmas.may_assume(&assumed.name, assumed.address));
    if verified.certificate().statement != task.address || !assumes_no_more {
        return Ok(None);
    }
    let report = if verified.certificate().name == task.name.as_bytes() {
        report(address, &verified)
    } else {
        store(
            task,
            Bundle::default(),
            &Certificate {
                name: task.name.into(),
                ..verified.certificate().clone()
            },
            budget,
        )?
    };
    Ok(Some(Report {
        cached: true,
        ..report
    }))
}

/// Makes the certificate of a proof. It lists only the lemmas that the advice uses.
pub(super) fn certify(
    task: &Task,
    lemmas: &Lemmas,
    coverage: &Coverage,
    mut advice: Vec<(u64, Advice)>,
    evidence: &Evidence,
    budget: &Budget,
) -> Step<Report> {
    let (mut bundle, mut used) = (task.bundle.clone(), Vec::new());
    for (_, advice) in &mut advice {
        if let Advice::Rewrite(Rule::Lemma(lemma), _) = advice {
            *lemma = used
                .iter()
                .position(|&known| known == *lemma as usize)
                .unwrap_or_else(|| {
                    used.push(*lemma as usize);
                    used.len() - 1
                }) as u32;
        }
    }
    let lemmas = used.into_iter().map(|at| match lemmas.certificates[at] {
        Some(certificate) => Lemma::Certified(certificate),
        None => Lemma::Assumed(
            lemmas.names[at].clone().into(),
            bundle.add_statement(&lemmas.statements[at]),
        ),
    });
    let certificate = Certificate {
        name: task.name.into(),
        statement: task.address,
        lemmas: lemmas.collect(),
        coverage: coverage.clone(),
        advice,
        evidence: bundle.add(evidence),
        cases: task
            .theorem
            .cases
            .iter()
            .flatten()
            .map(|case| case.label.clone().into())
            .collect(),
    };
    store(task, bundle, &certificate, budget)
}
