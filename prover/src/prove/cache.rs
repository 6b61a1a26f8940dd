//! A theorem's certificate into and out of the store.

use super::bindings;
use super::certify::Proof;
use super::lemmas::Lemmas;
use super::task::{Step, Task};
use crate::Report;
use crate::keeper::Wanted;
use crate::store::{Bundle, PortLabels};
use glassbox_certs::{Address, Codec};
use glassbox_frontend::Theorem;
use glassbox_kernel::Budget;

/// What the index knows a theorem by: the address of its statement, its bindings and its cases.
pub fn index_key(theorem: &Theorem, statement: Address, is_plain: bool) -> Address {
    let variables = &theorem.statement.variables;
    let mut bytes = Vec::new();
    statement.put(&mut bytes);
    bindings::fingerprint(variables, &theorem.bindings, &mut bytes);
    for case in theorem.cases.iter().flatten() {
        let mut condition = theorem.statement.clone();
        condition.hypothesis = case.condition.clone();
        Bundle::default().add_statement(&condition).put(&mut bytes);
        bindings::fingerprint(variables, &case.bindings, &mut bytes);
    }
    theorem.cases.is_some().put(&mut bytes);
    (theorem.settings.check_vacuity && !is_plain).put(&mut bytes);
    Address::of(&bytes)
}

fn key(task: &Task) -> Address {
    index_key(task.theorem, task.address, task.plain)
}

/// Keeps the names of the ports of each circuit that the statement reaches, for `show`. It can do without them.
fn keep_port_labels(task: &Task) {
    let folder = task.run.keeper.folder();
    for circuit in &task.theorem.circuits {
        if let Some(definition) = task.bundle.address_of(circuit.function.clique()) {
            _ = folder.keep_labels(definition, &PortLabels::of(circuit));
        }
    }
}

/// Stores a certificate, and gives the checker's verdict on it.
pub(super) fn store(task: &Task, proof: Proof, lemmas: &Lemmas, budget: &Budget) -> Step<Report> {
    let mut bundle = task.bundle.clone();
    let mut certificate = proof.certificate(task.name, task.address, lemmas, &mut bundle);
    for case in task.theorem.cases.iter().flatten() {
        certificate.cases.push(case.label.clone().into());
    }
    let run = task.run;
    let report = run
        .keeper
        .store(key(task), bundle, &certificate, &run.referee, budget)?;
    keep_port_labels(task);
    Ok(report)
}

/// The report of a certificate that is in the store already, if one is.
pub(super) fn cached(
    task: &Task,
    lemmas: &Lemmas,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Step<Option<Report>> {
    let wanted = Wanted {
        key: key(task),
        statement: task.address,
        name: task.name,
        may_assume: &|name, statement| lemmas.may_assume(name, statement),
    };
    let found = task
        .run
        .keeper
        .find(&wanted, &task.run.referee, budget, notes)?;
    if found.is_some() {
        keep_port_labels(task);
    }
    Ok(found)
}
