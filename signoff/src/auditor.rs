//! A store's contents, with a checker for them.

use crate::manifest::Manifest;
use glassbox_certs::{Address, Certificate, Unreadable};
use glassbox_checker::evidence::Referee;
use glassbox_checker::{Checker, Refusal, Verified};
use glassbox_kernel::{Advice, Budget, Map, Rule, law};
use glassbox_prover::Error;
use glassbox_prover::store::{self, Condition, Contents, Folder, PortLabels};
use std::sync::Arc;
use std::time::Duration;

pub struct Auditor<'a> {
    pub contents: Contents,
    pub(crate) checker: Checker<'a>,
    pub(crate) referee: &'a Referee,
    pub(crate) limits: Budget,
    /// A pack's own. It is empty if there is none that can be read.
    pub(crate) manifest: Manifest,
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
        let mut by_statement = Map::<_, Vec<_>>::default();
        let mut by_name = Map::<_, Vec<_>>::default();
        for (address, label) in contents.certificates() {
            by_statement
                .entry(label.statement)
                .or_default()
                .push(address);
            by_name.entry(label.name.clone()).or_default().push(address);
        }
        let manifest = Manifest::find(&contents, &limits).ok().flatten();
        Ok(Auditor {
            checker: Checker::new(store::open(&contents.path, &limits)?, referee),
            referee,
            contents,
            limits,
            manifest: manifest.unwrap_or_default(),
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

    /// The certificates that claim to be of this statement, in the order of their addresses.
    pub fn stating(&self, statement: Address) -> Vec<Address> {
        self.by_statement
            .get(&statement)
            .cloned()
            .unwrap_or_default()
    }

    pub fn named(&self, name: &str) -> Vec<Address> {
        self.by_name.get(name).cloned().unwrap_or_default()
    }

    /// What the design called the ports of the circuit with this definition, if the store says.
    pub(crate) fn port_labels(&self, definition: Address) -> Option<PortLabels> {
        let packed = self.manifest.circuits.get(&definition.to_string());
        let kept = || Folder(&self.contents.path).labels(definition);
        packed.cloned().or_else(kept)
    }

    /// How many objects are damaged.
    pub(crate) fn damaged(&mut self) -> usize {
        if let Some(count) = self.damaged {
            return count;
        }
        let addresses = self.contents.objects.keys();
        let count = addresses
            .map(|&address| self.contents.condition(address, &self.limits))
            .filter(|condition| matches!(condition, Ok(Condition::Damaged(_))))
            .count();
        self.damaged = Some(count);
        count
    }

    /// False only if higher limits and a later release would refuse it too.
    pub fn may_be_valid(&mut self, address: Address) -> bool {
        let (culprit, refusal) = match self.verify(address) {
            Ok(_) => return true,
            Err(refusal) if refusal.is_limit() => return true,
            Err(Refusal::Lemma(lemma, refusal)) => (lemma, *refusal),
            Err(refusal) => (address, refusal),
        };
        match refusal {
            Refusal::Object(_, Unreadable::Damaged) => false,
            Refusal::Object(object, Unreadable::Io(_)) => {
                Folder(&self.contents.path).object(object).is_file()
            }
            // Coverage forgets a bound that passes the limit on integers.
            Refusal::Object(..) | Refusal::Redefined(_) | Refusal::Uncovered(Some(_)) => true,
            _ => self.cites_later_law(culprit),
        }
    }

    fn cites_later_law(&self, address: Address) -> bool {
        let Ok(certificate) = self
            .contents
            .store
            .get::<Certificate>(address, &self.limits)
        else {
            return false;
        };
        certificate.advice.iter().any(|(_, advice)| match advice {
            Advice::Rewrite(Rule::Law(index), _) => law(*index).is_none(),
            _ => false,
        })
    }
}
