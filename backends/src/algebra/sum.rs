//! The prover's polynomial, which can tell what a substitution would do before it is made.
//!
//! A product is known by a hash of its variables alone. A collision could lose a proof, and no more.

use super::cuts::{VARIABLES, table_of};
use super::lists::Lists;
use glassbox_kernel::{Gate, Map};
use std::ops::Range;

/// Variables are numbered from 1.
pub type Variable = usize;

/// Making a term costs one more product for each so many of its factors.
const FACTORS_PER_PRODUCT: u64 = 6;

#[derive(Clone)]
struct Term {
    hash: u64,
    /// Where its variables are among the factors.
    factors: Range<u32>,
    is_live: bool,
}

/// A multiple of a term, with the substituted variable taken out and some operands put in.
#[derive(Clone, Copy)]
struct Product {
    hash: u64,
    source: u32,
    /// A bit for each operand that is put in.
    operands: u8,
    multiple: i8,
}

/// A substitution that is worked out and not yet made.
#[derive(Default)]
struct Plan {
    variable: Variable,
    operands: [Variable; 3],
    /// The terms that have the variable.
    sources: Vec<u32>,
    /// What they become, in the order of the hashes.
    products: Vec<Product>,
}

/// A sum of products of variables, each of which is 0 or 1, with coefficients modulo a power of two.
pub struct Sum {
    /// Those that have cancelled stay until the sum is compacted.
    terms: Vec<Term>,
    factors: Vec<u32>,
    /// The words of each term's coefficient, lowest first. It is scaled so that the modulus is where they overflow.
    coefficients: Vec<u64>,
    words: usize,
    bits: usize,
    /// The live term with each hash.
    index: Map<u64, u32>,
    /// The terms that each variable has been in, and how many of them live.
    occurrences: Lists<u32>,
    counts: Vec<u32>,
    plan: Plan,
    /// The coefficient at hand.
    total: Vec<u64>,
    /// The variables of the terms that have come or gone, until the caller takes them.
    pub touched: Vec<u32>,
    /// How many products have been formed, with more for the long ones.
    pub work: u64,
}

fn hash_of(variable: Variable) -> u64 {
    let mut hash = variable as u64;
    for _ in 0..2 {
        hash = hash.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        hash ^= hash >> 29;
    }
    hash
}

/// Adds a small multiple of a coefficient to another.
fn add_multiple(total: &mut [u64], coefficient: &[u64], multiple: i8) {
    let mut carry = 0;
    for (word, &other) in total.iter_mut().zip(coefficient) {
        let exact = i128::from(*word) + i128::from(other) * i128::from(multiple) + carry;
        *word = exact as u64;
        carry = exact >> 64;
    }
}

/// The distinct variables of a gate, and the coefficient of the product of each set of them.
fn polynomial(gate: Gate) -> ([Variable; 3], [i8; 8]) {
    let mut variables = [0; 3];
    let mut tables = [0; 3];
    for (place, operand) in gate.operands().iter().enumerate() {
        if !operand.is_constant() {
            let earlier = variables.iter().position(|&it| it == operand.node());
            let place_of_variable = earlier.unwrap_or(place);
            variables[place_of_variable] = operand.node();
            tables[place] = VARIABLES[place_of_variable];
        }
    }
    let table = table_of(gate, tables);
    let mut coefficients = std::array::from_fn(|row| (table >> row & 1) as i8);
    for variable in [1, 2, 4] {
        for set in (0..8).filter(|set| set & variable != 0) {
            coefficients[set] -= coefficients[set - variable];
        }
    }
    (variables, coefficients)
}

impl Sum {
    /// Zero, modulo `2^bits`.
    pub fn new(bits: usize) -> Sum {
        let words = bits.div_ceil(64);
        Sum {
            terms: Vec::new(),
            factors: Vec::new(),
            coefficients: Vec::new(),
            words,
            bits,
            index: Map::default(),
            occurrences: Lists::new(0),
            counts: Vec::new(),
            plan: Plan::default(),
            total: vec![0; words],
            touched: Vec::new(),
            work: 0,
        }
    }

    /// How many terms it has.
    pub fn size(&self) -> usize {
        self.index.len()
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        40 * self.terms.len() + 12 * self.factors.len() + 8 * self.coefficients.len()
    }

    /// How many terms have this variable.
    pub fn count(&self, variable: Variable) -> u32 {
        self.counts.get(variable).copied().unwrap_or(0)
    }

    /// Whether the variable is in no product with another.
    pub fn is_linear_in(&self, variable: Variable) -> bool {
        match self.count(variable) {
            0 => true,
            1 => self.index.contains_key(&hash_of(variable)),
            _ => false,
        }
    }

    /// The variables of each term.
    pub fn products(&self) -> impl Iterator<Item = &[u32]> {
        let live = self.terms.iter().filter(|term| term.is_live);
        live.map(|term| &self.factors[range(term)])
    }

    /// Adds `2^place` times a variable, or times 1 if there is none. With `negate`, subtracts it.
    pub fn add_power(&mut self, variable: Option<Variable>, place: usize, negate: bool) {
        let bit = place + 64 * self.words - self.bits;
        let mut power = vec![0; self.words];
        power[bit / 64] = 1 << (bit % 64);
        let hash = variable.map_or(0, hash_of);
        let old = self.load(hash);
        add_multiple(&mut self.total, &power, if negate { -1 } else { 1 });
        if self.store(old) {
            let start = self.factors.len();
            self.factors.extend(variable.map(|it| it as u32));
            self.create(hash, start);
        }
    }

