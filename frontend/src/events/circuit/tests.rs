//! Holds the AIGER reader and the function that it leads to against direct simulation, and feeds it damaged files.

use crate::diagnostic::Result;
use crate::syntax::{Form, definable};
use fastrand::Rng;
use glassbox_circuits::{Connection, Part, Wiring, aiger};
use glassbox_kernel::{Budget, Function, Packages, Value, evaluate_call};

/// A netlist in the binary format's numbering: inputs, latches, then gates.
struct Sample {
    inputs: usize,
    next: Vec<usize>,
    outputs: Vec<usize>,
    gates: Vec<[usize; 2]>,
}

impl Sample {
    /// It has multiplexers and XORs, gates that are nearly those, and constants.
    fn random(random: &mut Rng) -> Sample {
        let (inputs, latches, mut gates) = (random.usize(1..6), random.usize(1..4), Vec::new());
        let end = |gates: &Vec<_>| 2 * (1 + inputs + latches + gates.len());
        for _ in 0..random.usize(..60) {
            let (first, [s, x, y]) = (end(&gates), [(); 3].map(|()| random.usize(..end(&gates))));
            let mut mostly_negated = |literal: usize| literal ^ usize::from(random.u8(..8) > 0);
            let (opposite, top) = (
                mostly_negated(s),
                [mostly_negated(first), mostly_negated(first + 2)],
            );
            match random.u8(..3) {
                0 => gates.push([x, y]),
                1 => gates.extend([[s, x], [opposite, y], top]),
                _ => gates.extend([[s, x], [opposite, x ^ 1], top]),
            }
        }
        let mut literals = |count| (0..count).map(|_| random.usize(..end(&gates))).collect();
        Sample {
            inputs,
            next: literals(latches),
            outputs: literals(11),
            gates,
        }
    }

    fn header(&self, format: &str, variables: usize) -> String {
        format!(
            "{format} {variables} {} {} {} {}\n",
            self.inputs,
            self.next.len(),
            self.outputs.len(),
            self.gates.len()
        )
    }

    fn first_gate(&self) -> usize {
        1 + self.inputs + self.next.len()
    }

    /// With the variables renumbered, some unused, and the gates shuffled.
    fn ascii(&self, random: &mut Rng) -> Vec<u8> {
        let mut numbers: Vec<usize> = (0..self.first_gate() + self.gates.len() + 3).collect();
        random.shuffle(&mut numbers[1..]);
        let line = |literals: &[usize]| {
            literals
                .iter()
                .map(|it| (2 * numbers[it / 2] + it % 2).to_string())
                .collect::<Vec<_>>()
                .join(" ")
                + "\n"
        };
        let mut gates: Vec<_> = (self.first_gate()..)
            .zip(&self.gates)
            .map(|(at, [a, b])| line(&[2 * at, *a, *b]))
            .collect();
        random.shuffle(&mut gates);
        let mut text = self.header("aag", numbers.len() - 1);
        text.extend((1..=self.inputs).map(|at| line(&[2 * at])));
        text.extend(
            (self.inputs + 1..)
                .zip(&self.next)
                .map(|(at, next)| line(&[2 * at, *next])),
        );
        text.extend(
            self.outputs
                .iter()
                .map(|output| line(&[*output]))
                .chain(gates),
        );
        text.into()
    }

    fn binary(&self) -> Vec<u8> {
        let mut text = self.header("aig", self.first_gate() + self.gates.len() - 1);
        text.extend(
            self.next
                .iter()
                .chain(&self.outputs)
                .map(|literal| format!("{literal}\n")),
        );
        let mut bytes = text.into_bytes();
        for (at, &[a, b]) in (self.first_gate()..).zip(&self.gates) {
            for mut distance in [2 * at - a.max(b), a.abs_diff(b)] {
                while distance > 0x7F {
                    bytes.push(distance as u8 | 0x80);
                    distance >>= 7;
                }
                bytes.push(distance as u8);
            }
        }
        bytes
    }

