//! Reads a design with `read_slang`.
//!
//! slang parses it and works out its types. A second part, Yosys's own, turns slang's tree into cells, and passes over
//! some constructs in silence. So `tree` walks that same tree, and allows only what the second part reads right.

mod diagnostics;
mod load;
pub(super) mod node;
mod routines;
pub(super) mod site;
pub(super) mod steps;
mod symbols;
mod tree;
pub(super) mod types;

use super::design::{Design, Parameter};
use super::lexer::{self, Kind, Token};
use super::pragmas::View;
use super::scheduling::Doubts;
use super::sources::{Role, Sources};
use super::yosys::{ELABORATED, OUTPUT, READ_SLANG, Session};
use crate::error::Result;
use diagnostics::Diagnostics;
use node::Node;
use serde_json::Value;
use std::path::Path;
use types::Types;

/// What slang needs beyond [`READ_SLANG`] to read assertions and their probes.
const FORMAL_OPTIONS: &str = "--no-synthesis-define --allow-genblk-reference --relax-enum-conversions \
    --disable-instance-caching";
const PROBES: &str = "glassbox-probes.sv";

/// How the text is changed where assertions are read.
pub(super) struct Formal<'a> {
    /// From the number of a copy and its text to another text, with each line in its place.
    pub rewrite: &'a dyn Fn(usize, &[u8]) -> Vec<u8>,
    /// The text of one more file.
    pub probes: &'a str,
}

/// The tree of a design, of which Yosys makes nothing.
pub(super) fn survey(
    design: &Design,
    sources: &Sources,
    formal: &Formal,
    session: &Session,
) -> Result<Value> {
    write_options(design, sources, Some(formal), session)?;
    write_copies(sources, View::Formal, Some(formal), &[], session)?;
    let (_, diagnostics) = run("--ast-compilation-only", "", session)?;
    if let Some(errors) = diagnostics.errors() {
        return Err(errors);
    }
    let root = node::parse(&session.read(OUTPUT)?).ok_or_else(|| session.failure())?;
    routines::check_folded_calls(Node(&root))?;
    Ok(root)
}

/// Runs `read_slang` with more flags and then a command, and says whether both succeeded.
///
/// Many designs use a name before they declare it, and most tools allow that. But slang then also lets a later
/// declaration hide an outer one, against the standard. So it is allowed only to a design that needs it.
fn run(flags: &str, then: &str, session: &Session) -> Result<(bool, Diagnostics)> {
    let attempt = |leniency: &str| {
        let script = format!("{READ_SLANG} {flags} {leniency} -f glassbox-options.f\n{then}\n");
        let succeeded = session.run(&script)?;
        Ok((succeeded, Diagnostics::read(session)?))
    };
    let (succeeded, diagnostics) = attempt("")?;
    if diagnostics.has_use_before_declaration() {
        return attempt("--allow-use-before-declare");
    }
    Ok((succeeded, diagnostics))
}

/// Leaves the design in [`ELABORATED`], and gives the ports of its top module and the doubts about its timing.
pub(super) fn elaborate(
    design: &Design,
    sources: &mut Sources,
    view: View,
    formal: Option<&Formal>,
    session: &mut Session,
) -> Result<(Vec<String>, Doubts)> {
    write_options(design, sources, formal, session)?;
    let write = format!("write_rtlil {ELABORATED}");
    let mut reports = Vec::new();
    // The first run may show what the second needs: the files whose names are computed, and the calls that report.
    let mut is_first_run = true;
    loop {
        write_copies(sources, view, formal, &reports, session)?;
        let (succeeded, diagnostics) = run("", &write, session)?;
        let Some(root) = node::parse(&session.read(OUTPUT)?) else {
            return Err(diagnostics.errors().unwrap_or_else(|| session.failure()));
        };
        let checked = tree::check(Node(&root), design, &sources.modules, formal.is_some());
        let (loads, doubts) = match checked {
            Ok(checked) => checked,
            Err(fault) => return Err(diagnostics.errors().unwrap_or(fault)),
        };

        let copies_before = sources.copies.len();
        for load in &loads {
            if !sources.copies.iter().any(|copy| copy.name == load.name) {
                let path = sources
                    .copies
                    .get(load.place.file)
                    .map(|copy| copy.path.clone());
                let folder = path
                    .as_deref()
                    .and_then(Path::parent)
                    .unwrap_or(Path::new(""));
                sources.add_memory_file(&load.name, folder);
            }
            // One with no name is switched off, and one that is only absent may lie in a branch that is not taken.
            if Path::new(&load.name).is_absolute()
                && let Some(problem) = sources.problem(&load.name)
            {
                return Err(load.place.fault(problem));
            }
            let copy = sources.copies.iter().find(|copy| copy.name == load.name);
            if let Some(words) = copy.and_then(|copy| copy.text(view)) {
                load.check_fit(words, &Types::of(Node(&root)))?;
            }
        }
        reports = diagnostics.places_of_errors();
        if is_first_run && (sources.copies.len() > copies_before || !reports.is_empty()) {
            is_first_run = false;
            continue;
        }

        if let Some(errors) = diagnostics.errors() {
            return Err(errors);
        }
        if !succeeded {
            return Err(session.failure());
        }
        for warning in diagnostics.warnings() {
            session.warn(warning);
        }
        return Ok((ports(Node(&root), &design.top), doubts));
    }
}

