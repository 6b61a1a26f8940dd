//! The clauses of a cell, and what they say under each partial assignment, so that propagation is one look-up.

use super::{FALSE, OPEN, TRUE};

/// A clause over a cell's node, at position 0, and its leaves. Each mask has a bit for each position.
#[derive(Clone, Copy)]
pub struct Template {
    pub present: u8,
    pub negated: u8,
}

/// What a cell asks for. The low bits name a clause, a position and a sign.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Move(u8);

impl Move {
    const NONE: Move = Move(0);
    /// The node has a value that its leaves do not yet explain.
    pub const UNEXPLAINED: Move = Move(1 << 6);
    /// This move, and all above it, have a clause with at most one literal that is not false.
    pub const UNIT: Move = Move(2 << 6);
    pub const CONFLICT: Move = Move(3 << 6);

    pub fn clause(self) -> u32 {
        u32::from(self.0 & 7)
    }

    pub fn position(self) -> usize {
        usize::from(self.0 >> 3 & 3)
    }

    pub fn is_negated(self) -> bool {
        self.0 >> 5 & 1 == 1
    }
}

pub struct Rules {
    /// By the values at the four positions, two bits for each.
    pub moves: [Move; 256],
    /// All the clauses that hold and have no literal to spare. No function of three leaves has more than eight.
    pub clauses: Vec<Template>,
}

impl Rules {
    pub fn new(table: u8) -> Rules {
        let clauses = prime_clauses(table);
        let mut moves = [Move::NONE; 256];
        for number in 0..81 {
            let values = [1, 3, 9, 27].map(|weight| number / weight % 3);
            let state = values.iter().rev().fold(0, |all, value| all << 2 | value);
            moves[usize::from(state)] = best_move(&clauses, values);
        }
        Rules { moves, clauses }
    }
}

fn prime_clauses(table: u8) -> Vec<Template> {
    let mut primes: Vec<Template> = Vec::new();
    // A subset of the positions comes before the set.
    for present in (1..16).step_by(2) {
        for negated in (0..16).filter(|it| it & !present == 0) {
            let is_met = |row: u8| ((row << 1 | table >> row & 1) ^ negated) & present != 0;
            let subsumes =
                |it: &Template| it.present & !present == 0 && negated & it.present == it.negated;
            if !primes.iter().any(subsumes) && (0..8).all(is_met) {
                primes.push(Template { present, negated });
            }
        }
    }
    primes
}

fn best_move(clauses: &[Template], values: [u8; 4]) -> Move {
    let positions =
        |wanted: u8| (0..4).fold(0, |all, at| all | u8::from(values[at] == wanted) << at);
    let [falses, trues, opens] = [FALSE, TRUE, OPEN].map(positions);
    let mut best = Move::NONE;
    for (index, clause) in (0..).zip(clauses) {
        let is_true = clause.present & (trues & !clause.negated | falses & clause.negated) != 0;
        let open = clause.present & opens;
        let kind = match open.count_ones() {
            _ if is_true => continue,
            0 => Move::CONFLICT,
            1 => Move::UNIT,
            _ if values[0] == OPEN => continue,
            _ => Move::UNEXPLAINED,
        };
        let position = open.trailing_zeros() as u8 % 4;
        let sign = clause.negated >> position & 1;
        if kind > best {
            best = Move(kind.0 | sign << 5 | position << 3 | index);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each partial assignment of each function, against the rows of its table that extend it.
    #[test]
    fn the_moves_agree_with_brute_force() {
        for table in 0..=255_u8 {
            let rules = Rules::new(table);
            assert!(rules.clauses.len() <= 8);
            for (state, &next) in rules.moves.iter().enumerate() {
                let values = [0, 2, 4, 6].map(|shift| (state >> shift) as u8 & 3);
                if values.iter().any(|&value| value > OPEN) {
                    continue;
                }
                let fits = |row: &u8, at: usize| values[at] == OPEN || values[at] == row >> at & 1;
                let all = (0..8).map(|leaves| leaves << 1 | table >> leaves & 1);
                let open: Vec<u8> = all.filter(|row| (1..4).all(|at| fits(row, at))).collect();
                let rows: Vec<u8> = open.iter().copied().filter(|row| fits(row, 0)).collect();
                let is_forced = |at: usize| {
                    values[at] == OPEN && rows.iter().all(|row| (row ^ rows[0]) >> at & 1 == 0)
                };
                assert_eq!(next >= Move::CONFLICT, rows.is_empty());
                assert_eq!(next >= Move::UNIT, rows.is_empty() || (0..4).any(is_forced));
                if next < Move::UNIT {
                    assert_eq!(next >= Move::UNEXPLAINED, rows != open);
                } else if next < Move::CONFLICT {
                    assert!(is_forced(next.position()));
                    assert_eq!(next.is_negated(), rows[0] >> next.position() & 1 == 0);
                }
            }
        }
    }
}
