//! Tells whether a proof rests on resolution alone, so that a third party's checker can take all of it.

use glassbox_certs::{Address, Certificate, Evidence, Lemma, Store};
use glassbox_kernel::Budget;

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
