//! Resets, latches and clocks, against what they must mean and against a simulator.

use crate::common::Scratch;
use crate::common::tools::{lacks_icarus, lacks_slang};
use crate::prove;

#[test]
fn an_asynchronous_reset_acts_at_once() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic q, kept = 0, synced;
        logic [2:0] count = 0;
        wire wrap = count == 5;
        always @(posedge clk or posedge rst) if (rst) q <= 1; else {q, kept} <= {a, 1'b1};
        always @(posedge clk or posedge wrap) if (wrap) count <= 0; else count <= count + 1;
        always @(posedge clk or posedge q) if (q) synced <= 0; else synced <= 1;
        always @* if (rst) proved_at_once: assert (q && !synced);
        always @* proved_clears_itself: assert (count < 5);
        proved_holds_over_the_edge: assert property (@(posedge clk) rst |=> q);
        refuted_between_edges: assert property (@(posedge clk) !rst && !a |=> !q);
        proved_not_reset: assert property (@(posedge clk) rst && !kept |=> !kept);";
    prove(body, &[]).is_as_named(5);
}

#[test]
fn clocks_are_not_merged() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic [1:0] x = 0, y = 0, gated = 0, glitchy = 0;
        logic open = 0, half = 0, seen = 0, fell = 0, never = 0;
        always @(posedge clk) x <= x + 1;
        always @(posedge b) y <= y + 1;
        always @* refuted_two_clocks: assert (x == y);

        always_latch if (!clk) open <= a;
        wire gate = clk & open, bare = clk & a;
        always @(posedge gate) gated <= gated + 1;
        always @(posedge bare) glitchy <= glitchy + 1;
        always @(negedge clk) fell <= x[0];
        always @* if (!clk) proved_falling_edge: assert (fell == x[0]);
        always @* refuted_falling_edge: assert (fell == x[0]);
        always @* refuted_glitch: assert (glitchy == gated);

        always @(posedge clk) half <= !half;
        always @(posedge half) seen <= x[0];
        always @* if (half) proved_derived_clock_is_late: assert (seen);
        proved_sampled_early: assert property (@(posedge half) !x[0]);

        wire stopped = 0;
        vacuous_clock: assert property (@(posedge stopped) never);
        refuted_between_ticks: assert property (@(posedge clk) x == 0 |=> x == 2);
        proved_disabled_between_ticks: assert property (@(posedge clk) disable iff (y == 1) y == 0 |=> y == 0);";
    prove(body, &[]).is_as_named(9);
}

#[test]
fn a_reset_lasts_for_an_edge_of_each_clock() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic x, y;
        always @(posedge clk) x <= !rst && x;
        always @(negedge b) y <= !rst && y;
        always @* proved_both: assert (!x && !y);
        refuted_free_later: assert property (@(posedge clk) !rst);";
    prove(body, &["--reset", "rst"]).is_as_named(2);
    let stopped = "assume property (@(posedge clk) 0); logic y = 0; always @(posedge b) y <= y; always @* vacuous_y: assert (!y);";
    prove(stopped, &[]).is_as_named(1);
}