    /// Works out what putting the gate in the place of the variable does. The gate's nodes are variables.
    pub fn plan(&mut self, variable: Variable, gate: Gate) {
        let (operands, multiples) = polynomial(gate);
        let hashes = operands.map(hash_of);
        let terms = &self.terms;
        self.occurrences
            .retain(variable, |term| terms[term as usize].is_live);
        let plan = &mut self.plan;
        plan.variable = variable;
        plan.operands = operands;
        plan.sources.clear();
        plan.sources.extend(self.occurrences.of(variable));
        plan.products.clear();
        for &source in &plan.sources {
            let term = &terms[source as usize];
            let factors = &self.factors[range(term)];
            let is_new = |place: &u8| !factors.contains(&(operands[*place as usize] as u32));
            let new: u8 = (0..3).filter(is_new).map(|place| 1 << place).sum();
            for (set, multiple) in (0..).zip(multiples).filter(|(_, multiple)| *multiple != 0) {
                let operands = set & new;
                let mut hash = term.hash ^ hash_of(variable);
                for place in members(operands) {
                    hash ^= hashes[place];
                }
                plan.products.push(Product {
                    hash,
                    source,
                    operands,
                    multiple,
                });
            }
        }
        plan.products.sort_unstable_by_key(|product| product.hash);
        self.work += (plan.products.len() * self.words.div_ceil(4)) as u64;
    }

    /// How many more terms there would be after the planned substitution.
    pub fn growth(&mut self) -> i64 {
        let plan = std::mem::take(&mut self.plan);
        let mut growth = -(plan.sources.len() as i64);
        for like in plan.products.chunk_by(|x, y| x.hash == y.hash) {
            let old = self.add_up(like);
            growth += i64::from(!self.total_is_zero()) - i64::from(old.is_some());
        }
        self.plan = plan;
        growth
    }

    /// Makes the planned substitution.
    pub fn substitute(&mut self) {
        let plan = std::mem::take(&mut self.plan);
        for like in plan.products.chunk_by(|x, y| x.hash == y.hash) {
            let old = self.add_up(like);
            if self.store(old) {
                let Product {
                    hash,
                    source,
                    operands,
                    ..
                } = like[0];
                let start = self.factors.len();
                for at in range(&self.terms[source as usize]) {
                    if self.factors[at] as usize != plan.variable {
                        self.factors.push(self.factors[at]);
                    }
                }
                self.factors
                    .extend(members(operands).map(|place| plan.operands[place] as u32));
                self.create(hash, start);
            }
        }
        for &source in &plan.sources {
            self.remove(source);
        }
        self.plan = plan;
        if self.terms.len() > 4 * self.size() + 20_000 + self.counts.len() {
            self.compact();
        }
    }

    /// Sets the total to the coefficient that these products leave. Gives the term that has their hash.
    fn add_up(&mut self, like: &[Product]) -> Option<u32> {
        let old = self.load(like[0].hash);
        for product in like {
            let coefficient = &self.coefficients[self.place_of(product.source)];
            add_multiple(&mut self.total, coefficient, product.multiple);
        }
        old
    }

    fn place_of(&self, term: u32) -> Range<usize> {
        term as usize * self.words..(term as usize + 1) * self.words
    }

    fn total_is_zero(&self) -> bool {
        self.total.iter().all(|&word| word == 0)
    }

    /// Sets the total to the coefficient of the product with this hash, and gives its term.
    fn load(&mut self, hash: u64) -> Option<u32> {
        let term = self.index.get(&hash).copied();
        match term.map(|term| self.place_of(term)) {
            Some(place) => self.total.copy_from_slice(&self.coefficients[place]),
            None => self.total.fill(0),
        }
        term
    }

    /// Makes the total the coefficient of the term. Tells whether there is no term, and one is needed.
    fn store(&mut self, term: Option<u32>) -> bool {
        let Some(term) = term else {
            return !self.total_is_zero();
        };
        if self.total_is_zero() {
            self.remove(term);
        } else {
            let place = self.place_of(term);
            self.coefficients[place].copy_from_slice(&self.total);
        }
        false
    }

    /// Makes a term of the total, and the factors from `start` on.
    fn create(&mut self, hash: u64, start: usize) {
        let term = self.terms.len() as u32;
        self.work += (self.factors.len() - start) as u64 / FACTORS_PER_PRODUCT;
        for &variable in &self.factors[start..] {
            if variable as usize >= self.counts.len() {
                self.counts.resize(variable as usize + 1, 0);
            }
            self.counts[variable as usize] += 1;
            self.occurrences.push(variable as usize, term);
            self.touched.push(variable);
        }
        self.terms.push(Term {
            hash,
            factors: start as u32..self.factors.len() as u32,
            is_live: true,
        });
        self.coefficients.extend(&self.total);
        self.index.insert(hash, term);
    }

    fn remove(&mut self, term: u32) {
        let term = &mut self.terms[term as usize];
        term.is_live = false;
        self.index.remove(&term.hash);
        for &variable in &self.factors[range(term)] {
            self.counts[variable as usize] -= 1;
            self.touched.push(variable);
        }
    }

    /// Frees the room of the terms that have gone.
    fn compact(&mut self) {
        let mut fresh = Sum::new(self.bits);
        for (number, term) in (0..).zip(&self.terms).filter(|(_, term)| term.is_live) {
            let start = fresh.factors.len();
            fresh.factors.extend(&self.factors[range(term)]);
            fresh
                .total
                .copy_from_slice(&self.coefficients[self.place_of(number)]);
            fresh.create(term.hash, start);
        }
        fresh.touched = std::mem::take(&mut self.touched);
        fresh.work = self.work;
        *self = fresh;
    }
}

fn range(term: &Term) -> Range<usize> {
    term.factors.start as usize..term.factors.end as usize
}

/// The places of the bits that are set, of three.
fn members(set: u8) -> impl Iterator<Item = usize> {
    (0..3).filter(move |place| set >> place & 1 == 1)
}
