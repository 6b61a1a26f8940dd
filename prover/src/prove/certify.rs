//! Turns a proof into a certificate.

use super::lemmas::Lemmas;
use crate::store::Bundle;
use glassbox_certs::{Address, Certificate, Evidence, Lemma};
use glassbox_kernel::{Advice, Coverage, Fact, Rule};

/// What the engines and the advisor found.
pub(super) struct Proof {
    pub coverage: Coverage,
    pub advice: Vec<(u64, Advice)>,
    pub evidence: Evidence,
}

fn lemma_of(advice: &mut Advice) -> Option<&mut u32> {
    match advice {
        Advice::Rewrite(Rule::Lemma(lemma), _)
        | Advice::DeferBy(Rule::Lemma(lemma), _)
        | Advice::State(Fact::Instance(Rule::Lemma(lemma), _)) => Some(lemma),
        _ => None,
    }
}

impl Proof {
    /// The positions of the lemmas that the advice uses, in the order of their first use.
    pub fn used_lemmas(&mut self) -> Vec<usize> {
        let mut used = Vec::new();
        for lemma in self
            .advice
            .iter_mut()
            .filter_map(|(_, advice)| lemma_of(advice))
        {
            if !used.contains(&(*lemma as usize)) {
                used.push(*lemma as usize);
            }
        }
        used
    }

    /// The certificate lists only the lemmas that are used. What it needs beside its statement joins the bundle.
    pub fn certificate(
        mut self,
        name: &str,
        statement: Address,
        lemmas: &Lemmas,
        bundle: &mut Bundle,
    ) -> Certificate {
        let used = self.used_lemmas();
        for lemma in self
            .advice
            .iter_mut()
            .filter_map(|(_, advice)| lemma_of(advice))
        {
            let position = used.iter().position(|&old| old == *lemma as usize);
            *lemma = position.unwrap_or_default() as u32;
        }
        let mut listed = Vec::new();
        for at in used {
            listed.push(match lemmas.entries[at].certificate {
                Some(certificate) => Lemma::Certified(certificate),
                None => {
                    let assumed = bundle.add_statement(&lemmas.statements[at]);
                    Lemma::Assumed(lemmas.names[at].clone().into(), assumed)
                }
            });
        }
        Certificate {
            name: name.into(),
            statement,
            lemmas: listed,
            coverage: self.coverage,
            advice: self.advice,
            evidence: bundle.add(&self.evidence),
            cases: Vec::new(),
        }
    }
}
