//! Prints verdicts, for people or as JSON, and keeps them for a JUnit file. Colour and progress are for terminals only.

use super::output::{self, Status, complain, harmless};
use glassbox_kernel::Set;
use glassbox_prover::{Error, Verdict, store};
use glassbox_signoff::json::{self, VerdictLine};
use glassbox_signoff::junit::{self, Case, Outcome};
use glassbox_signoff::{Policy, Row, RowKind};
use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

const CLEAR_LINE: &str = "\r\x1b[K";

/// The flags for CI.
#[derive(clap::Args)]
pub(super) struct Automation {
    /// Also write the verdicts as JUnit XML, with a test case for each line
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Print only what falls short
    #[arg(long)]
    pub quiet: bool,
}

impl Automation {
    pub fn check(&self) -> Result<(), Error> {
        self.junit.as_deref().map_or(Ok(()), output::check_writable)
    }

    pub fn write_junit(&self, cases: impl Iterator<Item = Case>) -> Result<(), Error> {
        let Some(path) = &self.junit else {
            return Ok(());
        };
        let document = junit::document(&cases.collect::<Vec<_>>()).map_err(Error::new)?;
        store::write_named(path, &document)
    }
}

/// The flags of a command that gives verdicts on books.
#[derive(clap::Args)]
pub(super) struct Verdicts {
    /// Print a line of JSON for each theorem
    #[arg(long)]
    json: bool,
    /// Let a conditional theorem pass
    #[arg(long)]
    allow_assumptions: bool,
    /// Fail on whatever is skipped: a theorem, skip-proofs, an axiom, an event that is not understood, an empty book
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    automation: Automation,
}

impl Verdicts {
    pub fn policy(&self) -> Policy {
        Policy {
            allow_assumptions: self.allow_assumptions,
            strict: self.strict,
        }
    }
}

pub(super) struct Printer<'a> {
    flags: &'a Verdicts,
    has_colour: bool,
    can_show_progress: bool,
    is_showing_progress: bool,
    /// A line to print before the next row, such as the name of its book.
    heading: Option<String>,
    start: Instant,
    last_row: Instant,
    pub rows: Vec<Row>,
    /// What kept the command from giving all its verdicts.
    errors: Vec<Case>,
    output_failed: bool,
    /// The warnings and the errors that have been printed in full. Many theorems may fail for one cause.
    told: Set<String>,
}