fn ports(root: Node, top: &str) -> Vec<String> {
    let instances = root.list("members").filter(|it| it.name() == top);
    let members = instances.flat_map(|it| it.child("body").list("members"));
    let ports = members.filter(|it| it.kind() == "Port");
    ports.map(|port| port.name().into()).collect()
}

/// Writes a command file. The names were checked, and a literal holds only digits and escapes.
fn write_options(
    design: &Design,
    sources: &Sources,
    formal: Option<&Formal>,
    session: &Session,
) -> Result<()> {
    let mut lines = vec![format!("--top '{}'", design.top)];
    for (name, value) in &design.parameters {
        let setting = format!("{name}={}", value.literal());
        lines.push(match value {
            Parameter::Integer(_) | Parameter::Based(_) => format!("-G \"{setting}\""),
            Parameter::Text(_) => format!("-G '{setting}'"),
        });
    }
    for copy in &sources.copies {
        if matches!(copy.role, Role::Verilog | Role::SystemVerilog) {
            lines.push(copy.name.clone());
        }
    }
    match formal {
        Some(formal) => {
            session.write(PROBES, formal.probes)?;
            lines.extend([FORMAL_OPTIONS.into(), PROBES.into()]);
        }
        None => lines.push("--ignore-assertions".into()),
    }
    session.write("glassbox-options.f", lines.join("\n") + "\n")
}

/// `reports` are the files and the lines at which a task that only reports is to become a `$display`.
fn write_copies(
    sources: &Sources,
    view: View,
    formal: Option<&Formal>,
    reports: &[(String, usize)],
    session: &Session,
) -> Result<()> {
    for (number, copy) in sources.copies.iter().enumerate() {
        let Some(text) = copy.text(view) else {
            continue;
        };
        if copy.role == Role::Memory {
            session.write(&copy.name, text)?;
            continue;
        }
        let rewritten = formal.map(|formal| (formal.rewrite)(number, text));
        let tokens = lexer::tokens(rewritten.as_deref().unwrap_or(text));
        let mut marked = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            // The tree has no places, but it has attributes.
            if begins_member(&tokens, at) {
                let attribute = format!(
                    "(* {} = {number}, {} = {} *) ",
                    node::FILE,
                    node::LINE,
                    token.line
                );
                marked.extend(attribute.into_bytes());
            }
            let is_report = steps::REPORTS.iter().any(|task| token.is(task));
            if is_report && reports.contains(&(copy.name.clone(), token.line)) {
                marked.extend(b"$display");
            } else {
                marked.extend(token.text);
            }
        }
        session.write(&copy.name, marked)?;
    }
    Ok(())
}

/// Whether a process, an assignment or a declaration begins here, so that an attribute may stand before it.
fn begins_member(tokens: &[Token], at: usize) -> bool {
    const DECLARATIONS: [&str; 13] = [
        "function", "task", "reg", "wire", "wand", "wor", "triand", "trior", "trireg", "tri0",
        "tri1", "supply0", "supply1",
    ];
    if tokens[at].kind != Kind::Word {
        return false;
    }
    let Some(next) = tokens.get(lexer::skip_blanks(tokens, at + 1)) else {
        return false;
    };
    match tokens[at].text {
        // It is also an operator of properties.
        b"always" => next.is("@") || next.is("#") || next.is("begin"),
        b"initial" | b"assign" => true,
        // In a .v file these may be names.
        b"always_comb" | b"always_ff" | b"always_latch" => next.kind == Kind::Word || next.is("@"),
        _ if DECLARATIONS.iter().any(|word| tokens[at].is(word)) => {
            let previous = tokens[..at].iter().rfind(|token| !token.is_blank());
            previous.is_some_and(|it| {
                it.is(";") || it.is("end") || it.is("endfunction") || it.is("endtask")
            })
        }
        _ => false,
    }
}
