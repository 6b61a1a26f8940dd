//! A store's contents, with a checker for them.

use glassbox_certs::{Address, Certificate, Unreadable};
use glassbox_checker::evidence::Referee;
use glassbox_checker::{Checker, Refusal, Verified};
use glassbox_kernel::{Advice, Budget, Map, Rule, law};
use glassbox_prover::Error;
use glassbox_prover::store::{self, Condition, Contents};
use std::sync::Arc;
use std::time::Duration;

pub struct Auditor<'a> {
    pub contents: Contents,
    pub(crate) checker: Checker<'a>,
    pub(crate) limits: Budget,
    /// For each certificate.
    timeout: Duration,
    by_statement: Map<Address, Vec<Address>>,
    by_name: Map<String, Vec<Address>>,
    damaged: Option<usize>,
}

impl<'a> Auditor<'a> {
    pub fn new(
        contents: Contents,
        referee: &'a Referee,
        limits: Budget,
        timeout: Duration,
    ) -> Result<Self, Error> {
        let (mut by_statement, mut by_name) =
            (Map::<_, Vec<_>>::default(), Map::<_, Vec<_>>::default());
        for (address, label) in contents.certificates() {
            by_statement
                .entry(label.statement)
                .or_default()
                .push(address);
            by_name.entry(label.name.clone()).or_default().push(address);
        }
        let checker = Checker::new(store::open(&contents.path, &limits)?, referee);
        Ok(Auditor {
            contents,
            checker,
            limits,
            timeout,
            by_statement,
            by_name,
            damaged: None,
        })
    }

    pub(crate) fn budget(&self) -> Budget {
        self.limits.part(Some(self.timeout), None)
    }

    pub fn verify(&mut self, address: Address) -> Result<Arc<Verified>, Refusal> {
        self.checker.verify(address, &self.budget())
    }

    /// The certificates that claim to be of this statement.
    pub fn stating(&self, statement: Address) -> Vec<Address> {
        self.by_statement
            .get(&statement)
            .cloned()
            .unwrap_or_default()
    }

    pub fn named(&self, name: &str) -> Vec<Address> {
        self.by_name.get(name).cloned().unwrap_or_default()
    }

    /// How many objects are damaged.
    pub(crate) fn damaged(&mut self) -> usize {
        let is_damaged = |at: &&Address| {
            matches!(
                self.contents.condition(**at, &self.limits),
                Ok(Condition::Damaged(_))
            )
        };
        *self
            .damaged
            .get_or_insert_with(|| self.contents.objects.keys().filter(is_damaged).count())
    }

    /// False only if higher limits and a later release would refuse it too.
    pub fn may_be_valid(&mut self, address: Address) -> bool {
        let Err(refusal) = self.verify(address) else {
            return true;
        };
        let (culprit, refusal) = match refusal {
            Refusal::Lemma(lemma, refusal) => (lemma, *refusal),
            refusal => (address, refusal),
        };
        let is_later_law = |(_, advice): &(u64, Advice)| matches!(advice, Advice::Rewrite(Rule::Law(at), _) if law(*at).is_none());
        match refusal {
            Refusal::Object(_, Unreadable::Damaged) => false,
            Refusal::Object(object, Unreadable::Io(_)) => {
                store::Folder(&self.contents.path).object(object).is_file()
            }
            // Coverage forgets a bound that passes the limit on integers.
            Refusal::Halted(_)
            | Refusal::Object(..)
            | Refusal::Redefined(_)
            | Refusal::Uncovered(Some(_)) => true,
            _ => {
                let certificate = self
                    .contents
                    .store
                    .get::<Certificate>(culprit, &self.limits);
                certificate.is_ok_and(|certificate| certificate.advice.iter().any(is_later_law))
            }
        }
    }
}