/// Each line after a line break and a margin.
fn indented(text: &str) -> String {
    let lines = text.lines().map(|line| format!("\n  {}", harmless(line)));
    lines.collect()
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

impl<'a> Printer<'a> {
    pub fn new(flags: &'a Verdicts) -> Result<Printer<'a>, Error> {
        flags.automation.check()?;
        let is_capable = std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        Ok(Printer {
            flags,
            has_colour: is_capable && io::stdout().is_terminal() && !is_set("NO_COLOR"),
            can_show_progress: is_capable && io::stderr().is_terminal() && !flags.automation.quiet,
            is_showing_progress: false,
            heading: None,
            start: Instant::now(),
            last_row: Instant::now(),
            rows: Vec::new(),
            errors: Vec::new(),
            output_failed: false,
            told: Set::default(),
        })
    }

    pub fn waiting(&mut self, name: &str) {
        if self.can_show_progress {
            self.is_showing_progress = true;
            let name = glassbox_checker::print::one_line(&name, 50);
            let seconds = self.last_row.elapsed().as_secs();
            _ = write!(
                io::stderr(),
                "{CLEAR_LINE}{:<13} {name}  {seconds} s",
                "working"
            );
        }
    }

    fn clear_progress(&mut self) {
        if self.is_showing_progress {
            self.is_showing_progress = false;
            _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }

    fn print(&mut self, text: &str) {
        if !self.output_failed
            && let Err(error) = output::print(text)
        {
            output::fail(&error);
            self.output_failed = true;
        }
    }

    pub fn heading(&mut self, text: &str) {
        self.heading = Some(harmless(text));
    }

    fn coloured(&self, verdict: Verdict) -> String {
        let code = match verdict {
            _ if !self.has_colour => return format!("{verdict:<13}"),
            Verdict::Proved | Verdict::Reached => 32,
            Verdict::Conditional => 33,
            Verdict::Skipped => 2,
            _ => 31,
        };
        format!("\x1b[{code}m{verdict:<13}\x1b[0m")
    }

    pub fn warn(&mut self, warning: String) {
        complain(&format!("warning: {warning}"));
        self.told.insert(warning);
    }

    /// An error that has been told already is cut down to its first line.
    fn explanation(&mut self, row: &Row) -> String {
        let explanation = row.explanation();
        if row.report.verdict != Verdict::Error || self.told.insert(explanation.clone()) {
            return explanation;
        }
        match explanation.split_once('\n') {
            Some((first, _)) => format!("as above: {first}"),
            None => explanation,
        }
    }

    fn for_people(&mut self, row: &Row) -> String {
        let report = &row.report;
        let name = harmless(&report.name).replace('\n', "\\n");
        let mut text = format!("{} {name}", self.coloured(report.verdict));
        match row.kind {
            RowKind::Theorem if row.is_of_design => {
                let place = harmless(&format!("{}:{}", row.position.file, row.position.line));
                text += &format!("  {}  {:.3} s", place.replace('\n', "\\n"), report.seconds);
            }
            RowKind::Theorem => text += &format!("  {:.3} s", report.seconds),
            RowKind::Book => {}
            _ => text += &harmless(&format!("  at {}", row.position)),
        }
        if let Some(address) = report.certificate {
            text += &format!("  {address}");
        }
        if report.cached {
            text += "  (cached)";
        }
        text + &indented(&self.explanation(row)) + &indented(&report.notes.join("\n"))
    }

    fn print_json(&mut self, row: &Row) {
        let report = &row.report;
        self.print(&json::text(&VerdictLine::of(row)));
        for note in &report.notes {
            complain(&format!("{}:{}", report.name, indented(note)));
        }
    }

    pub fn add(&mut self, row: Row) {
        self.clear_progress();
        let report = &row.report;
        let passes = self.flags.policy().passes(report);
        if passes && self.flags.json && row.kind != RowKind::Theorem {
            // A program that reads the lines may take each for a theorem, so this one joins them only if it fails.
            // An event that was not understood has had its warning.
            if row.kind != RowKind::Event {
                let Row {
                    position, report, ..
                } = &row;
                complain(&format!(
                    "warning: {position}: {}: {}",
                    report.name, report.message
                ));
            }
        } else if passes && self.flags.automation.quiet {
        } else if self.flags.json {
            self.print_json(&row);
        } else {
            if let Some(heading) = self.heading.take() {
                self.print(&heading);
            }
            let text = self.for_people(&row);
            self.print(&text);
        }
        for warning in &report.cautions.warnings {
            complain(&format!("warning: {warning}"));
        }
        self.last_row = Instant::now();
        self.rows.push(row);
    }

    pub fn error(&mut self, book: &Path, error: &Error) {
        self.clear_progress();
        output::fail(error);
        let book = book.display().to_string();
        let case = Case::new(&book, &book, Outcome::Error, "error", &error.to_string());
        self.errors.push(case);
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    fn status(&self) -> Status {
        if self.has_errors() || self.output_failed {
            return Status::Unreadable;
        }
        let policy = self.flags.policy();
        Status::of(self.rows.iter().all(|row| policy.passes(&row.report)))
    }

    fn summary(&self) -> String {
        let mut counts = BTreeMap::<Verdict, usize>::new();
        for row in &self.rows {
            *counts.entry(row.report.verdict).or_default() += 1;
        }
        let mut counts: Vec<String> = counts
            .iter()
            .map(|(verdict, count)| format!("{count} {verdict}"))
            .collect();
        if counts.is_empty() {
            counts.push("no theorems".into());
        }
        let seconds = self.start.elapsed().as_secs_f64();
        format!("{} in {seconds:.2} s", counts.join(", "))
    }

    /// Prints the summary, and writes the JUnit file.
    pub fn finish(mut self) -> Result<(Status, Vec<Row>), Error> {
        self.clear_progress();
        let is_silent = self.flags.automation.quiet && self.status() == Status::Passed;
        if !self.flags.json && !is_silent {
            self.print(&self.summary());
        }
        let status = self.status();
        let policy = self.flags.policy();
        let cases = self.rows.iter().map(|row| Case::of(row, policy));
        self.flags
            .automation
            .write_junit(cases.chain(self.errors))?;
        Ok((status, self.rows))
    }
}
