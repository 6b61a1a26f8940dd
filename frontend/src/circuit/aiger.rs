//! Reads AIGER 1.9, ASCII and binary.

use super::netlist::{Latch, MAX_WIDTH, Name, Netlist, Signal, Sorter};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::{MAX_FILE_BYTES, Source, legible};
use glassbox_kernel::{Gate, Graph, Lit, Map};

/// The sections that have symbols, in the order of the header's counts.
const SECTIONS: [(char, &str); 7] = [
    ('i', "input"),
    ('l', "latch"),
    ('o', "output"),
    ('b', "bad-state property"),
    ('c', "invariant constraint"),
    ('j', "justice property"),
    ('f', "fairness constraint"),
];

/// A literal of the file, and the offset at which it stands.
#[derive(Clone, Copy)]
struct Mention {
    literal: u32,
    offset: usize,
}

struct Reader<'a> {
    file: &'a str,
    bytes: &'a [u8],
    binary: bool,
    offset: usize,
    graph: Graph,
    /// For each variable of the header, its place among the definitions, or 0 if it has none.
    places: Vec<u32>,
    /// What each definition is in the graph: false, the inputs, the latches, and last the gates once all are read.
    literals: Vec<Lit>,
    /// The literal that each gate defines, and its operands.
    gates: Vec<[Mention; 3]>,
}

/// `file` is the name for messages.
pub(super) fn parse(file: &str, bytes: &[u8]) -> Result<Netlist> {
    if bytes.starts_with(&[0x1F, 0x8B]) {
        fail!("{file} is compressed: unpack it with gunzip");
    } else if bytes.len() as u64 > MAX_FILE_BYTES {
        fail!(
            "{file} is larger than the limit of {} MiB",
            MAX_FILE_BYTES >> 20
        );
    }
    let binary = bytes.starts_with(b"aig");
    let text = (!binary).then(|| Source::decode(file, bytes)).transpose();
    let text = text.map_err(|cause| Diagnostic::new(format!("{file}: {cause}")))?;
    let bytes = text.as_ref().map_or(bytes, |source| &source.text);
    let (graph, places, gates) = Default::default();
    Reader {
        file,
        bytes,
        binary,
        offset: 0,
        graph,
        places,
        literals: vec![Lit::FALSE],
        gates,
    }
    .netlist()
}

/// `a and b`. Where that is the last gate of a multiplexer or an XOR, the engines do better with the whole as one gate.
fn conjoin(graph: &mut Graph, a: Lit, b: Lit) -> Lit {
    if let (Gate::And([p, q]), Gate::And([r, s])) =
        (graph.gates()[a.node()], graph.gates()[b.node()])
        && a.is_negated()
        && b.is_negated()
    {
        for [test, then, opposite, other] in
            [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]]
        {
            if test == !opposite {
                return !graph.ite(test, then, other);
            }
        }
    }
    graph.and(a, b)
}

/// The names on a line of the symbol table. Spaces part them, but the format also lets a name hold spaces.
fn names(text: &[u8]) -> Vec<Name> {
    let text = legible(text);
    let mut names: Vec<Name> = text.split_whitespace().map(Name::parse).collect();
    if names.len() > 1
        && !names[..names.len() - 1]
            .iter()
            .any(|name| name.index.is_some())
    {
        names.push(Name::parse(text.trim()));
    }
    names
}

fn number(word: &[u8]) -> Option<u32> {
    word.iter()
        .all(u8::is_ascii_digit)
        .then(|| std::str::from_utf8(word).ok()?.parse().ok())?
}

impl<'a> Reader<'a> {
    fn fault(&self, offset: usize, cause: impl std::fmt::Display) -> Diagnostic {
        let line = || {
            1 + self.bytes[..offset]
                .iter()
                .filter(|byte| **byte == b'\n')
                .count()
        };
        let place = if self.binary {
            format!("byte {offset}")
        } else {
            format!("line {}", line())
        };
        Diagnostic::new(format!("{}, {place}: {cause}", self.file))
    }

    fn skip_space(&mut self) {
        self.offset = self.bytes.len() - self.bytes[self.offset..].trim_ascii_start().len();
    }

