//! `--solver PATH`, with stand-ins for good solvers and bad ones.

#![cfg(unix)]

mod circuits;

use circuits::*;
use glassbox_backends::sat::{Error, Outcome, Solver, refute, refute_by_bdd, write_text_lrat};
use glassbox_checker::clausal::check_resolution;
use glassbox_kernel::{Budget, Graph, Halt, Lit};
use std::os::unix::fs::PermissionsExt;
use std::sync::Mutex;
use std::time::Duration;
use tempfile::TempDir;

/// A script cannot be run while a process that another test has just forked still has it open for writing.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// Runs a shell script as the solver, in a folder that has `proof` as the file `ready`.
fn stand_in(
    goal: &(Graph, Vec<Lit>),
    script: &str,
    proof: &[u8],
    budget: &Budget,
) -> (Result<Outcome, Error>, TempDir) {
    let _turn = ONE_AT_A_TIME.lock();
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("a solver; $(with) an 'odd' name");
    std::fs::write(folder.path().join("ready"), proof).unwrap();
    std::fs::write(
        &program,
        format!("#!/bin/sh\ncd \"$(dirname \"$0\")\"\n{script}\n"),
    )
    .unwrap();
    std::fs::set_permissions(&program, PermissionsExt::from_mode(0o755)).unwrap();
    let solver: Solver = program.to_str().unwrap().parse().unwrap();
    (refute(&goal.0, &goal.1, &solver, None, budget), folder)
}

fn complaint(script: &str, proof: &[u8]) -> String {
    match stand_in(&commuted_product(4), script, proof, &Budget::default()).0 {
        Err(Error::Solver(message)) => message,
        other => panic!("{other:?}"),
    }
}

const HONEST: &str = "cp ready \"$2\"; echo 's UNSATISFIABLE'; exit 20";

/// The proof as LRAT and DRAT, each in text and in binary.
fn formats((graph, literals): &(Graph, Vec<Lit>), outcome: Result<Outcome, Error>) -> [Vec<u8>; 4] {
    let (Ok(Outcome::Proof(proof)), mut lrat) = (outcome, Vec::new()) else {
        panic!("no proof")
    };
    write_text_lrat(graph, literals, &proof, &mut lrat).unwrap();
    let mut clauses: Vec<Vec<i64>> = glassbox_checker::clausal::cnf(graph, literals)
        .map(|clause| {
            clause
                .iter()
                .map(|l| l.node() as i64 * if l.is_negated() { -1 } else { 1 })
                .collect()
        })
        .collect();
    let (mut binary_lrat, mut drat, mut binary_drat) = (Vec::new(), Vec::new(), Vec::new());
    let put = |out: &mut Vec<u8>, tag: u8, numbers: &[i64]| {
        out.push(tag);
        numbers.iter().for_each(|n| {
            glassbox_certs::Codec::put(&(2 * n.unsigned_abs() + u64::from(*n < 0)), out)
        });
    };
    let mut put_drat = |tag: u8, clause: &[i64]| {
        put(&mut binary_drat, tag, &[clause, &[0]].concat());
        let words: String = clause.iter().map(|literal| format!("{literal} ")).collect();
        drat.extend(format!("{}{words}0\n", if tag == b'd' { "d " } else { "" }).bytes());
    };
    for line in std::str::from_utf8(&lrat).unwrap().lines() {
        let numbers: Vec<i64> = line
            .split(' ')
            .filter_map(|word| word.parse().ok())
            .collect();
        if line.contains('d') {
            put(&mut binary_lrat, b'd', &numbers[1..]);
            numbers[1..numbers.len() - 1]
                .iter()
                .for_each(|&id| put_drat(b'd', &clauses[id as usize - 1]));
        } else {
            put(&mut binary_lrat, b'a', &numbers);
            clauses.push(
                numbers[1..]
                    .iter()
                    .copied()
                    .take_while(|&literal| literal != 0)
                    .collect(),
            );
            put_drat(b'a', &clauses[clauses.len() - 1]);
        }
    }
    [lrat, binary_lrat, drat, binary_drat]
}

