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
    clause.iter().try_for_each(|l| {
        write!(
            out,
            "{}{} ",
            if l.is_negated() { "-" } else { "" },
            l.node()
        )
    })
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
    let (mut out, mut reader) = (BufWriter::new(out), Reader::new(proof));
    let mut list = || {
        std::iter::from_fn(|| reader.get::<u32>().ok().filter(|&number| number != 0))
            .collect::<Vec<_>>()
    };
    let mut clauses: Vec<Box<[Lit]>> = cnf(graph, literals).collect();
    loop {
        let (clause, hints): (Box<[Lit]>, _) = (list().into_iter().map(Lit).collect(), list());
        let number = |hint: u32| (clauses.len() + 1).saturating_sub(hint as usize / 2);
        if *clause == [Lit::TRUE] {
            write!(out, "{} d ", clauses.len())?;
            hints
                .iter()
                .try_for_each(|&hint| write!(out, "{} ", number(hint)))?;
            writeln!(out, "0")?;
            continue;
        }
        write!(out, "{} ", clauses.len() + 1)?;
        write_literals(&clause, &mut out)?;
        write!(out, "0 ")?;
        let mut replay = Replay::default();
        replay.deny(clause.iter().copied());
        let mut before_cases = None;
        for &hint in &hints {
            let named = clauses
                .get(number(hint).wrapping_sub(1))
                .map_or(&[][..], |named| named);
            if hint % 2 == 0 && replay.propagate(named) {
                write!(out, "{} ", number(hint))?;
            } else if hint % 2 == 1 && !before_cases.get_or_insert_with(|| replay.clone()).conflict
            {
                write!(out, "-{} ", number(hint))?;
                replay = before_cases.clone().unwrap_or_default();
                replay.deny(
                    named
                        .iter()
                        .copied()
                        .filter(|&literal| Some(&!literal) != clause.first()),
                );
            }
        }
        writeln!(out, "0")?;
        if clause.is_empty() {
            return out.flush();
        }
        clauses.push(clause);
    }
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
        let useful = !self.conflict
            && !hint
                .iter()
                .any(|&literal| self.falsified.contains(&!literal));
        match hint
            .iter()
            .find(|literal| !self.falsified.contains(literal))
        {
            Some(&unit) if useful => _ = self.falsified.insert(!unit),
            open => self.conflict |= open.is_none(),
        }
        useful
    }
}
