//! Linear programming over the rationals, with each monomial as a variable of its own.
//!
//! This is the simplex method on bounded variables, with whole numbers in each row, and Bland's rule against cycles.

use super::claim::{Claim, Reasoning, Stop, sum, tightened};
use super::divisor::{common_divisor, common_multiple};
use super::effort::Effort;
use super::polynomial::Poly;
use super::ranges::{Bound, Range, Ranges};
use glassbox_kernel::{BigInt, Map, Monomial, Set};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeSet;

/// A variable, as a weighted sum of the columns' variables over a positive denominator.
#[derive(Clone)]
struct Row {
    variable: usize,
    entries: Vec<BigInt>,
    denominator: BigInt,
    /// The sum, at the columns' values.
    numerator: BigInt,
}

#[derive(Clone)]
struct Column {
    variable: usize,
    value: BigInt,
}

/// The first variables are the monomials, and the others are the forms of several terms.
#[derive(Clone)]
pub(crate) struct Simplex<'a> {
    pub monomials: Vec<Monomial>,
    forms: Map<Poly, usize>,
    ranges: Vec<Range>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    effort: &'a Effort<'a>,
}

/// A value for each monomial, over one denominator.
pub(crate) struct Point {
    pub numerators: Map<Monomial, BigInt>,
    pub denominator: BigInt,
}

impl Point {
    /// The value of a polynomial, times the denominator; if each of its monomials has one.
    pub fn numerator(&self, poly: &Poly) -> Option<BigInt> {
        let mut total = poly.constant_term() * &self.denominator;
        for (monomial, coefficient) in poly.terms() {
            total += coefficient * self.numerators.get(monomial)?;
        }
        Some(total)
    }

    /// The integer below a value that is no integer.
    pub fn below_fraction(&self, poly: &Poly) -> Option<BigInt> {
        let (below, rest) = self.numerator(poly)?.div_mod_floor(&self.denominator);
        (!rest.is_zero()).then_some(below)
    }
}

impl Row {
    fn evaluate(&mut self, columns: &[Column]) {
        self.numerator = BigInt::ZERO;
        for (entry, column) in self.entries.iter().zip(columns) {
            if !entry.is_zero() {
                self.numerator += entry * &column.value;
            }
        }
    }

    fn cancel(&mut self) {
        let divisor = common_divisor([&self.denominator].into_iter().chain(&self.entries));
        if divisor.is_one() {
            return;
        }
        self.denominator /= &divisor;
        for entry in self.entries.iter_mut().filter(|entry| !entry.is_zero()) {
            *entry /= &divisor;
        }
    }

    /// Adds `weight` times another row's variable to the sum.
    fn absorb(&mut self, weight: &BigInt, other: &Row) {
        let scales = !other.denominator.is_one();
        for (entry, added) in self.entries.iter_mut().zip(&other.entries) {
            if scales && !entry.is_zero() {
                *entry *= &other.denominator;
            }
            if !added.is_zero() {
                *entry += weight * added;
            }
        }
        self.denominator *= &other.denominator;
        self.cancel();
    }
}

