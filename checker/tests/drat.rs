//! The DRAT checker, with its watches and its reuse of slots, against the definition of DRAT.

use fastrand::Rng;
use glassbox_checker::clausal::{Fault, Kind, check_files};
use glassbox_kernel::Budget;

type Clause = Vec<i32>;

/// The literals that unit propagation makes true once these are false. `None` is a conflict.
fn propagate(clauses: &[Clause], denied: &[i32]) -> Option<Vec<i32>> {
    let mut truths: Vec<i32> = denied.iter().map(|literal| -literal).collect();
    denied
        .iter()
        .all(|literal| !truths.contains(literal))
        .then_some(())?;
    loop {
        let before = truths.len();
        for clause in clauses {
            let open: Vec<i32> = clause
                .iter()
                .copied()
                .filter(|literal| !truths.contains(&-literal))
                .collect();
            let unit = *open.first()?;
            if open.iter().all(|&literal| literal == unit) && !truths.contains(&unit) {
                truths.push(unit);
            }
        }
        if truths.len() == before {
            return Some(truths);
        }
    }
}

fn is_rat(clauses: &[Clause], clause: &[i32]) -> bool {
    let Some(&pivot) = clause.first() else {
        return false;
    };
    clauses
        .iter()
        .filter(|other| other.contains(&-pivot))
        .all(|other| {
            let resolvent: Clause = clause
                .iter()
                .chain(other.iter().filter(|&&it| it != -pivot))
                .copied()
                .collect();
            propagate(clauses, &resolvent).is_none()
        })
}

fn any_clause(rng: &mut Rng, length: usize, variables: i32) -> Clause {
    (0..length)
        .map(|_| rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 })
        .collect()
}

fn line(clause: &[i32]) -> String {
    clause
        .iter()
        .map(|literal| format!("{literal} "))
        .collect::<String>()
        + "0\n"
}

#[test]
fn each_step_is_judged_as_the_definition_says() {
    let (mut rng, mut by_rat, mut refuted) = (Rng::with_seed(1), 0, 0);
    for _ in 0..300 {
        let mut clauses: Vec<Clause> = (0..rng.usize(4..60))
            .map(|_| any_clause(&mut rng, 3, 7))
            .collect();
        let formula = format!(
            "p cnf 7 {}\n{}",
            clauses.len(),
            String::from_iter(clauses.iter().map(|it| line(it)))
        );
        let (mut proof, mut steps) = (String::new(), 0);
        let check = |proof: &str| {
            check_files(
                Kind::Drat,
                &mut formula.as_bytes(),
                &mut proof.as_bytes(),
                &Budget::default(),
            )
        };
        for _ in 0..60 {
            let Some(truths) = propagate(&clauses, &[]) else {
                break;
            };
            let (victim, length) = (rng.usize(..clauses.len()), rng.usize(..4));
            // Whether a unit clause goes depends on the order of propagation, so none is deleted.
            let open = Vec::from_iter(
                clauses[victim]
                    .iter()
                    .filter(|&literal| !truths.contains(&-literal)),
            );
            if rng.u8(..5) == 0
                && clauses.len() > 1
                && open.iter().any(|literal| *literal != open[0])
            {
                proof += &format!("d {}", line(&clauses[victim]));
                clauses.remove(victim);
                steps += 1;
                continue;
            }
            let clause = any_clause(&mut rng, length, 9);
            let is_rup = propagate(&clauses, &clause).is_none();
            if is_rup || is_rat(&clauses, &clause) {
                proof += &line(&clause);
                clauses.push(clause);
                (steps, by_rat) = (steps + 1, by_rat + u32::from(!is_rup));
            } else {
                assert_eq!(
                    check(&(proof.clone() + &line(&clause))),
                    Err(Fault::NotImplied(steps + 1)),
                    "{formula}{proof}"
                );
            }
        }
        let is_refuted = propagate(&clauses, &[]).is_none();
        assert_eq!(
            check(&proof),
            if is_refuted {
                Ok(())
            } else {
                Err(Fault::Unfinished)
            },
            "{formula}{proof}"
        );
        refuted += u32::from(is_refuted);
    }
    assert!(
        by_rat > 200 && refuted > 10,
        "{by_rat} steps needed RAT, and {refuted} formulas were refuted"
    );
}
