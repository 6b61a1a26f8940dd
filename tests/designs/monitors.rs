//! Holds concurrent assertions to the standard's definition, from their text to their verdicts.
//! `GLASSBOX_FUZZ_ROUNDS` asks for more rounds.

use crate::common::Scratch;
use crate::common::tools::lacks_slang;
use crate::prove;
use crate::standard::{Letter, Property, Sequence, proper};
use fastrand::Rng;

const TICKS: usize = 12;
const TRACES: usize = 5;
const PROPERTIES: usize = 50;
const COVERS: usize = 10;

fn rounds() -> u64 {
    std::env::var("GLASSBOX_FUZZ_ROUNDS").map_or(2, |rounds| rounds.parse().unwrap())
}

struct Trace {
    word: Vec<Letter>,
    /// The one tick at which `disable iff` is true, if it is within the word.
    disabled: usize,
}

impl Trace {
    fn random(random: &mut Rng) -> Trace {
        let odds = [0; 3].map(|_| [1, 4, 7][random.usize(..3)]);
        Trace {
            word: (0..TICKS)
                .map(|_| Some(odds.map(|it| random.usize(..8) < it)))
                .collect(),
            disabled: random.usize(..TICKS + 4),
        }
    }

    /// The first tick at which something has happened to an attempt that was not disabled.
    fn first(&self, has_happened: impl Fn(&[Letter], usize) -> bool) -> Option<usize> {
        (0..TICKS).find(|&tick| {
            let earliest = if self.disabled <= tick {
                self.disabled + 1
            } else {
                0
            };
            (earliest..=tick).any(|from| has_happened(&self.word[..=tick], from))
        })
    }

    fn instance(&self, number: usize) -> String {
        let bits = self.word.iter().flatten().flatten().rev();
        let digits: String = bits.map(|&bit| if bit { '1' } else { '0' }).collect();
        let disabled = self.disabled;
        format!(
            "watch t{number} (clk, 3'({}'b{digits} >> 3 * now), now >= {TICKS} || now == {disabled});\n",
            3 * TICKS
        )
    }
}

fn design(properties: &[Property], covers: &[Sequence], traces: &[Trace]) -> String {
    let mut text = String::from("module watch (input clk, input [2:0] s, input off);\n");
    let head = "@(posedge clk) disable iff (off)";
    for (number, property) in properties.iter().enumerate() {
        text += &format!("p{number}: assert property ({head} {});\n", property.text());
    }
    for (number, cover) in covers.iter().enumerate() {
        text += &format!("c{number}: cover property ({head} {});\n", cover.text());
    }
    text += "endmodule\nmodule top (input clk);\nlogic [3:0] now = 0;\n";
    text += &format!("always @(posedge clk) if (now < {TICKS}) now <= now + 1;\n");
    for (number, trace) in traces.iter().enumerate() {
        text += &trace.instance(number);
    }
    text + "endmodule\n"
}

#[test]
fn random_properties_fail_just_when_the_standard_says() {
    if lacks_slang() {
        return;
    }
    let mut counts = std::collections::BTreeMap::<&str, usize>::new();
    for seed in 0..rounds() {
        let mut random = Rng::with_seed(seed);
        let properties: Vec<Property> = (0..PROPERTIES)
            .map(|_| Property::random(&mut random, 2))
            .collect();
        let covers: Vec<Sequence> = (0..COVERS).map(|_| proper(&mut random)).collect();
        let traces: Vec<Trace> = (0..TRACES).map(|_| Trace::random(&mut random)).collect();
        let finished =
            Scratch::new().prove_design("top.sv", &design(&properties, &covers, &traces), &[]);
        let rows = finished.rows();
        let mut check =
            |name: String, text: String, tick: Option<usize>, verdicts: [&'static str; 2]| {
                let row = rows.iter().find(|row| row["name"] == name);
                let row = row.unwrap_or_else(|| panic!("seed {seed}: {}", finished.stderr));
                let message = row["message"].as_str().unwrap();
                let may_wait = text.contains(":$]") || text.contains("[->") || text.contains("[=");
                if may_wait && message.contains("wait for ever") {
                    *counts.entry("error").or_default() += 1;
                    return;
                }
                let verdict = verdicts[usize::from(tick.is_some())];
                let is_timely =
                    tick.is_none_or(|tick| message.contains(&format!("in cycle {tick}\n")));
                assert!(
                    row["verdict"] == verdict && is_timely,
                    "seed {seed}: {text} at {tick:?}\n{row}"
                );
                *counts.entry(verdict).or_default() += 1;
            };
        for (instance, trace) in traces.iter().enumerate() {
            for (number, property) in properties.iter().enumerate() {
                let tick = trace.first(|word, from| !property.may_hold(word, from));
                check(
                    format!("t{instance}.p{number}"),
                    property.text(),
                    tick,
                    ["proved", "refuted"],
                );
            }
            for (number, cover) in covers.iter().enumerate() {
                let tick = trace.first(|word, from| !cover.ends(word, from).is_empty());
                check(
                    format!("t{instance}.c{number}"),
                    cover.text(),
                    tick,
                    ["unreachable", "reached"],
                );
            }
        }
    }
    let least = counts["proved"].min(counts["refuted"]);
    assert!(
        least > counts.get("error").map_or(0, |it| it / 2) && counts["reached"] > 0,
        "{counts:?}"
    );
}