impl<'a> Simplex<'a> {
    /// One that knows the monomials of the ranges, and some `others`. It has no ranges until it is updated.
    pub fn new<'m>(
        ranges: &'m Ranges,
        others: impl IntoIterator<Item = &'m Monomial>,
        effort: &'a Effort<'a>,
    ) -> Simplex<'a> {
        let own = ranges.0.keys().flat_map(Poly::monomials);
        let monomials: BTreeSet<&Monomial> = own.chain(others).collect();
        let column = |variable| Column {
            variable,
            value: BigInt::ZERO,
        };
        Simplex {
            ranges: vec![Range::default(); monomials.len()],
            columns: (0..monomials.len()).map(column).collect(),
            monomials: monomials.into_iter().cloned().collect(),
            forms: Map::default(),
            rows: Vec::new(),
            effort,
        }
    }

    /// Takes these ranges for its own, whose monomials it must know. Finds a point within them, or that there is none.
    pub fn update(&mut self, ranges: &Ranges) -> Reasoning {
        self.effort
            .spend((self.monomials.len() / 4 + 4) * ranges.0.len() + 20)?;
        self.ranges.fill(Range::default());
        for (form, range) in &ranges.0 {
            let variable = self.variable_of(form).expect("each monomial is known");
            self.ranges[variable] = range.clone();
        }
        let is_idle = |variable: usize| {
            variable >= self.monomials.len() && self.ranges[variable].claims().next().is_none()
        };
        let idle: Set<usize> = self
            .rows
            .iter()
            .map(|row| row.variable)
            .filter(|&it| is_idle(it))
            .collect();
        self.rows.retain(|row| !idle.contains(&row.variable));
        self.forms.retain(|_, variable| !idle.contains(variable));

        for Column { variable, value } in &mut self.columns {
            match &self.ranges[*variable] {
                Range { low: Some(low), .. } if low.value > *value => value.clone_from(&low.value),
                Range {
                    high: Some(high), ..
                } if high.value < *value => value.clone_from(&high.value),
                _ => {}
            }
        }
        for row in &mut self.rows {
            row.evaluate(&self.columns);
        }
        self.satisfy()
    }

    fn position(&self, monomial: &Monomial) -> Option<usize> {
        self.monomials.binary_search(monomial).ok()
    }

    fn variable_of(&mut self, form: &Poly) -> Option<usize> {
        if form.size() == 1 {
            return self.position(form.leading()?.0);
        }
        if let Some(&known) = self.forms.get(form) {
            return Some(known);
        }
        let row = self.row_of(form)?;
        let variable = row.variable;
        self.forms.insert(form.clone(), variable);
        self.rows.push(row);
        self.ranges.push(Range::default());
        Some(variable)
    }

    /// The end of a variable's range that it meets as it rises, or as it falls.
    fn end(&self, variable: usize, rises: bool) -> Option<&Bound> {
        let range = &self.ranges[variable];
        if rises { &range.high } else { &range.low }.as_ref()
    }

    /// If a row is outside its range: whether it must rise, and the end that it must reach.
    fn breach(&self, row: &Row) -> Option<(bool, &Bound)> {
        let Range { low, high } = &self.ranges[row.variable];
        let scaled = |end: &Bound| &end.value * &row.denominator;
        match (low, high) {
            (Some(low), _) if row.numerator < scaled(low) => Some((true, low)),
            (_, Some(high)) if row.numerator > scaled(high) => Some((false, high)),
            _ => None,
        }
    }

    /// The first column that can move so that the row rises, or falls.
    fn mover(&self, row: &Row, rises: bool) -> Option<usize> {
        let can_move = |&at: &usize| {
            let Column { variable, value } = &self.columns[at];
            let entry = &row.entries[at];
            let end = self.end(*variable, entry.is_positive() == rises);
            !entry.is_zero() && end.is_none_or(|end| end.value != *value)
        };
        let movers = (0..self.columns.len()).filter(can_move);
        movers.min_by_key(|&at| self.columns[at].variable)
    }

    /// For a row that no column can move: the ends that hold it back, which sum to its distance from where it is.
    fn blockers(&self, row: &Row, rises: bool) -> Vec<(BigInt, Claim)> {
        let mut parts = Vec::new();
        for (entry, column) in row.entries.iter().zip(&self.columns) {
            if !entry.is_zero()
                && let Some(end) = self.end(column.variable, entry.is_positive() == rises)
            {
                parts.push((entry.abs(), end.claim.clone()));
            }
        }
        parts
    }

    fn satisfy(&mut self) -> Reasoning {
        loop {
            self.effort.spend(self.rows.len())?;
            let rows = self.rows.iter().enumerate();
            let breaches = rows.filter_map(|(at, row)| Some((at, row, self.breach(row)?)));
            let Some((at, row, (rises, end))) = breaches.min_by_key(|(_, row, _)| row.variable)
            else {
                return Ok(());
            };
            let Some(column) = self.mover(row, rises) else {
                let mut parts = self.blockers(row, rises);
                parts.push((row.denominator.clone(), end.claim.clone()));
                return Err(Stop::Absurd(sum(parts)));
            };
            self.pivot(at, column, end.value.clone())?;
        }
    }

    /// The variables of a row and a column change places. That of the row gets this value.
    fn pivot(&mut self, at: usize, column: usize, value: BigInt) -> Reasoning {
        let mut solved = self.rows.remove(at);
        let entry = std::mem::replace(&mut solved.entries[column], -solved.denominator);
        solved.denominator = entry.abs();
        if entry.is_positive() {
            for entry in &mut solved.entries {
                *entry = -std::mem::take(entry);
            }
        }
        std::mem::swap(&mut solved.variable, &mut self.columns[column].variable);
        self.columns[column].value = value;
        solved.evaluate(&self.columns);

        for row in &mut self.rows {
            if !row.entries[column].is_zero() {
                let weight = std::mem::take(&mut row.entries[column]);
                row.absorb(&weight, &solved);
                row.evaluate(&self.columns);
                let used = row.entries.iter().filter(|it| !it.is_zero()).count();
                self.effort.spend(
                    used * (4 + row.denominator.bits() as usize / 128) + self.columns.len() / 8,
                )?;
            }
        }
        self.rows.insert(at, solved);
        Ok(())
    }

    /// A form as a sum of the columns, if its monomials are known.
    fn row_of(&self, form: &Poly) -> Option<Row> {
        let mut row = Row {
            variable: self.ranges.len(),
            entries: vec![BigInt::ZERO; self.monomials.len()],
            denominator: BigInt::one(),
            numerator: BigInt::ZERO,
        };
        for (monomial, coefficient) in form.terms() {
            let variable = self.position(monomial)?;
            let weight = coefficient * &row.denominator;
            // Until the first pivot, each monomial has the column of its own number.
            let column = match self.columns[variable].variable == variable {
                true => Some(variable),
                false => self.columns.iter().position(|it| it.variable == variable),
            };
            match column {
                Some(column) => row.entries[column] += weight,
                None => row.absorb(
                    &weight,
                    self.rows.iter().find(|it| it.variable == variable)?,
                ),
            }
        }
        Some(row)
    }

    /// The claim that the variable part of a polynomial is at least its least value, with the content divided out.
    pub fn least(&mut self, poly: &Poly) -> Reasoning<Option<Claim>> {
        let Some(row) = self.row_of(poly) else {
            return Ok(None);
        };
        self.ranges.push(Range::default());
        self.rows.push(row);
        let is_bounded = self.lower_last_row();
        let row = self.rows.pop().expect("a row with no range stays a row");
        self.ranges.pop();
        Ok(is_bounded?.then(|| tightened(&sum(self.blockers(&row, false)))))
    }

    /// Whether it comes to an end.
    fn lower_last_row(&mut self) -> Reasoning<bool> {
        loop {
            self.effort.spend(self.rows.len() + self.columns.len())?;
            let row = &self.rows[self.rows.len() - 1];
            let Some(column) = self.mover(row, false) else {
                return Ok(true);
            };
            let rises = row.entries[column].is_negative();
            match self.first_stop(column, rises) {
                None => return Ok(false),
                Some((Some(at), value)) => self.pivot(at, column, value)?,
                Some((None, value)) => {
                    let step = &value - &self.columns[column].value;
                    self.columns[column].value = value;
                    for row in &mut self.rows {
                        row.numerator += &row.entries[column] * &step;
                    }
                }
            }
        }
    }

    /// The first end that is met as a column moves: that of a row, or else its own.
    fn first_stop(&self, column: usize, rises: bool) -> Option<(Option<usize>, BigInt)> {
        struct Distance<'a> {
            numerator: BigInt,
            denominator: BigInt,
            variable: usize,
            row: Option<usize>,
            end: &'a Bound,
        }
        let Column { variable, value } = &self.columns[column];
        let own = self.end(*variable, rises).map(|end| Distance {
            numerator: (&end.value - value).abs(),
            denominator: BigInt::one(),
            variable: *variable,
            row: None,
            end,
        });
        let rows = self.rows.iter().enumerate();
        let moved = rows.filter(|(_, row)| !row.entries[column].is_zero());
        let others = moved.filter_map(|(at, row)| {
            let entry = &row.entries[column];
            let end = self.end(row.variable, entry.is_positive() == rises)?;
            Some(Distance {
                numerator: (&end.value * &row.denominator - &row.numerator).abs(),
                denominator: entry.abs(),
                variable: row.variable,
                row: Some(at),
                end,
            })
        });
        let nearest = own.into_iter().chain(others).min_by(|a, b| {
            let order = (&a.numerator * &b.denominator).cmp(&(&b.numerator * &a.denominator));
            order.then(a.variable.cmp(&b.variable))
        })?;
        Some((nearest.row, nearest.end.value.clone()))
    }

    pub fn point(&self) -> Point {
        let mut fractions = Vec::new();
        for Column { variable, value } in &self.columns {
            fractions.push((*variable, value.clone(), BigInt::one()));
        }
        for row in self
            .rows
            .iter()
            .filter(|it| it.variable < self.columns.len())
        {
            let divisor = common_divisor([&row.denominator, &row.numerator]);
            let denominator = &row.denominator / &divisor;
            fractions.push((row.variable, &row.numerator / divisor, denominator));
        }
        let mut denominator = BigInt::one();
        for (_, _, own) in &fractions {
            denominator = common_multiple(&denominator, own);
        }
        let mut numerators = Map::default();
        for (variable, numerator, own) in fractions {
            if let Some(monomial) = self.monomials.get(variable) {
                numerators.insert(monomial.clone(), numerator * (&denominator / own));
            }
        }
        Point {
            numerators,
            denominator,
        }
    }
}
