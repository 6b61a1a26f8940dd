//! Finds the directions in which a system's ranges leave few integers, by the reduction of Lenstra, Lenstra and Lovász.
//!
//! A step of one monomial is as long as the parts of the ranges that it crosses. In a reduced basis the last steps are
//! the longest, so their coordinates have the fewest values. All is in whole numbers, as de Weger does it.

use super::effort::Effort;
use super::polynomial::Poly;
use super::ranges::Ranges;
use glassbox_kernel::{BigInt, Halt, Monomial};
use num_integer::Integer;
use num_traits::{One, Zero};

/// An equation counts as a range of width `2^-EQUATION_BITS`.
const EQUATION_BITS: u64 = 8;

struct Basis {
    /// The coordinate that goes with each vector.
    directions: Vec<Poly>,
    /// The Gram determinant of the first 0, 1, 2, ... vectors.
    volumes: Vec<BigInt>,
    /// For each vector and each earlier one, the Gram-Schmidt coefficient times the volume up to the earlier one.
    overlaps: Vec<Vec<BigInt>>,
}

/// Forms, the thinnest first. A point at which all are integers has an integer for each monomial.
pub(crate) fn thin_directions(
    ranges: &Ranges,
    monomials: &[Monomial],
    effort: &Effort,
) -> Result<Vec<Poly>, Halt> {
    let mut basis = Basis::new(monomials, inner_products(ranges, monomials), effort)?;
    let mut at = 1;
    while at < monomials.len() {
        effort.spend(cost(monomials.len(), &basis.volumes[at + 1]))?;
        basis.shorten(at, at - 1);
        if basis.is_out_of_order(at) {
            basis.swap(at);
            at = (at - 1).max(1);
        } else {
            for earlier in (0..at - 1).rev() {
                basis.shorten(at, earlier);
            }
            at += 1;
        }
    }
    basis.directions.reverse();
    Ok(basis.directions)
}

/// Of some operations on numbers of this size.
fn cost(operations: usize, number: &BigInt) -> usize {
    let size = number.bits() as usize / 512;
    operations * (4 + size * size.isqrt())
}

fn inner_products(ranges: &Ranges, monomials: &[Monomial]) -> Vec<Vec<BigInt>> {
    let mut bounded = Vec::new();
    for (form, range) in &ranges.0 {
        match range.width().map(|width| width.bits()) {
            Some(0) => bounded.push((form, 0)),
            Some(bits) => bounded.push((form, bits + EQUATION_BITS)),
            None => {}
        }
    }
    let widest = bounded.iter().map(|(_, bits)| *bits).max().unwrap_or(0);

    // Each monomial also counts as having a range, wider than all, so that no step has the length 0.
    let mut products = vec![vec![BigInt::ZERO; monomials.len()]; monomials.len()];
    for (at, row) in products.iter_mut().enumerate() {
        row[at] = BigInt::one();
    }
    for (form, bits) in bounded {
        let position = |monomial| monomials.binary_search(monomial).ok();
        let terms = || {
            form.terms()
                .filter_map(|(it, own)| Some((position(it)?, own)))
        };
        for (row, left) in terms() {
            for (column, right) in terms() {
                products[row][column] += (left * right) << (2 * (widest - bits + 4));
            }
        }
    }
    products
}

impl Basis {
    fn new(
        monomials: &[Monomial],
        products: Vec<Vec<BigInt>>,
        effort: &Effort,
    ) -> Result<Basis, Halt> {
        let mut volumes = vec![BigInt::one()];
        let mut overlaps: Vec<Vec<BigInt>> = Vec::new();
        for (at, mut row) in products.into_iter().enumerate() {
            effort.spend(cost(at * at / 2, &volumes[at]))?;
            for column in 0..=at {
                for earlier in 0..column {
                    let other = &overlaps.get(column).unwrap_or(&row)[earlier];
                    let kept = &volumes[earlier + 1] * &row[column] - &row[earlier] * other;
                    row[column] = kept / &volumes[earlier];
                }
            }
            volumes.push(row[at].clone());
            row.truncate(at);
            overlaps.push(row);
        }
        let direction = |monomial: &Monomial| Poly::term(monomial.clone(), BigInt::one());
        Ok(Basis {
            directions: monomials.iter().map(direction).collect(),
            volumes,
            overlaps,
        })
    }

    /// Subtracts from a vector the nearest multiple of an earlier one.
    fn shorten(&mut self, at: usize, earlier: usize) {
        let volume = &self.volumes[earlier + 1];
        let times = (&self.overlaps[at][earlier] + (volume >> 1u8)).div_floor(volume);
        if times.is_zero() {
            return;
        }
        self.overlaps[at][earlier] -= &times * volume;
        for column in 0..earlier {
            let part = &times * &self.overlaps[earlier][column];
            self.overlaps[at][column] -= part;
        }
        let direction = self.directions[at].clone();
        self.directions[earlier].add_scaled(&times, &direction);
    }

    /// Whether a swap with the vector before would shrink a volume by a quarter.
    fn is_out_of_order(&self, at: usize) -> bool {
        let swapped =
            &self.volumes[at + 1] * &self.volumes[at - 1] + self.overlaps[at][at - 1].pow(2);
        4 * swapped < 3 * self.volumes[at].pow(2)
    }

    fn swap(&mut self, at: usize) {
        self.directions.swap(at, at - 1);
        let overlap = self.overlaps[at].pop().expect("it is not the first");
        self.overlaps.swap(at, at - 1);
        self.overlaps[at].push(overlap.clone());

        let [before, old, after] = [at - 1, at, at + 1].map(|it| &self.volumes[it]);
        let volume = (before * after + overlap.pow(2)) / old;
        for later in &mut self.overlaps[at + 1..] {
            let second = later[at].clone();
            later[at] = (after * &later[at - 1] - &overlap * &second) / old;
            later[at - 1] = (&volume * second + &overlap * &later[at]) / after;
        }
        self.volumes[at] = volume;
    }
}