    /// The next line and its offset. Without its line break, it may be only the start of what was written.
    fn line(&mut self, what: &str) -> Result<(&'a [u8], usize)> {
        if !self.binary {
            self.skip_space();
        }
        let (start, rest) = (self.offset, &self.bytes[self.offset..]);
        let Some(length) = rest.iter().position(|byte| *byte == b'\n') else {
            let place = if rest.is_empty() {
                "before"
            } else {
                "before the line break that ends"
            };
            return Err(self.fault(start, format_args!("the file is cut off {place} {what}")));
        };
        self.offset += length + 1;
        Ok((&rest[..length], start))
    }

    fn numbers(
        &self,
        line: &[u8],
        offset: usize,
        counts: [usize; 2],
        what: &str,
    ) -> Result<Vec<u32>> {
        let words = line
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        let numbers: Option<Vec<u32>> = words.take(counts[1] + 1).map(number).collect();
        numbers
            .filter(|numbers| (counts[0]..=counts[1]).contains(&numbers.len()))
            .ok_or_else(|| {
                let count = if counts[0] == counts[1] {
                    counts[0].to_string()
                } else {
                    format!("{} to {}", counts[0], counts[1])
                };
                let found = legible(line[..line.len().min(60)].trim_ascii());
                self.fault(
                    offset,
                    format_args!(
                        "{what} takes {count} natural number(s) below 2^32, not {found:?}"
                    ),
                )
            })
    }

    fn literals(&mut self, counts: [usize; 2], what: &str) -> Result<Vec<Mention>> {
        let (line, offset) = self.line(what)?;
        let mention = |literal| match literal as usize / 2 >= self.places.len() {
            true => Err(self.fault(
                offset,
                format_args!("the literal {literal} is beyond the header's last variable"),
            )),
            false => Ok(Mention { literal, offset }),
        };
        self.numbers(line, offset, counts, what)?
            .into_iter()
            .map(mention)
            .collect()
    }

    /// The counts of the sections, and that of the gates.
    fn header(&mut self) -> Result<([u32; 7], u32)> {
        if !self.binary && !self.bytes.trim_ascii_start().starts_with(b"aag") {
            return Err(self.fault(0, "this is not an AIGER file, which begins with aag or aig"));
        }
        let (line, offset) = self.line("the header")?;
        let mut numbers = [0; 9];
        numbers
            .iter_mut()
            .zip(self.numbers(&line[3..], offset, [5, 9], "the header")?)
            .for_each(|(to, n)| *to = n);
        let [
            variables,
            inputs,
            latches,
            outputs,
            gates,
            bad,
            constraints,
            justice,
            fairness,
        ] = numbers;
        let sources = u64::from(inputs) + u64::from(latches);
        let defined = sources + u64::from(gates);
        let cause = if self.binary && line.ends_with(b"\r") {
            "this binary file was damaged by a change of line breaks".into()
        } else if variables >= 1 << 27 || sources > MAX_WIDTH as u64 {
            format!("the limits are 2^27 variables, and {MAX_WIDTH} inputs and latches")
        } else if defined > u64::from(variables) || self.binary && defined != u64::from(variables) {
            format!("the header has {variables} variables, but {defined} inputs, latches and gates")
        } else {
            self.places = vec![0; variables as usize + 1];
            return Ok((
                [
                    inputs,
                    latches,
                    outputs,
                    bad,
                    constraints,
                    justice,
                    fairness,
                ],
                gates,
            ));
        };
        Err(self.fault(offset, cause))
    }

    fn definitions(&self) -> u32 {
        (self.literals.len() + self.gates.len()) as u32
    }

    /// Gives the next place to this literal's variable.
    fn define(&mut self, Mention { literal, offset }: Mention) -> Result<()> {
        let variable = literal as usize / 2;
        if literal % 2 == 1 || variable == 0 {
            Err(self.fault(
                offset,
                format_args!(
                    "the literal {literal} is negated or constant, so it cannot be defined"
                ),
            ))
        } else if self.places[variable] != 0 {
            Err(self.fault(
                offset,
                format_args!("the literal {literal} is defined twice"),
            ))
        } else {
            self.places[variable] = self.definitions();
            Ok(())
        }
    }

