//! `glassbox equiv`. These tests go through either reader of Verilog.

use crate::common::tools::{lacks_icarus, lacks_yosys};
use crate::common::{Finished, Scratch};

fn equiv(scratch: &Scratch, files: [(&str, &str); 2], flags: &[&str]) -> Finished {
    for (name, text) in files {
        scratch.write(name, text);
    }
    scratch.glassbox(&[&["equiv", files[0].0, files[1].0, "--json"], flags].concat())
}

fn modules(ports: &str, bodies: [&str; 2], flags: &[&str]) -> Finished {
    let [old, new] = bodies.map(|body| format!("module m ({ports});\n{body}\nendmodule\n"));
    equiv(&Scratch::new(), [("old.v", &old), ("new.v", &new)], flags)
}

#[test]
fn ports_are_matched_by_name_and_else_by_position() {
    let scratch = Scratch::new();
    let pair = |first, second| equiv(&scratch, [("a.aag", first), ("b.aag", second)], &[]);
    let named = "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 x\ni1 y\no0 z\n";
    let swapped = "aag 3 2 0 1 1\n2\n4\n6\n6 4 3\ni0 y\ni1 x\no0 z\n";
    let nameless = "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n";
    let name = "a.aag=b.aag";
    scratch
        .check(&[&pair(named, swapped).certificate(name)])
        .says(0, &["HOLDS"]);
    pair(named, nameless).expect(name, "proved");
    pair(swapped, nameless).expect(name, "refuted");
    let renamed = "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 x\ni1 w\no0 z\n";
    pair(named, renamed).says(
        2,
        &[
            "inputs of the first (a.aag) alone: y",
            "inputs of the second (b.aag) alone: w",
        ],
    );
    pair(named, "aag 3 2 0 2 1\n2\n4\n6\n2\n6 2 5\n")
        .says(2, &["outputs of the second (b.aag) alone: o1"]);
}

#[test]
fn a_word_that_two_ports_share_matches_neither() {
    let scratch = Scratch::new();
    let circuit =
        |[x, y]: [&str; 2]| format!("aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 {x}\ni1 {y}\no0 z\n");
    let first = circuit(["data valid", "data ready"]);
    let pair = |names| {
        equiv(
            &scratch,
            [("a.aag", &first), ("b.aag", &circuit(names))],
            &[],
        )
    };
    pair(["data ready", "data valid"]).expect("a.aag=b.aag", "refuted");
    pair(["valid", "ready"]).expect("a.aag=b.aag", "proved");
    pair(["data x", "data y"]).says(2, &["alone"]);
}

#[test]
fn a_module_is_held_to_aiger_in_the_order_of_its_ports() {
    if lacks_yosys() {
        return;
    }
    let module = "module m (input y, input x, input clk, output reg q); initial q = 0; always @(posedge clk) q <= y & ~x; endmodule";
    let scratch = Scratch::new();
    let against = |aiger| equiv(&scratch, [("m.v", module), ("m.aag", aiger)], &[]);
    against("aag 4 2 1 1 1\n2\n4\n6 8\n6\n8 2 5\n").expect("m=m.aag", "proved");
    against("aag 4 2 1 1 1\n2\n4\n6 8\n6\n8 3 4\n").expect("m=m.aag", "refuted");
    scratch
        .glassbox(&["replay", "--equiv", "m.v", "m.aag"])
        .says(1, &["has changed"]);
}

#[test]
fn registers_of_one_name_start_equal_and_the_line_says_so() {
    if lacks_yosys() {
        return;
    }
    let ports = "input clk, input rst, input [15:0] a, output [15:0] y";
    let total = |name: &str, sum: &str| {
        format!(
            "reg [15:0] {name}; always @(posedge clk) {name} <= rst ? 16'd0 : {sum}; assign y = {name};"
        )
    };
    let old = total("t", "t + a");
    let same = modules(ports, [&old, &total("t", "~(~a - t)")], &[]);
    assert!(
        same.expect("m=m", "proved")
            .contains("start equal: t[15:0]")
    );
    let renamed = total("u", "a + u");
    assert!(
        modules(ports, [&old, &renamed], &[])
            .expect("m=m", "refuted")
            .starts_with("it fails in cycle 0")
    );
    modules(ports, [&old, &renamed], &["--reset", "rst"]).expect("m=m", "proved");
    modules(ports, [&old, &total("t", "t + a + (t == 16'd900)")], &[]).expect("m=m", "refuted");
}

#[test]
fn clocks_and_resets_are_part_of_what_is_compared() {
    if lacks_yosys() {
        return;
    }
    let ports = "input clk, input rst, input d, output reg q";
    let plain = "always @(posedge clk) if (rst) q <= 0; else q <= d;";
    let asynchronous = plain.replace("clk", "clk or posedge rst");
    modules(ports, [plain, &asynchronous], &[]).expect("m=m", "refuted");
    modules(ports, [plain, &plain.replace("posedge", "negedge")], &[]).expect("m=m", "refuted");
    modules(
        ports,
        [&asynchronous, &asynchronous.replace("<= d", "<= ~(~d)")],
        &[],
    )
    .expect("m=m", "proved");
    let gated = "reg open; always @* if (!clk) open = rst; wire g = clk & open; initial open = 0; always @(posedge g) q <= d;";
    modules(
        ports,
        ["always @(posedge clk) if (rst) q <= d;", gated],
        &[],
    )
    .expect("m=m", "proved");
}

#[test]
fn a_parameter_goes_to_each_side_that_has_it() {
    if lacks_yosys() {
        return;
    }
    let bodies = [
        "parameter Step = 1; assign y = a + Step;",
        "assign y = a + 4'd3;",
    ];
    let ports = "input [3:0] a, output [3:0] y";
    modules(ports, bodies, &["-G", "Step=3"]).expect("m=m", "proved");
    modules(ports, bodies, &["-G", "Stp=3"]).says(2, &["parameters: Step"]);
}

#[test]
fn a_test_bench_replays_each_side() {
    if lacks_yosys() || lacks_icarus() {
        return;
    }
    let scratch = Scratch::new();
    let old = "module m (input clk, input [3:0] a, output reg [3:0] y); always @(posedge clk) y <= y + a; endmodule";
    equiv(
        &scratch,
        [("old.v", old), ("new.v", &old.replace('+', "|"))],
        &["--testbench", "bench.v"],
    )
    .expect("m=m", "refuted");
    assert!(
        scratch
            .simulate(&["-s", "replay_first", "old.v"])
            .contains("follows the trace")
    );
    assert!(
        scratch
            .simulate(&["-s", "replay_second", "new.v"])
            .contains("follows the trace")
    );
    assert!(
        !scratch
            .simulate(&["-s", "replay_second", "old.v"])
            .contains("follows the trace")
    );
}