/// Operands of mixed width and sign, which the declarations of the test below give.
const OPERANDS: [&str; 16] = [
    "a",
    "n",
    "sn",
    "pair",
    "pair.low",
    "pair.kind",
    "Two",
    "Table[n[1:0]]",
    "n[2:1]",
    "n[a +: 2]",
    "down[1]",
    "3",
    "(-2)",
    "4'sd5",
    "'1",
    "g[-1].w",
];

fn expression(random: &mut Rng, depth: usize) -> String {
    let pick = |random: &mut Rng, words: &str| {
        random
            .choice(words.split(' ').collect::<Vec<_>>())
            .unwrap()
            .to_owned()
    };
    if depth == 0 {
        return OPERANDS[random.usize(..OPERANDS.len())].into();
    }
    let [x, y, z] = [0; 3].map(|_| {
        let depth = random.usize(..depth);
        expression(random, depth)
    });
    match random.usize(..12) {
        0 => format!("({} {x})", pick(random, "- ~ ! & | ^ ~& ~| ~^")),
        1 => format!("({x} ? {y} : {z})"),
        2 => format!(
            "{}({x})",
            pick(
                random,
                "$signed $unsigned 3' 6' int' signed' octet' $countones $onehot twice"
            )
        ),
        3 => format!("{{2{{4'({x}), a}}}}"),
        4 => format!("({x} inside {{[1:3], 4'b1?1?, -2}})"),
        _ => format!(
            "({x} {} {y})",
            pick(
                random,
                "+ - * & | ^ ~^ << >> >>> < <= > >= == != === && || ->"
            )
        ),
    }
}

/// A probe has the expression as it is written out from slang's tree, and a wire has it as the user wrote it.
#[test]
fn a_boolean_of_a_property_means_what_it_does_elsewhere() {
    if lacks_slang() {
        return;
    }
    for seed in 0..rounds().div_ceil(2) {
        let mut random = Rng::with_seed(seed);
        let mut body = String::from(
            "typedef enum logic [1:0] {Zero, One, Two} kind_t;
             typedef logic [7:0] octet;
             localparam logic [3:0][2:0] Table = 12'o7351;
             struct packed signed {logic signed [1:0] low; kind_t kind;} pair;
             assign pair = {n[0], b, n[3:2]};
             wire signed [2:0] sn = {b, rst, n[1]};
             wire [0:3] down = n;
             for (genvar i = 1; i > -3; i -= 2) begin : g wire [1:0] w = n[1:0] + 2'(i); end
             function automatic logic signed [4:0] twice(logic signed [4:0] x); return x + x; endfunction\n",
        );
        for number in 0..150 {
            let [x, y] = [3, 1].map(|depth| expression(&mut random, depth));
            let claim = format!("({x} {} {y})", ["<", "==", "&", ">>>"][number % 4]);
            body += &format!(
                "logic w{number}; always_comb if ({claim}) w{number} = 1; else w{number} = 0;\n"
            );
            body += &format!("assert property (@(posedge clk) {claim} iff w{number});\n");
        }
        let finished = prove(&body, &[]);
        let rows = finished.rows();
        let proved = rows.iter().filter(|row| row["verdict"] == "proved").count();
        for row in rows.iter().filter(|row| row["verdict"] != "proved") {
            let line = body
                .lines()
                .nth(row["line"].as_u64().unwrap() as usize - 2)
                .unwrap();
            assert!(
                row["message"].as_str().unwrap().contains("wider unsigned"),
                "{line}\n{row}"
            );
        }
        assert!(proved > 100, "{proved}\n{}", finished.stderr);
    }
}