#[test]
fn proofs_in_all_four_formats_are_taken_with_and_without_rat_steps() {
    let (goal, budget) = (commuted_product(4), Budget::default());
    let outcomes = [
        refute(&goal.0, &goal.1, &Solver::Varisat, None, &budget),
        refute_by_bdd(&goal.0, &goal.1, &[], &budget),
    ];
    for file in outcomes
        .into_iter()
        .flat_map(|outcome| formats(&goal, outcome))
    {
        let outcome = stand_in(&goal, HONEST, &file, &budget).0.unwrap();
        let Outcome::Proof(proof) = outcome else {
            panic!("{outcome:?}")
        };
        assert_eq!(check_resolution(&goal.0, &goal.1, &proof, &budget), Ok(()));
    }
}

#[test]
fn a_proof_that_is_cut_off_or_missing_is_refused() {
    let goal = commuted_product(4);
    for file in formats(
        &goal,
        refute(&goal.0, &goal.1, &Solver::Varisat, None, &Budget::default()),
    ) {
        let message = complaint(HONEST, &file[..file.len() / 2]);
        assert!(
            message.contains("cut short") || message.contains("without the empty clause"),
            "{message}"
        );
    }
    assert!(complaint("exit 20", b"").contains("cannot read its proof"));
}

#[test]
fn a_true_model_is_taken() {
    let mut graph = Graph::default();
    let (a, b) = (graph.input(), graph.input());
    let goal = graph.and(!a, b);
    let script = "echo 'c hello'; echo 's SATISFIABLE'; echo 'v -1'; echo 'v 2 3 99 0'; exit 10";
    assert_eq!(
        stand_in(&(graph, vec![goal]), script, b"", &Budget::default()).0,
        Ok(Outcome::Model(vec![false, true]))
    );
}

#[test]
fn a_liar_is_found_out() {
    assert!(
        complaint("echo 's SATISFIABLE'; echo 'v 1 2 0'; exit 10", b"")
            .contains("no model that satisfies")
    );
    assert!(complaint(HONEST, b"0\n").contains("does not follow"));
    assert!(complaint(HONEST, b"9999 0 1 0\n").contains("not a unit"));
    assert!(complaint("echo 's SATISFIABLE'; exit 20", b"").contains("but ended with"));
}

#[test]
fn a_crash_or_silence_is_reported() {
    let message = complaint("echo 'out of cheese' >&2; kill -s SEGV $$", b"");
    assert!(
        message.contains("SIGSEGV") && message.contains("out of cheese"),
        "{message}"
    );
    assert!(complaint("exit 3", b"").contains("exit status: 3"));
    assert!(complaint("echo 's UNKNOWN'", b"").contains("gave no answer"));
    assert!(
        "no/such/solver"
            .parse::<Solver>()
            .unwrap_err()
            .contains("no/such/solver")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_is_left_after_a_hang_or_an_exit() {
    for last in ["wait", "exit 1"] {
        let budget = Budget::default().part(None, None);
        let marker = tempfile::tempdir().unwrap();
        let pids = marker.path().join("pids");
        let script = format!(
            "sleep 600 &\necho $$ $! > new; mv new '{}'\n{last}",
            pids.display()
        );
        let outcome = std::thread::scope(|scope| {
            let run = scope.spawn(|| stand_in(&commuted_product(4), &script, b"", &budget).0);
            while !pids.exists() && !run.is_finished() {
                std::thread::sleep(Duration::from_millis(5));
            }
            if last == "wait" {
                budget.cancel();
            }
            run.join().unwrap()
        });
        assert_eq!(
            outcome.unwrap_err() == Error::Halted(Halt::Cancelled),
            last == "wait"
        );
        for pid in std::fs::read_to_string(&pids).unwrap().split_whitespace() {
            let gone = || {
                std::fs::read_to_string(format!("/proc/{pid}/stat"))
                    .map_or(true, |stat| stat.contains(") Z"))
            };
            assert!((0..2000).any(|_| gone() || {
                std::thread::sleep(Duration::from_millis(5));
                false
            }));
        }
    }
}
