//! Turns a proof into a certificate.

use super::cache::store;
use super::lemmas::Lemmas;
use super::task::{Step, Task};
use crate::Report;
use glassbox_certs::{Certificate, Evidence, Lemma};
use glassbox_kernel::{Advice, Budget, Coverage, Rule};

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
