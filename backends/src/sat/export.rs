//! A goal and its proof as DIMACS and text LRAT, for other people's tools.

use glassbox_certs::Reader;
use glassbox_checker::clausal::{check_resolution, cnf};
use glassbox_kernel::{Budget, Graph, Lit, Set};
use std::io::{self, BufWriter, Write};

/// The formula and the proof for a goal with a false literal, since some checkers cannot read an empty clause.
const CONTRADICTION: [&str; 2] = ["p cnf 1 2\n1 0\n-1 0\n", "3 0 1 2 0\n"];

/// Writes the clauses of the goal. A variable is a node's number.
pub fn write_dimacs(graph: &Graph, literals: &[Lit], out: &mut dyn Write) -> io::Result<()> {
    if literals.contains(&Lit::FALSE) {
        return out.write_all(CONTRADICTION[0].as_bytes());
    }
    let mut out = BufWriter::new(out);
    writeln!(
        out,
        "p cnf {} {}",
        graph.gates().len() - 1,
        cnf(graph, literals).count()
    )?;
    for clause in cnf(graph, literals) {
        write_literals(&clause, &mut out)?;
        writeln!(out, "0")?;
    }
    out.flush()
}

fn write_literals(clause: &[Lit], out: &mut impl Write) -> io::Result<()> {
    for literal in clause {
        let sign = if literal.is_negated() { "-" } else { "" };
        write!(out, "{sign}{} ", literal.node())?;
    }
    Ok(())
}

/// Writes a proof that `check_resolution` accepts as LRAT for the formula of [`write_dimacs`].
/// Hints that do nothing are left out, since some checkers refuse them.
pub fn write_text_lrat(
    graph: &Graph,
    literals: &[Lit],
    proof: &[u8],
    out: &mut dyn Write,
) -> io::Result<()> {
    check_resolution(graph, literals, proof, &Budget::default())
        .map_err(|fault| io::Error::other(fault.to_string()))?;
    if literals.contains(&Lit::FALSE) {
        return out.write_all(CONTRADICTION[1].as_bytes());
    }
    let mut out = BufWriter::new(out);
    let mut reader = Reader::new(proof);
    let mut clauses: Vec<Box<[Lit]>> = cnf(graph, literals).collect();
    loop {
        let clause: Box<[Lit]> = read_list(&mut reader).into_iter().map(Lit).collect();
        let hints = read_list(&mut reader);
        if *clause == [Lit::TRUE] {
            write!(out, "{} d ", clauses.len())?;
            for hint in hints {
                write!(out, "{} ", number(&clauses, hint))?;
            }
            writeln!(out, "0")?;
            continue;
        }
        write!(out, "{} ", clauses.len() + 1)?;
        write_literals(&clause, &mut out)?;
        write!(out, "0 ")?;
        write_hints(&clauses, &clause, &hints, &mut out)?;
        writeln!(out, "0")?;
        if clause.is_empty() {
            return out.flush();
        }
        clauses.push(clause);
    }
}

/// The numbers up to the next 0.
fn read_list(reader: &mut Reader) -> Vec<u32> {
    let mut list = Vec::new();
    while let Ok(number @ 1..) = reader.get::<u32>() {
        list.push(number);
    }
    list
}

/// The number, from 1, of the clause that a hint names in the step after these clauses.
fn number(clauses: &[Box<[Lit]>], hint: u32) -> usize {
    (clauses.len() + 1).saturating_sub(hint as usize / 2)
}

/// Writes those hints of the step that adds `clause` that do something.
fn write_hints(
    clauses: &[Box<[Lit]>],
    clause: &[Lit],
    hints: &[u32],
    out: &mut impl Write,
) -> io::Result<()> {
    let mut replay = Replay::default();
    replay.deny(clause.iter().copied());
    let mut before_cases = None;
    for &hint in hints {
        let number = number(clauses, hint);
        let named = clauses.get(number.wrapping_sub(1));
        let named = named.map_or(&[][..], |named| named);
        let is_candidate = hint % 2 == 1;
        if !is_candidate {
            if replay.propagate(named) {
                write!(out, "{number} ")?;
            }
            continue;
        }
        let start = before_cases.get_or_insert_with(|| replay.clone());
        if !start.conflict {
            write!(out, "-{number} ")?;
            let is_not_resolved = |&literal: &Lit| Some(&!literal) != clause.first();
            replay = start.clone();
            replay.deny(named.iter().copied().filter(is_not_resolved));
        }
    }
    Ok(())
}

/// What a checker knows part of the way through a step.
#[derive(Clone, Default)]
struct Replay {
    falsified: Set<Lit>,
    conflict: bool,
}

impl Replay {
    fn deny(&mut self, literals: impl Iterator<Item = Lit>) {
        for literal in literals {
            self.conflict |= self.falsified.contains(&!literal);
            self.falsified.insert(literal);
        }
    }

    /// Returns whether the hint does anything.
    fn propagate(&mut self, hint: &[Lit]) -> bool {
        let is_satisfied = hint.iter().any(|&it| self.falsified.contains(&!it));
        let useful = !self.conflict && !is_satisfied;
        match hint.iter().find(|it| !self.falsified.contains(it)) {
            None => self.conflict = true,
            Some(&unit) if useful => {
                self.falsified.insert(!unit);
            }
            Some(_) => {}
        }
        useful
    }
}