    fn simulate(&self, inputs: i16, state: i16) -> Value {
        let bits = |word: i16, width| (0..width).map(move |bit| word >> bit & 1 == 1);
        let mut values: Vec<bool> = [false]
            .into_iter()
            .chain(bits(inputs, self.inputs))
            .chain(bits(state, self.next.len()))
            .collect();
        let value = |values: &[bool], literal: usize| values[literal / 2] != (literal % 2 == 1);
        self.gates
            .iter()
            .for_each(|[a, b]| values.push(value(&values, *a) && value(&values, *b)));
        let word = |literals: &Vec<usize>| {
            literals
                .iter()
                .rfold(0, |word, it| 2 * word + u32::from(value(&values, *it)))
        };
        Value::list([&self.outputs, &self.next].map(|literals| Value::integer(word(literals))))
    }
}

fn function(file: &[u8]) -> Result<Function> {
    let wiring = Wiring {
        inputs: vec![vec![Part::Named("i".into())]],
        clock: None,
        outputs: vec![vec![Part::Named("o".into())]],
    };
    let netlist = aiger::parse("sample", file)?;
    let connection = Connection::new(&netlist, &wiring)?;
    super::function::define(definable(&"SAMPLE".form())?, &netlist, &connection)
}

#[test]
fn the_function_agrees_with_simulation() {
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let sample = Sample::random(&mut random);
        for function in
            [sample.ascii(&mut random), sample.binary()].map(|file| function(&file).unwrap())
        {
            for _ in 0..32 {
                let (inputs, state) = (random.i16(..), random.i16(..));
                let arguments = [inputs, state].map(Value::integer);
                let value = evaluate_call(
                    &function,
                    &arguments,
                    &Packages::default(),
                    &Budget::default(),
                );
                assert_eq!(value.unwrap(), sample.simulate(inputs, state));
            }
        }
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let mut random = Rng::with_seed(2);
    for _ in 0..5 {
        let sample = Sample::random(&mut random);
        for file in [sample.ascii(&mut random), sample.binary()] {
            for length in 3..file.len() {
                assert!(
                    function(&file[..length])
                        .unwrap_err()
                        .message
                        .contains("cut off")
                );
            }
        }
    }
}

/// `GLASSBOX_FUZZ_ROUNDS` makes it run longer.
#[test]
fn a_damaged_file_is_read_or_refused() {
    let rounds =
        std::env::var("GLASSBOX_FUZZ_ROUNDS").map_or(10_000, |rounds| rounds.parse().unwrap());
    let pieces = [
        "\n",
        " ",
        "\r",
        "0",
        "1",
        " 1",
        " 0 1 1",
        "4294967295",
        "2147483647",
        "[",
        "]",
        "-",
        "c",
        "\nj0 j\n",
    ];
    let (mut random, mut read) = (Rng::with_seed(3), 0);
    for _ in 0..rounds {
        let sample = Sample::random(&mut random);
        let mut file = if random.bool() {
            sample.ascii(&mut random)
        } else {
            sample.binary()
        };
        file.extend(b"l0 r[0] s\nl0 r[1]\ni0 i[0]\no0 o[3]\no1 o[4] y\nc\ncomment\n");
        for _ in 0..random.usize(1..4) {
            let from_start = random.usize(..file.len()) >> random.u32(..5);
            let at = if random.bool() {
                from_start
            } else {
                file.len() - 1 - from_start
            };
            match random.u8(..3) {
                0 => file[at] = random.u8(..),
                1 => _ = file.remove(at),
                _ => _ = file.splice(at..at, pieces[random.usize(..pieces.len())].bytes()),
            }
        }
        match aiger::parse("sample", &file) {
            Ok(_) => read += usize::from(function(&file).is_ok()),
            Err(fault) => assert!(fault.message.starts_with("sample"), "{fault}"),
        }
    }
    assert!(0 < read && read < rounds);
}