#[test]
fn the_pace_of_a_process_is_free_where_it_cannot_matter() {
    if lacks_slang() {
        return;
    }
    let latches = "
        logic open, master, slave, p, q = 0, began = 0;
        always_latch if (!clk) open = b;
        wire gated = clk & open;
        always_latch if (!clk) master = a;
        always_latch if (clk) slave = master;
        always @(posedge gated) begin p <= #1 master; q <= 1; end
        always @* if (q && gated) proved_gated: assert (p == slave);
        always @* if (q) refuted_stopped: assert (p == slave);";
    prove(latches, &[]).is_as_named(2);
    let gates = "
        logic y, q, began = 0;
        always @* y <= a;
        always @(posedge clk) {q, began} <= {y, 1'b1};
        proved_one_clock: assert property (@(posedge clk) began |-> q == $past(a));";
    prove(gates, &[]).is_as_named(1);
    let even = "
        localparam One = 1;
        logic l = 0, p = 0, half = 0, q = 0;
        logic [3:0] reversed;
        always_comb for (int i = 0; i < 4; i++) reversed[i] = n[3 - i];
        always_latch if (clk) l <= #1 reversed[0];
        always @(posedge clk) {p, half} <= #One {l, !half};
        always @(posedge half) q <= #1 p;
        always @* if (half) proved_even: assert (q == p);";
    prove(even, &[]).is_as_named(1);
}

#[test]
fn a_design_whose_timing_is_open_is_refused() {
    if lacks_slang() {
        return;
    }
    for (body, cause) in [
        (
            "logic l = 0; wire k = !l; always_latch if (a) l <= k; always @* assert (l);",
            "never settle",
        ),
        (
            "logic h = 0, q; always @(posedge clk) h = !h; always @(posedge h) q <= a; always @* assert (q);",
            "write it with <=",
        ),
        (
            "logic c, q; always @* c <= clk; always @(posedge c) q <= a; always @* assert (q);",
            "derived clock",
        ),
        (
            "logic g, p, q; always_latch if (b) g = clk; always @(posedge clk) p <= a;
             always @(posedge g) q <= p; always @* assert (p == q);",
            "how soon the latch acts",
        ),
        (
            "logic l, q; always @* if (clk) l = a; always @(posedge clk) q <= l; always @* assert (q);",
            "how soon the latch acts",
        ),
        (
            "logic l, k, e; always @* if (b) l = a; always @(posedge b) e <= 0;
             always @* if (e) k = l; always @* assert (k);",
            "how soon the latch acts",
        ),
        (
            "logic p, h = 0, y, q; always @(posedge clk) {p, h} <= {a, !h}; always @* y <= p;
             always @(posedge h) q <= y; always @* assert (q);",
            "m.sv:2: y is no register",
        ),
        (
            "logic e, l; always @* e <= a; always @* if (e) l <= b; always @* assert (l);",
            "m.sv:2: e is no register",
        ),
        (
            "logic l; wire #1 e = a; always @* if (e) l <= b; always @* assert (l);",
            "e is no register",
        ),
        (
            "logic p, h = 0, q; always @(posedge clk) begin p <= #1 a; h <= !h; end
             always @(posedge h) q <= p; always @* assert (q);",
            "different delays",
        ),
        (
            "logic g, q; task pass(input e, d); if (!e) return; g = d; endtask always @* pass(b, clk);
             always @(posedge g) q <= a; always @* assert (q);",
            "how soon the latch acts",
        ),
        (
            "localparam P = 1; logic p, h = 0, y, q; always @(posedge clk) {p, h} <= {a, !h};
             always @* if (P || b) y <= p; always @(posedge h) q <= y; always @* assert (q);",
            "y is no register",
        ),
        (
            "localparam P = 1; logic c, q; always @* if (P || b) c <= clk;
             always @(posedge c) q <= a; always @* assert (q);",
            "c is no register",
        ),
        (
            "logic e, d, l; always @* if (clk) begin e <= #2 a; d <= #1 b; end
             always @* if (e) l <= d; always @* assert (l);",
            "different delays",
        ),
        (
            "logic x = 0, y = 0, q; wire r = x & !y; always @(posedge clk) begin x <= #1 1; y <= #2 1; end
             always @(posedge clk or posedge r) if (r) q <= 1; else q <= q; always @* assert (q);",
            "different delays",
        ),
        (
            "timeunit 1ns; logic p, h = 0, q; always @(posedge clk) h <= #1 !h; slow u (clk, a, p);
             always @(posedge h) q <= #1 p; always @* assert (q); endmodule
             module slow (input clk, a, output logic p); timeunit 10ns; always @(posedge clk) p <= #1 a;",
            "units of time",
        ),
    ] {
        prove(body, &[]).says(2, &[cause]);
    }
}

/// Random registers and latches. Each clock, enable and reset is a port or an earlier register, so that no glitch and no
/// race decides what happens.
fn random_design(random: &mut fastrand::Rng, clocks: &[&str]) -> String {
    const BITS: usize = 10;
    let mut text = format!(
        "module m (input c0, c1, r, e, input [1:0] d, output reg [{}:0] q);\n",
        BITS - 1
    );
    for bit in 0..BITS {
        let earlier = |random: &mut fastrand::Rng, port: &str| match random.usize(..2 * BITS) {
            other if other < bit => format!("q[{other}]"),
            _ => port.into(),
        };
        let mut clock = random.choice(clocks).unwrap().to_string();
        if clocks.len() > 1 && bit > 0 && random.usize(..3) == 0 {
            clock = format!(
                "{} q[{}]",
                ["posedge", "negedge"][random.usize(..2)],
                random.usize(..bit)
            );
        }
        let data = format!(
            "q[{}] ^ {} ^ d[{}]",
            random.usize(..BITS),
            earlier(random, "1'b1"),
            random.usize(..2)
        );
        text += &match random.usize(..5) {
            0 => format!("always @* if (e) q[{bit}] <= d[{}];\n", random.usize(..2)),
            1 => format!(
                "always @({clock} or posedge r) if (r) q[{bit}] <= {}; else q[{bit}] <= {data};\n",
                random.usize(..2)
            ),
            _ => format!("always @({clock}) q[{bit}] <= {data};\n"),
        };
    }
    text += "reg [2:0] ticks = 0;\nalways @(posedge c0) ticks <= ticks + 1;\n`ifdef FORMAL\n";
    for _ in 0..6 {
        text += &format!(
            "always @* cover (ticks == 6 && q[{0}+:3] == {1});\n",
            random.usize(..BITS - 2),
            random.usize(..8)
        );
    }
    text + "`endif\nendmodule\n"
}

#[test]
fn icarus_follows_the_traces_of_random_designs() {
    if lacks_slang() || lacks_icarus() {
        return;
    }
    let rounds = std::env::var("GLASSBOX_FUZZ_ROUNDS").map_or(4, |rounds| rounds.parse().unwrap());
    let mut replayed = 0;
    for seed in 0..rounds {
        let clocks = ["posedge c0", "negedge c0", "posedge c1"];
        let design = random_design(
            &mut fastrand::Rng::with_seed(seed),
            &clocks[..if seed % 4 == 0 { 1 } else { 3 }],
        );
        let scratch = Scratch::new();
        let finished = scratch.prove_design("m.v", &design, &["--testbench", "bench.v"]);
        let reached = finished
            .rows()
            .iter()
            .filter(|row| row["verdict"] == "reached")
            .count();
        assert!(
            reached > 0,
            "{design}{}{}",
            finished.stdout,
            finished.stderr
        );
        let printed = scratch.simulate(&["m.v"]);
        assert_eq!(
            printed.matches("follows the trace").count(),
            reached,
            "seed {seed}\n{design}{printed}"
        );
        replayed += reached;
    }
    assert!(replayed > 0);
}

#[test]
fn icarus_sees_the_assertion_fail() {
    if lacks_slang() || lacks_icarus() {
        return;
    }
    let text = "module m #(parameter Last = 1) (input clk, input [3:0] \\odd\"port );
          (* anyconst *) reg [3:0] key;
          reg [3:0] count = 0, words [0:1];
          always @(negedge clk) begin
            if (\\odd\"port == key) count <= count + 1;
            words[count[0]] <= words[count[0]];
            assert (count != Last || words[1] != 9);
          end
        endmodule";
    let scratch = Scratch::new();
    scratch
        .prove_design("m.sv", text, &["-G", "Last=3", "--testbench", "bench.v"])
        .expect("assert_7", "refuted");
    let printed = scratch.simulate(&["m.sv"]);
    assert!(
        printed.contains("ERROR: m.sv:7") && printed.contains("follows the trace"),
        "{printed}"
    );
}
