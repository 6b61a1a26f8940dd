//! Each label says what its verdict must be.

use crate::common::Scratch;
use crate::common::tools::{lacks_icarus, lacks_slang};
use crate::prove;

#[test]
fn immediate_assertions_see_what_their_process_does() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic [3:0] t;
        logic started = 0, q, late;
        initial late <= 1;
        always_comb begin
          t = n; proved_before: assert (t == n);
          t = ~n; refuted_after: assert (t == n);
          for (int i = 0; i < 4; i++) refuted_in_one_round: assert (i != 2 || n[i]);
          if (0) proved_dead: assert (0);
          if (n == 9) proved_deferred: assert #0 (n[3]);
        end
        always @(posedge clk) begin
          started <= 1;
          q <= a;
          if (started) proved_past: assert (q == $past(a) && $stable(a) == (a == q) && $changed(a) == (a != q));
          if (started) proved_edges: assert ($rose(a) == (a && !q) && $fell(a) == (!a && q));
          if (started) proved_lowest_bit: assert ($rose({b, a}) == $rose(a));
          refuted_first_past: assert (q == $past(a));
          reached_twice: cover (started && $past(n, 2) == 5);
          unreachable_both: cover (a && !a);
        end
        proved_final: assert final ($onehot(4'b1 << n[1:0]) && $onehot0(n & 4'd2) && late);
        refuted_onehot: assert final ($onehot(n & 4'd2));
        initial proved_initially: assert (!started);
        initial refuted_initially: assert (a);
        always @* error_unknown: assert (!$isunknown(q));
        inner below (n);
        final error_final: assert (a);
        function automatic logic checked(logic x); refuted_in_function: assert (x); return x; endfunction
        function automatic logic deferred(logic x); refuted_deferred: assert final (x); return x; endfunction
        wire w = checked(a) & checked(b) & deferred(a);
        endmodule
        module inner (input [3:0] n); always @* error_below: assert (!$isunknown({40{n}}));";
    let finished = prove(body, &[]);
    finished.is_as_named(20);
    assert!(finished.stderr.contains("proved_dead says nothing"));
    assert_eq!(finished.row("proved_before")["line"], 7);
}

#[test]
fn concurrent_assertions_take_their_clock_and_their_parts_from_the_scope() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic [1:0] pipe = 0;
        always @(posedge clk) pipe <= rst ? 0 : {pipe[0], a};
        clocking main @(posedge clk); input a; endclocking : main
        default clocking main;
        default disable iff (rst);
        sequence later(x, int ticks = 2); ##ticks x; endsequence : later
        property follows(sequence x, untyped y); x |-> later(y); endproperty
        proved_named: assert property (follows(a, pipe[1])) else $error(\"late\");
        refuted_own_disable: assert property (disable iff (0) follows(a, pipe[1]));
        if (1) begin : inner
          refuted_early: assert property (@(main) a |-> later(pipe[1], 1));
          proved_inherited: assert property (a |=> pipe[0] && $past(a) && $sampled(pipe[0]));
        end
        always @(posedge clk) if (a) proved_enabled: assert property (##1 pipe[0]); else refuted_else: assert property (##1 pipe[0]);
        initial proved_once: assert property (pipe == 0);
        proved_idle: assert property (a && !a |-> b);
        proved_not: assert property (not (a ##1 !pipe[0]));
        refuted_bounded: assert property (a |-> eventually [1:3] b);
        reached_sequence: cover sequence (a ##1 !a ##1 b);
        unreachable_implication: cover property (a |=> !pipe[0]);
        error_eventually: assert property (a |-> s_eventually b);
        error_unbounded: assert property (a |-> ##[1:$] b);
        error_strong: assert property (a |-> strong(b [->1]));
        error_clocks: assert property (a |=> @(negedge clk) b);
        error_gate: assert property ($past(a, 1, b));
        property keeps; logic [3:0] v; (a, v = n) |=> n == v; endproperty
        error_local: assert property (keeps);
        error_large: assert property (a |-> ##[1:20] b ##20 n[0]);
        proved_last: assert property (a |=> pipe[0]);";
    let finished = prove(body, &[]);
    finished.is_as_named(20);
    assert!(
        finished.row("proved_idle")["warnings"][0]
            .as_str()
            .unwrap()
            .contains("never holds")
    );
    assert_eq!(
        finished.row("proved_named")["warnings"],
        serde_json::json!([])
    );
}

#[test]
fn assumptions_hold_for_all_attempts_and_up_to_the_failure() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic [3:0] count = 0;
        logic [1:0] history = 0;
        always @(posedge clk) {count, history} <= {count + 4'd1, history[0], a};
        assume property (@(posedge clk) a |-> ##2 b);
        restrict property (@(posedge clk) n != 3);
        initial assume (rst);
        always @* begin
          assume (count != 5);
          if (history[1]) proved_overlapping: assert (b);
          proved_restricted: assert (n != 3);
          proved_at_first: assert (count != 0 || rst);
          refuted_later: assert (count != 1 || rst);
          refuted_before_the_dead_end: assert (count != 4);
          proved_at_the_dead_end: assert (count != 5);
        end";
    prove(body, &[]).is_as_named(6);
    prove(
        "always @* begin assume (a); assume (!a); vacuous_one: assert (b); end",
        &[],
    )
    .is_as_named(1);
    let unread = prove(
        "error_fair: assume property (@(posedge clk) s_eventually a); refuted_b: assert final (b);",
        &[],
    );
    unread.is_as_named(2);
    assert!(unread.expect("refuted_b", "refuted").contains("error_fair"));
}

#[test]
fn what_has_no_value_has_any() {
    if lacks_slang() {
        return;
    }
    let body = "
        (* anyconst *) logic [3:0] fixed;
        (* anyconst *) bit [3:0] two_state;
        (* anyseq *) logic [3:0] changing;
        logic [3:0] unset, undriven, assigned, varying;
        wire [3:0] declared = $anyconst;
        assign assigned = $anyconst;
        assign varying = $anyseq;
        logic started = 0;
        wire [3:0] partly = a ? n : 'x;
        always @(posedge clk) begin
          started <= 1;
          unset <= unset;
          assume (changing < 9);
          if (started) proved_fixed: assert ($stable(fixed) && $stable(unset));
          if (started) refuted_changing: assert ($stable(changing));
          if (started) refuted_undriven: assert ($stable(undriven));
          if (started) proved_functions: assert ($stable(declared) && $stable(assigned));
          if (started) refuted_varying: assert ($stable(varying));
          refuted_functions: assert (declared != 9 || assigned != 14);
          proved_assumed: assert (changing != 12);
          refuted_fixed: assert (fixed != 7);
          refuted_two_state: assert (two_state == 0);
          refuted_unset: assert (unset != 7);
          refuted_x: assert (a || partly == 0);
          proved_hidden_x: assert (!a || partly == n);
        end";
    let finished = prove(body, &[]);
    finished.is_as_named(12);
    assert!(
        finished
            .expect("refuted_x", "refuted")
            .contains("may be anything: an x")
    );
}

#[test]
fn a_reset_puts_off_attempts_and_assumptions_but_not_initial_checks() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic q;
        always @(posedge clk) q <= rst ? 0 : q;
        always @* proved_cleared: assert (!q);
        refuted_free_later: assert property (@(posedge clk) !rst);
        logic first = 1;
        always @(posedge clk) first <= 0;
        proved_no_attempt: assert property (@(posedge clk) first |=> 0);
        always @* assume (!first);
        initial refuted_initially: assert (a);";
    prove(body, &["--reset", "rst"]).is_as_named(4);
}

#[test]
fn macros_binds_and_hidden_text_lose_no_assertion() {
    if lacks_slang() {
        return;
    }
    let text = "`define CHECK(name, claim) \\
          name: assert property (@(posedge clk) claim) \\
            else begin $error(`\"assert name`\"); end
        `define DEMAND assert
        `define UNUSED(name) name: assume property (0);
        module unit (input clk, a); logic q = 0; always @(posedge clk) q <= a; endmodule
        module watcher (input clk, a, q); `CHECK(proved_bound, a |=> q) endmodule
        module top (input clk, input [1:0] a);
          unit u[2:1] (clk, a); if (0) begin `UNUSED(never) end
          `CHECK(refuted_by_macro, u[1].q == u[2].q)
          `CHECK(proved_by_path, a[1] |=> u[2].q)
          // synopsys translate_off
          always @* refuted_hidden: `DEMAND (a != 2);
          // synopsys translate_on
        `ifndef SYNTHESIS
        `ifdef FORMAL
          always @* refuted_formal: assert (a != 1);
        `endif
        `endif
        endmodule
        bind unit watcher w (.*);";
    let finished = Scratch::new().prove_design("top.v", text, &[]);
    finished.is_as_named(6);
    assert_eq!(finished.row("u[2].w.proved_bound")["line"], 7);
    assert_eq!(finished.row("refuted_by_macro")["line"], 10);
}

#[test]
fn what_cannot_be_read_with_certainty_is_refused_at_its_place() {
    if lacks_slang() {
        return;
    }
    for (body, cause) in [
        (
            "logic q; always @(posedge clk) q = a;\nalways @(posedge clk) assert (q);",
            "they race",
        ),
        (
            "logic t; always @(posedge clk) begin t = a; assert ($past(t)); end",
            "gives it to $past",
        ),
        (
            "always @(a) assume (b); always @* assert (b);",
            "not sensitive",
        ),
        (
            "(* gclk *) logic g; always @(posedge g) assert (a);",
            "gclk",
        ),
        (
            "wire u = $isunknown(n); always @* assert (!u);",
            "$isunknown",
        ),
        (
            "if ($isunknown(1)) wire w; always @* assert (!$isunknown(a));",
            "could not resolve",
        ),
        ("initial expect (@(posedge clk) a);", "`expect`"),
        (
            "logic q; always @(posedge clk or posedge rst) if (rst) q <= b; else q <= a; always @* assert (q);",
            "no constant",
        ),
    ] {
        prove(body, &[]).says(2, &["m.sv:", cause]);
    }
    prove("always @* assume (a);", &[]).says(1, &["has no property"]);
}

#[test]
fn an_assertion_that_is_proved_helps_the_next() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic [31:0] x = 0, y = 0;
        always @(posedge clk) if (a) {x, y} <= {x + n, y + n};
        always @* proved_weak: assert (x != 32'hdeadbeef || y[7:0] == 8'hef);
        always @* proved_strong: assert (x == y);";
    prove(body, &["--timeout", "60"]).is_as_named(2);
}

#[test]
fn an_exhausted_line_says_how_deep_the_assertion_holds() {
    if lacks_slang() {
        return;
    }
    let body = "logic [63:0] x = 1; always @(posedge clk) x <= x * 5 + 1; always @* deep: assert (x != 64'h123456789abcdef1);";
    let message = prove(body, &["--timeout", "1"]).expect("deep", "exhausted");
    assert!(
        message.contains("; it holds in the first") || message.contains("not even the first"),
        "{message}"
    );
}

#[test]
fn the_fifo_of_the_tutorial() {
    if lacks_slang() || lacks_icarus() {
        return;
    }
    let scratch = Scratch::new();
    let buggy = include_str!("../../examples/fifo/fifo.sv");
    let finished = scratch.prove_design(
        "fifo.sv",
        buggy,
        &["--reset", "!rst_n", "--testbench", "bench.v"],
    );
    finished.expect("never_overwrites", "refuted");
    assert!(
        scratch
            .simulate(&["fifo.sv"])
            .contains("replay_never_overwrites: the design follows the trace")
    );

    let fixed = buggy
        .replace("if (put) level", "if (put && !take) level")
        .replace("else if (take)", "else if (take && !put)");
    let finished = scratch.prove_design("fifo.sv", &fixed, &["--reset", "!rst_n"]);
    finished.says(0, &[]).expect("fills_and_drains", "reached");
    scratch
        .check(&[&finished.certificate("never_overwrites")])
        .says(0, &[]);
    assert!(
        scratch
            .simulate(&["fifo.sv"])
            .contains("replay_never_overwrites: in ")
    );

    // An edit outside the cone of an assertion leaves its certificate.
    let edited = fixed.replace("words[tail] <= in", "words[tail] <= ~in");
    scratch.write("fifo.sv", edited);
    let replayed = scratch.glassbox(&["replay", "fifo.sv", "--reset", "!rst_n", "--json"]);
    replayed.expect("never_overwrites", "proved");
    replayed.expect("first_in_shows", "error");
    replayed.expect("fills_and_drains", "skipped");
}
