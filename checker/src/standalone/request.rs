//! Takes drat-trim's arguments, runs the check, and words the result as drat-trim does.

use super::dimacs::Formula;
use super::input::Input;
use super::pool::Pool;
use super::proof::{Kind, ProofReader};
use super::settings::Settings;
use super::{drat, files, lrat};
use crate::resolution::Fault;
use glassbox_kernel::{Budget, Halt};
use std::ffi::OsString;
use std::io::Read;
use std::path::PathBuf;

/// A call of `glassbox-check lrat` or `drat`.
pub struct Request {
    kind: Kind,
    formula: PathBuf,
    proof: PathBuf,
    settings: Settings,
    warnings: Warnings,
    /// The time limit, if the call gives one.
    pub seconds: Option<u64>,
}

/// What becomes of a warning.
#[derive(Clone, Copy, PartialEq)]
enum Warnings {
    Shown,
    Hidden,
    Fatal,
}

/// What to print, and the exit status: 0 if the proof is verified, and otherwise 1.
pub struct Ruling {
    pub text: String,
    pub status: u8,
}

impl Ruling {
    /// A limit says nothing of the proof, so it is not called `NOT VERIFIED`.
    pub fn halted(halt: Halt) -> Ruling {
        let word = if halt == Halt::Time {
            "TIMEOUT"
        } else {
            "UNKNOWN"
        };
        Ruling {
            text: format!("c {halt}\ns {word}"),
            status: 1,
        }
    }
}

impl Request {
    /// `words` are those after `lrat` or `drat`: `FORMULA [PROOF] [OPTION...]`.
    pub fn parse(kind: Kind, words: &[OsString]) -> Result<Request, String> {
        let mut settings = Settings::default();
        let mut warnings = Warnings::Shown;
        let mut seconds = None;
        let mut paths = Vec::new();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            match &*word.to_string_lossy() {
                "-t" => seconds = Some(time_limit(words.next())?),
                "-i" => settings.binary = Some(true),
                "-I" => settings.binary = Some(false),
                "-p" => settings.ignore_deletions = true,
                "-U" if kind == Kind::Drat => settings.forbid_rat = true,
                "-w" => warnings = Warnings::Hidden,
                "-W" => warnings = Warnings::Fatal,
                // These choose how drat-trim searches, or what it shows on the way.
                "-f" | "-u" | "-R" | "-B" | "-v" | "-b" => {}
                option @ ("-c" | "-a" | "-l" | "-L" | "-r" | "-C" | "-O") => {
                    return Err(format!(
                        "drat-trim's {option} is not supported: this checker writes no core and no proof"
                    ));
                }
                option if option.starts_with('-') && option != "-" => {
                    return Err(format!("{option} is not supported; see --help"));
                }
                _ => paths.push(PathBuf::from(word)),
            }
        }
        if paths.len() == 1 {
            paths.push("-".into());
        }
        let Ok([formula, proof]) = <[PathBuf; 2]>::try_from(paths) else {
            return Err("expected a formula, and at most one proof; see --help".into());
        };
        if formula == *"-" && proof == *"-" {
            return Err("the formula and the proof cannot both be the standard input".into());
        }
        Ok(Request {
            kind,
            formula,
            proof,
            settings,
            warnings,
            seconds,
        })
    }

    /// It fails, with no ruling on the proof, if a file cannot be read.
    pub fn run(&self, budget: &Budget) -> Result<Ruling, String> {
        let mut warning = None;
        let result = self.check(&mut warning, budget);
        let mut ruling = match result {
            Ok(()) => Ruling {
                text: "s VERIFIED".into(),
                status: 0,
            },
            Err(Fault::Halted(halt)) => Ruling::halted(halt),
            Err(fault @ Fault::Unreadable(_)) => return Err(fault.to_string()),
            Err(fault @ Fault::Formula(_)) => return Err(format!("{:?}: {fault}", self.formula)),
            Err(fault) => Ruling {
                text: format!("c {fault}\ns NOT VERIFIED"),
                status: 1,
            },
        };
        if let Some(warning) = warning {
            match self.warnings {
                Warnings::Shown => ruling.text = format!("c WARNING: {warning}\n{}", ruling.text),
                Warnings::Hidden => {}
                Warnings::Fatal => return Err(format!("{:?}: {warning}", self.formula)),
            }
        }
        Ok(ruling)
    }

    fn check(&self, warning: &mut Option<String>, budget: &Budget) -> Result<(), Fault> {
        let mut formula = files::open(&self.formula)?;
        let mut proof = files::open(&self.proof)?;
        let mut formula = Formula::new(Input::new(&mut formula, "the formula", budget))?;
        let result = refute(self.kind, self.settings, &mut formula, &mut proof, budget);
        *warning = formula.warning;
        // A solver that is still writing into the pipe would be killed if it were closed.
        if result.is_ok() && self.proof == *"-" {
            Input::new(&mut proof, "the proof", budget).skip_to_end();
        }
        result
    }
}

fn time_limit(word: Option<&OsString>) -> Result<u64, String> {
    match word.and_then(|word| word.to_str()?.parse().ok()) {
        Some(seconds @ 1..) => Ok(seconds),
        _ => Err("-t needs a positive number of seconds".into()),
    }
}

/// Checks that the proof shows the formula to have no model.
pub fn check_files(
    kind: Kind,
    formula: &mut dyn Read,
    proof: &mut dyn Read,
    budget: &Budget,
) -> Result<(), Fault> {
    let mut formula = Formula::new(Input::new(formula, "the formula", budget))?;
    refute(kind, Settings::default(), &mut formula, proof, budget)
}

fn refute(
    kind: Kind,
    settings: Settings,
    formula: &mut Formula,
    proof: &mut dyn Read,
    budget: &Budget,
) -> Result<(), Fault> {
    let pool = Pool::new(budget);
    let proof = ProofReader::with_encoding(kind, settings.binary, proof, budget);
    match kind {
        Kind::Lrat => lrat::check(pool, formula, proof, settings),
        Kind::Drat => drat::check(pool, formula, proof, settings),
    }
}
