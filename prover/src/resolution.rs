//! Tells whether a proof rests on resolution alone, so that a third party's checker can take all of it.

use glassbox_certs::{Address, Certificate, Evidence, Lemma, Store};
use glassbox_kernel::{Budget, Set};

pub fn is_all_resolution(evidence: &Evidence) -> bool {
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
pub fn meets_resolution(store: &Store, address: Address, budget: &Budget) -> bool {
    let mut pending = vec![address];
    let mut seen = Set::default();
    while let Some(address) = pending.pop() {
        let Ok(certificate) = store.get::<Certificate>(address, budget) else {
            return false;
        };
        let evidence = store.get(certificate.evidence, budget);
        if !evidence.is_ok_and(|evidence| is_all_resolution(&evidence)) {
            return false;
        }
        for lemma in &certificate.lemmas {
            if let Lemma::Certified(cited) = lemma
                && seen.insert(*cited)
            {
                pending.push(*cited);
            }
        }
    }
    true
}
