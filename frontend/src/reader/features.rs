//! The features that `#+` and `#-` test. Some depend on the host: the Lisp, the system and the build under ACL2.

use crate::diagnostic::{Result, fail};
use crate::syntax::{any_name, brief, items, keyword_name};
use glassbox_kernel::Value;
use std::collections::BTreeSet;

/// Every ACL2 has these, but for the last, by which a book can tell the two readers apart.
const EVERYWHERE: [&str; 6] = [
    "ACL2",
    "HONS",
    "COMMON-LISP",
    "CLTL2",
    "ANSI-CL",
    "GLASSBOX",
];
/// Only ACL2's own source is read with this.
const NOWHERE: [&str; 1] = ["ACL2-LOOP-ONLY"];
/// What some host has. A `*` at either end stands for any text.
const OF_HOSTS: &str = include_str!("host_features.txt");

/// Some of the features that depend on the host.
pub(crate) type Features = BTreeSet<String>;

fn matches(pattern: &str, name: &str) -> bool {
    match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(_), Some(_)) => name.contains(pattern.trim_matches('*')),
        (Some(end), None) => name.ends_with(end),
        (None, Some(start)) => name.starts_with(start),
        (None, None) => name == pattern,
    }
}

/// Whether every ACL2 has a feature, or none has. Nothing, if that depends on the host.
fn is_present(feature: &Value) -> Option<bool> {
    let name = any_name(feature).to_ascii_uppercase();
    if NOWHERE.contains(&&name[..]) {
        return Some(false);
    }
    if EVERYWHERE.contains(&&name[..]) {
        // Only some Lisps overlook another package or case.
        return if keyword_name(feature) == name {
            Some(true)
        } else {
            None
        };
    }
    let is_of_a_host = OF_HOSTS
        .split_whitespace()
        .any(|pattern| matches(pattern, &name));
    if is_of_a_host { None } else { Some(false) }
}

/// What is known of the host while a text is read.
#[derive(Default)]
pub(crate) struct Host {
    /// The features that it has, if that is known.
    pub has: Option<Features>,
    /// Those that the text has asked about.
    pub asked: Features,
}

impl Host {
    /// Whether a test holds. Nothing, if that depends on what is not known.
    pub(super) fn satisfies(&mut self, test: &Value) -> Result<Option<bool>> {
        let Some((operator, operands)) = test.pair() else {
            return self.has_feature(test);
        };
        let mut answers = Vec::new();
        for operand in items(operands)? {
            answers.push(self.satisfies(&operand)?);
        }
        // One answer of this kind decides the whole.
        let decisive = match (any_name(operator), &answers[..]) {
            ("NOT", [answer]) => return Ok(answer.map(|holds| !holds)),
            ("AND", _) => false,
            ("OR", _) => true,
            _ => fail!("{} is not a test of features", brief(test)),
        };
        if answers.contains(&Some(decisive)) {
            Ok(Some(decisive))
        } else if answers.contains(&None) {
            Ok(None)
        } else {
            Ok(Some(!decisive))
        }
    }

    fn has_feature(&mut self, feature: &Value) -> Result<Option<bool>> {
        if feature.symbol_parts().is_none() {
            fail!("{} is not a test of features", brief(feature));
        }
        if let Some(is_present) = is_present(feature) {
            return Ok(Some(is_present));
        }
        let name = feature.to_string();
        let answer = self.has.as_ref().map(|has| has.contains(&name));
        self.asked.insert(name);
        Ok(answer)
    }
}
