//! Certificates into and out of the store. Either way, a verdict comes only from the checker, on the stored bytes.

use super::bindings;
use super::lemmas::Lemmas;
use super::task::{Step, Task, end, halted};
use crate::resolution::meets_resolution;
use crate::store::{Bundle, Folder};
use crate::{Report, Verdict};
use glassbox_certs::{Address, Certificate, Codec, Store};
use glassbox_checker::{Checker, Refusal, Verified};
use glassbox_kernel::Budget;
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
pub(super) fn store(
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
        ..Report::accepted(address, &verified)
    })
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
        Report::accepted(address, &verified)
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
