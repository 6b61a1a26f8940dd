//! Reads the command line.

use super::machine;
use glassbox_checker::standalone::Kind;
use glassbox_kernel::{Budget, MAX_DEPTH, MAX_INTEGER_BITS};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

pub const USAGE: &str = "\
Usage: glassbox-check [OPTIONS] ADDRESS...     an address may be cut to its first 4 or more digits
       glassbox-check [OPTIONS] --all
       glassbox-check [OPTIONS] lrat|drat FORMULA.cnf [PROOF] [-t SECONDS] [-i|-I] [-p] [-U] [-w|-W]

  --store PATH         a store's folder, or a pack file [.glassbox]
  --all                check every certificate of the store or the pack
  --allow-assumptions  let a conditional certificate pass
  --definitions        print each definition that a statement reaches
  --json               print a JSON object for each certificate
  --quiet              print only the certificates that do not pass
  --junit FILE         write a test case for each certificate
  --timeout SECONDS    for each certificate or proof [3600]
  --max-memory SIZE    in bytes, or with K, M or G [8G, or less if the system allows less]
  --max-depth N        of execution; nesting and chains of lemmas are in proportion [100000]
  --max-bits SIZE      of an integer; those of a fraction are in proportion [2M]
  --max-print SIZE     of the forms that are printed for each certificate [16M]
  --jobs N             threads [one for each core]
  --version, --help

After lrat or drat, the short options are drat-trim's. With no PROOF, or with -, it is the standard input.

Exit status: 0 if all is proved, 1 if not, 2 for a wrong call or a file that cannot be read.";

/// The command gives this flag to its worker, before its own arguments.
pub const WORKER: &str = "--internal-worker";

/// Most fields are the options of [`USAGE`].
#[derive(Default)]
pub struct Options {
    pub store: PathBuf,
    pub all: bool,
    pub allow_assumptions: bool,
    pub definitions: bool,
    pub json: bool,
    pub quiet: bool,
    pub junit: Option<PathBuf>,
    pub seconds: u64,
    pub memory: u64,
    pub print: usize,
    pub jobs: usize,
    pub version: bool,
    pub help: bool,
    pub is_worker: bool,
    /// The kind of proof, if the first operand is `lrat` or `drat`.
    pub standalone: Option<Kind>,
    /// Addresses, or what follows `lrat` or `drat`.
    pub operands: Vec<OsString>,
}

impl Options {
    /// It raises the process's limits on depth and on integers, if the words say so.
    pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Options, String> {
        let mut options = Options {
            store: ".glassbox".into(),
            seconds: 3600,
            memory: machine::default_memory(),
            print: 16 << 20,
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            ..Options::default()
        };
        while let Some(word) = words.next() {
            let text = word.to_str().unwrap_or_default();
            let is_first = options.operands.is_empty() && options.standalone.is_none();
            if let Some(flag) = options.flag(text) {
                *flag = true;
            } else if is_first && text == "lrat" {
                options.standalone = Some(Kind::Lrat);
            } else if is_first && text == "drat" {
                options.standalone = Some(Kind::Drat);
            } else if !text.starts_with(options.option_prefix()) {
                options.operands.push(word);
            } else if let Some((option, value)) = text.split_once('=') {
                options.set(option, Some(value.into()))?;
            } else {
                options.set(text, words.next())?;
            }
        }
        Ok(options)
    }

    /// After `lrat` or `drat`, a word with one dash is drat-trim's.
    fn option_prefix(&self) -> &'static str {
        if self.standalone.is_some() { "--" } else { "-" }
    }

    /// The field of an option that takes no value.
    fn flag(&mut self, word: &str) -> Option<&mut bool> {
        match word {
            "--all" => Some(&mut self.all),
            "--allow-assumptions" => Some(&mut self.allow_assumptions),
            "--definitions" => Some(&mut self.definitions),
            "--json" => Some(&mut self.json),
            "--quiet" => Some(&mut self.quiet),
            "--version" => Some(&mut self.version),
            "--help" | "-h" => Some(&mut self.help),
            WORKER => Some(&mut self.is_worker),
            _ => None,
        }
    }

    fn set(&mut self, option: &str, value: Option<OsString>) -> Result<(), String> {
        let value = value.ok_or(format!("{option} needs a value"));
        let named = |fault: String| format!("{option}: {fault}");
        let amount = || amount(&value.clone()?.to_string_lossy()).map_err(named);
        match option {
            "--store" => self.store = value?.into(),
            "--junit" => self.junit = Some(value?.into()),
            "--timeout" => self.seconds = amount()?,
            "--max-memory" => self.memory = amount()?,
            "--max-depth" => MAX_DEPTH.raise(amount()?).map_err(named)?,
            "--max-bits" => MAX_INTEGER_BITS.raise(amount()?).map_err(named)?,
            "--max-print" => self.print = amount()?.try_into().unwrap_or(usize::MAX),
            "--jobs" => self.jobs = amount()?.min(1024) as usize,
            _ => {
                return Err(format!(
                    "{option:?} is not an option, or takes no value; see --help"
                ));
            }
        }
        Ok(())
    }

    /// The limits for one certificate or proof, from now on.
    pub fn budget(&self) -> Budget {
        let time = Duration::from_secs(self.seconds);
        Budget::default().part(Some(time), Some(self.memory))
    }
}

/// A positive number, which K, M or G may follow.
fn amount(text: &str) -> Result<u64, String> {
    let unit: u64 = match text.chars().last() {
        Some('K' | 'k') => 1 << 10,
        Some('M' | 'm') => 1 << 20,
        Some('G' | 'g') => 1 << 30,
        _ => 1,
    };
    let digits = if unit == 1 {
        text
    } else {
        &text[..text.len() - 1]
    };
    let number: Option<u64> = digits.parse().ok();
    match number.and_then(|number| number.checked_mul(unit)) {
        Some(amount @ 1..) => Ok(amount),
        _ => Err(format!("{text:?} is not a positive number")),
    }
}