    /// The binary format numbers the inputs, the latches and the gates in order.
    fn implicit(&self) -> Mention {
        Mention {
            literal: 2 * self.definitions(),
            offset: self.offset,
        }
    }

    /// An input, or the current value of a latch.
    fn source(&mut self, defined: Mention) -> Result<Mention> {
        self.define(defined)?;
        self.literals.push(self.graph.input());
        Ok(defined)
    }

    fn input(&mut self) -> Result<Mention> {
        let defined = if self.binary {
            self.implicit()
        } else {
            self.literals([1, 1], "an input")?[0]
        };
        self.source(defined)
    }

    /// Its current value, its next value and its reset.
    fn latch(&mut self) -> Result<(Mention, Mention, Option<bool>)> {
        let mut line = Vec::from_iter(self.binary.then(|| self.implicit()));
        line.extend(self.literals([2 - line.len(), 3 - line.len()], "a latch")?);
        let reset = match line.get(2).map_or(0, |reset| reset.literal) {
            reset @ (0 | 1) => Some(reset == 1),
            reset if reset == line[0].literal => None,
            reset => {
                let cause =
                    format_args!("a latch starts at 0, at 1 or at its own literal, not at {reset}");
                return Err(self.fault(line[0].offset, cause));
            }
        };
        Ok((self.source(line[0])?, line[1], reset))
    }

    /// An operand of a binary gate: its distance below `above`, seven bits to a byte, lowest first.
    fn operand_below(&mut self, above: Mention) -> Result<Mention> {
        let (offset, mut distance) = (self.offset, 0);
        for shift in (0..35).step_by(7) {
            let Some(byte) = self.bytes.get(self.offset) else {
                return Err(self.fault(
                    self.offset,
                    format_args!("the file is cut off in gate {}", self.gates.len()),
                ));
            };
            self.offset += 1;
            distance |= u64::from(byte & 0x7F) << shift;
            if *byte < 0x80 && distance <= above.literal.into() {
                return Ok(Mention {
                    literal: above.literal - distance as u32,
                    offset,
                });
            } else if *byte < 0x80 {
                break;
            }
        }
        Err(self.fault(
            offset,
            format_args!(
                "an operand of gate {} is below the literal 0",
                self.gates.len()
            ),
        ))
    }

    fn gate(&mut self) -> Result<()> {
        let line = if self.binary {
            let defined = self.implicit();
            let first = self.operand_below(defined)?;
            vec![defined, first, self.operand_below(first)?]
        } else {
            self.literals([3, 3], "an AND gate")?
        };
        self.define(line[0])?;
        self.gates.push([line[0], line[1], line[2]]);
        Ok(())
    }

