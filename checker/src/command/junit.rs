//! Writes findings as JUnit XML, which CI servers show.

use super::finding::{Finding, Verdict};
use glassbox_certs::Address;
use std::path::Path;

#[derive(Default)]
pub struct Junit {
    /// The XML of the test cases so far.
    cases: String,
    tests: usize,
    /// Certificates that are found wanting.
    failures: usize,
    /// Checks that did not come to an end.
    errors: usize,
}

/// The text is printable ASCII, in lines.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn write(path: &Path, text: &str) -> Result<(), String> {
    std::fs::write(path, text).map_err(|error| format!("cannot write {path:?}: {error}"))
}

/// Empties the file, so that a run which is cut short does not leave an earlier run's results.
pub fn clear(path: &Path) -> Result<(), String> {
    write(path, "")
}

impl Junit {
    pub fn add(&mut self, address: Address, finding: &Finding, passes: bool) {
        let name = match finding.line("name") {
            Some(label) => format!("{} {address}", escaped(label)),
            None => address.to_string(),
        };
        self.tests += 1;
        self.cases += &format!(r#"  <testcase classname="glassbox-check" name="{name}""#);
        if passes {
            self.cases += "/>\n";
            return;
        }
        let element = if matches!(finding.verdict, Verdict::Exhausted | Verdict::Error) {
            self.errors += 1;
            "error"
        } else {
            self.failures += 1;
            "failure"
        };
        let verdict = finding.verdict.word();
        let text = escaped(&finding.text(address));
        self.cases += &format!("><{element} message=\"{verdict}\">{text}</{element}></testcase>\n");
    }

    pub fn write(&self, path: &Path) -> Result<(), String> {
        let Junit {
            cases,
            tests,
            failures,
            errors,
        } = self;
        let xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <testsuite name=\"glassbox-check\" tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\">\n\
             {cases}</testsuite>\n"
        );
        write(path, &xml)
    }
}
