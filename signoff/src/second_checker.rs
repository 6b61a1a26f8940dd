//! The verdicts of a second checker, such as `glassbox-verified`, on the certificates of a report.

use crate::row::Row;
use glassbox_certs::Address;
use glassbox_kernel::Budget;
use glassbox_process::{Failure, Scratch};
use glassbox_prover::{Error, Verdict};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// How much is kept of what the program prints about a certificate that it does not accept.
const LONGEST_ANSWER: u64 = 400;

/// docs/sign-off.md explains each field.
#[derive(Clone, Serialize, Deserialize)]
pub struct SecondChecker {
    pub program: String,
    pub blake3: String,
    pub accepted: BTreeSet<String>,
    pub not_accepted: BTreeMap<String, String>,
}

impl SecondChecker {
    /// A program that has been asked nothing yet.
    pub fn new(program: &Path) -> io::Result<SecondChecker> {
        let bytes = std::fs::read(program)?;
        Ok(SecondChecker {
            program: program.display().to_string(),
            blake3: Address::of(&bytes).to_string(),
            accepted: BTreeSet::new(),
            not_accepted: BTreeMap::new(),
        })
    }

    /// Runs the program on the certificate of each row, for `time` at most each.
    pub fn ask(&mut self, rows: &[Row], store: &Path, time: Duration) -> Result<(), Error> {
        let scratch = Scratch::new().map_err(Error::new)?;
        let answer = scratch.path().join("answer");
        for row in rows {
            let Some(address) = row.report.certificate else {
                continue;
            };
            let mut command = Command::new(&self.program);
            command.arg("--store").arg(store);
            if row.report.verdict == Verdict::Conditional {
                command.arg("--allow-assumptions");
            }
            command.arg(address.to_string());

            let budget = Budget::default().part(Some(time), None);
            match objection(command, &answer, &budget) {
                Ok(None) => self.accept(address),
                Ok(Some(cause)) => self.decline(address, cause),
                Err(error) => {
                    let program = &self.program;
                    return Err(Error::new(format_args!("cannot run {program}: {error}")));
                }
            }
        }
        Ok(())
    }

    fn accept(&mut self, address: Address) {
        self.accepted.insert(address.to_string());
    }

    fn decline(&mut self, address: Address, cause: String) {
        self.not_accepted.insert(address.to_string(), cause);
    }

    /// Why it did not accept the row's certificate, if that is so.
    pub fn objection_to(&self, row: &Row) -> Option<&str> {
        let address = row.report.certificate?.to_string();
        self.not_accepted.get(&address).map(String::as_str)
    }
}

/// Runs a checker. Only the exit status 0 is no objection.
fn objection(mut command: Command, answer: &Path, budget: &Budget) -> io::Result<Option<String>> {
    let file = File::create(answer)?;
    command.stdin(Stdio::null());
    command.stdout(file.try_clone()?);
    command.stderr(file);
    let status = match glassbox_process::run(command, budget) {
        Ok(status) if status.success() => return Ok(None),
        Ok(status) => status,
        Err(Failure::Halted(halt)) => return Ok(Some(halt.to_string())),
        Err(Failure::Io(error)) => return Err(error),
    };

    let mut printed = Vec::new();
    File::open(answer)?
        .take(LONGEST_ANSWER)
        .read_to_end(&mut printed)?;
    let printed = String::from_utf8_lossy(&printed);
    let words: Vec<&str> = printed.split_whitespace().collect();
    Ok(Some(format!("{} ({status})", words.join(" "))))
}