    /// The names of the signals, by section and position. What follows them is comment.
    fn symbols(&mut self, counts: [u32; 7]) -> Result<Map<(char, usize), Vec<Name>>> {
        let mut symbols = Map::default();
        loop {
            self.skip_space();
            match &self.bytes[self.offset..] {
                [] => return Ok(symbols),
                // ABC writes data of its own straight after the c.
                [b'c', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => {
                    return Ok(symbols);
                }
                _ => {}
            }
            let (line, offset) = self.line("a symbol")?;
            let (head, text) = line.split_at(
                line.iter()
                    .position(u8::is_ascii_whitespace)
                    .unwrap_or(line.len()),
            );
            let section = SECTIONS
                .iter()
                .position(|(letter, _)| *letter == char::from(head[0]));
            let (Some(section), Some(position), names @ [_, ..]) =
                (section, number(&head[1..]), &names(text)[..])
            else {
                let found = legible(line[..line.len().min(60)].trim_ascii());
                let cause = format_args!(
                    "the header's counts are used up, and {found:?} is no symbol like \"i0 name\""
                );
                return Err(self.fault(offset, cause));
            };
            let (letter, noun) = SECTIONS[section];
            if position >= counts[section] {
                return Err(self.fault(
                    offset,
                    format_args!("there is no {noun} {position} for this symbol"),
                ));
            }
            symbols
                .entry((letter, position as usize))
                .or_insert_with(Vec::new)
                .extend_from_slice(names);
        }
    }

    fn resolve(&self, Mention { literal, offset }: Mention) -> Result<Lit> {
        match self.places[literal as usize / 2] {
            0 if literal > 1 => Err(self.fault(
                offset,
                format_args!("the literal {literal} is used, but never defined"),
            )),
            place => Ok(self.literals[place as usize] ^ (literal % 2 == 1)),
        }
    }

    /// Adds the gates to the graph, each after its operands.
    fn connect(&mut self) -> Result<()> {
        let (first, mut sorter) = (self.literals.len() as u32, Sorter::default());
        let gate_of =
            |operand: &Mention| self.places[operand.literal as usize / 2].checked_sub(first);
        let operands = |gate: u32| self.gates[gate as usize][1..].iter().filter_map(gate_of);
        if let Err(gate) =
            (0..self.gates.len() as u32).try_for_each(|gate| sorter.add(gate, operands))
        {
            let Mention { literal, offset } = self.gates[gate as usize][0];
            return Err(self.fault(
                offset,
                format_args!("the netlist is cyclic: the gate {literal} depends on itself"),
            ));
        }
        self.literals
            .resize(self.definitions() as usize, Lit::FALSE);
        for gate in sorter.sorted {
            let [_, a, b] = self.gates[gate as usize];
            let (a, b) = (self.resolve(a)?, self.resolve(b)?);
            self.literals[(first + gate) as usize] = conjoin(&mut self.graph, a, b);
        }
        Ok(())
    }

    fn repeat<T>(
        &mut self,
        count: u32,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..count).map(|_| read(self)).collect()
    }

    fn section(&mut self, count: u32, what: &str) -> Result<Vec<Mention>> {
        self.repeat(count, |this| Ok(this.literals([1, 1], what)?[0]))
    }

    fn netlist(mut self) -> Result<Netlist> {
        let (
            counts @ [
                inputs,
                latches,
                outputs,
                bad,
                constraints,
                justice,
                fairness,
            ],
            gates,
        ) = self.header()?;
        let inputs = self.repeat(inputs, Self::input)?;
        let latches = self.repeat(latches, Self::latch)?;
        let outputs = [
            ('o', self.section(outputs, "an output")?),
            ('b', self.section(bad, "a bad-state property")?),
            ('c', self.section(constraints, "an invariant constraint")?),
        ];
        let sizes = self.repeat(justice, |this| {
            let what = "the size of a justice property";
            this.line(what)
                .and_then(|(line, offset)| this.numbers(line, offset, [1, 1], what))
        })?;
        sizes.iter().try_for_each(|size| {
            self.section(size[0], "a literal of a justice property")
                .map(drop)
        })?;
        self.section(fairness, "a fairness constraint")?;
        self.repeat(gates, Self::gate)?;
        let mut symbols = self.symbols(counts)?;
        self.connect()?;

        let mut signal = |position, mention| -> Result<Signal> {
            Ok(Signal {
                literal: self.resolve(mention)?,
                names: symbols.remove(&position).unwrap_or_default(),
                position,
            })
        };
        if let Some(((letter, noun), _)) = SECTIONS
            .into_iter()
            .zip(counts)
            .skip(5)
            .find(|(_, count)| *count > 0)
        {
            let first = signal(
                (letter, 0),
                Mention {
                    literal: 0,
                    offset: 0,
                },
            )?;
            fail!(
                "{} has the {noun} {first}, which is about infinite runs; a circuit here is one cycle",
                self.file
            );
        }
        let mut netlist = Netlist::default();
        for (letter, section) in [('i', inputs)].into_iter().chain(outputs) {
            for (at, mention) in section.into_iter().enumerate() {
                let side = if letter == 'i' {
                    &mut netlist.inputs
                } else {
                    &mut netlist.outputs
                };
                side.push(signal((letter, at), mention)?);
            }
        }
        for (at, (current, next, reset)) in latches.into_iter().enumerate() {
            netlist.latches.push(Latch {
                current: signal(('l', at), current)?,
                next: self.resolve(next)?,
                reset,
            });
        }
        Ok(Netlist {
            graph: self.graph,
            ..netlist
        })
    }
}
