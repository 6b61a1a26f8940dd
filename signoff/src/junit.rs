//! Verdicts as JUnit XML, which CI systems display.

use crate::row::{Policy, Row};
use crate::words::with_codes;
use glassbox_prover::Verdict;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};
use std::io;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    Skipped,
    Failed,
    /// The command could not do its job, as when a book cannot be read.
    Error,
}

pub struct Case {
    /// The book, or the store.
    pub suite: String,
    pub name: String,
    /// The file and the line.
    pub place: Option<(String, u32)>,
    pub seconds: f64,
    pub outcome: Outcome,
    pub verdict: String,
    /// Why the verdict is what it is. Its first line is the summary.
    pub message: String,
    /// Whatever else there is to say, such as the certificate.
    pub output: String,
}

impl Case {
    pub fn new(suite: &str, name: &str, outcome: Outcome, verdict: &str, message: &str) -> Case {
        Case {
            suite: suite.into(),
            name: name.into(),
            place: None,
            seconds: 0.0,
            outcome,
            verdict: verdict.into(),
            message: message.into(),
            output: String::new(),
        }
    }

    pub fn of(row: &Row, policy: Policy) -> Case {
        let report = &row.report;
        let outcome = match report.verdict {
            _ if !policy.passes(report) => Outcome::Failed,
            Verdict::Skipped => Outcome::Skipped,
            _ => Outcome::Passed,
        };
        let mut message = row.message();
        if !report.counterexamples.is_empty() && !row.is_of_design {
            message += &format!("\n{}", row.explanation());
        }
        let mut output = Vec::new();
        if let Some(address) = report.certificate {
            output.push(format!("certificate {address}"));
        }
        if outcome == Outcome::Passed {
            output.extend(message.lines().map(String::from));
        }
        output.extend(
            report
                .cautions
                .warnings
                .iter()
                .map(|it| format!("warning: {it}")),
        );
        output.extend(report.notes.iter().cloned());

        let verdict = report.verdict.to_string();
        Case {
            place: Some((row.position.file.to_string(), row.position.line)),
            seconds: report.seconds,
            output: output.join("\n"),
            ..Case::new(&row.book, &report.name, outcome, &verdict, &message)
        }
    }
}

type Xml = Writer<Vec<u8>>;

/// XML has no way to write most control characters, so they show as their codes.
fn legal(text: &str) -> String {
    with_codes(text, |it| {
        matches!(it, '\n' | '\t') || !(it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}'))
    })
}

fn tag<'a>(name: &'a str, attributes: &[(&str, &str)]) -> BytesStart<'a> {
    let mut tag = BytesStart::new(name);
    for &(key, value) in attributes {
        tag.push_attribute((key, legal(value).as_str()));
    }
    tag
}

/// The tag of an element that holds these cases.
fn counting_tag<'a>(element: &'a str, name: &str, cases: &[Case]) -> BytesStart<'a> {
    let count = |outcome| cases.iter().filter(|it| it.outcome == outcome).count();
    let seconds = cases.iter().fold(0.0, |sum, case| sum + case.seconds);
    let attributes = [
        ("name", name),
        ("tests", &cases.len().to_string()),
        ("failures", &count(Outcome::Failed).to_string()),
        ("errors", &count(Outcome::Error).to_string()),
        ("skipped", &count(Outcome::Skipped).to_string()),
        ("time", &format!("{seconds:.3}")),
    ];
    tag(element, &attributes)
}

fn write_text(xml: &mut Xml, start: BytesStart, text: &str) -> io::Result<()> {
    xml.write_event(Event::Start(start.borrow()))?;
    xml.write_event(Event::Text(BytesText::new(&legal(text))))?;
    xml.write_event(Event::End(start.to_end()))
}

fn write_case(xml: &mut Xml, case: &Case) -> io::Result<()> {
    let time = format!("{:.3}", case.seconds);
    let line = case.place.as_ref().map(|(_, line)| line.to_string());
    let mut attributes = vec![
        ("name", case.name.as_str()),
        ("classname", &case.suite),
        ("time", &time),
    ];
    if let (Some((file, _)), Some(line)) = (&case.place, &line) {
        attributes.extend([("file", file.as_str()), ("line", line)]);
    }
    xml.write_event(Event::Start(tag("testcase", &attributes)))?;

    let summary = case.message.lines().next().unwrap_or_default();
    let summary = format!("{}: {summary}", case.verdict);
    let typed = [("message", summary.as_str()), ("type", &case.verdict)];
    match case.outcome {
        Outcome::Passed => {}
        Outcome::Skipped => write_text(xml, tag("skipped", &typed[..1]), &case.message)?,
        Outcome::Failed => write_text(xml, tag("failure", &typed), &case.message)?,
        Outcome::Error => write_text(xml, tag("error", &typed), &case.message)?,
    }
    if !case.output.is_empty() {
        write_text(xml, tag("system-out", &[]), &case.output)?;
    }
    xml.write_event(Event::End(BytesEnd::new("testcase")))
}

/// The file for these cases. Neighbours of one suite make a `testsuite`.
pub fn document(cases: &[Case]) -> io::Result<Vec<u8>> {
    let mut xml = Writer::new_with_indent(Vec::new(), ' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.write_event(Event::Start(counting_tag("testsuites", "glassbox", cases)))?;
    for suite in cases.chunk_by(|a, b| a.suite == b.suite) {
        let start = counting_tag("testsuite", &suite[0].suite, suite);
        xml.write_event(Event::Start(start))?;
        for case in suite {
            write_case(&mut xml, case)?;
        }
        xml.write_event(Event::End(BytesEnd::new("testsuite")))?;
    }
    xml.write_event(Event::End(BytesEnd::new("testsuites")))?;
    let mut bytes = xml.into_inner();
    bytes.push(b'\n');
    Ok(bytes)
}
