//! What slang or Yosys reads otherwise than the standard says. Each label says what its verdict must be.

use crate::common::Scratch;
use crate::common::tools::lacks_slang;
use crate::prove;

#[test]
fn an_assertion_in_a_function_counts_only_where_each_call_is_plain() {
    if lacks_slang() {
        return;
    }
    let body = "
        function automatic f(input x); error_chosen: assume (x); return x; endfunction
        function automatic g(input x); error_below: assume (x); return x; endfunction
        function automatic outer(input x); return g(x); endfunction
        function automatic h(input x); error_sampled: assume (x); return x; endfunction
        function automatic k(input x); error_shown: assert (x); return x; endfunction
        function automatic c(input x); error_constant: assert (x) else $display(x); return x; endfunction
        function automatic p(input x); proved_plain: assert (x); return x; endfunction
        logic [4:0] q;
        always @(posedge clk) begin
          q[0] <= rst ? f(a) : 0;
          q[1] <= rst && outer(b);
          q[2] <= k(a | !a);
          $display(k(a));
          q[3] <= c(0);
          if (a) q[4] <= p(a) && b;
        end
        refuted_call: assert property (@(posedge clk) rst |-> h(n[0]));
        refuted_a: assert property (@(posedge clk) a);
        refuted_b: assert property (@(posedge clk) b);";
    prove(body, &[]).is_as_named(9);
}

#[test]
fn a_property_is_read_with_its_own_widths_clock_and_disable_or_not_at_all() {
    if lacks_slang() {
        return;
    }
    let body = "
        default clocking @(posedge clk); endclocking
        default disable iff (rst);
        property small_enough(logic [7:0] x); x < 16; endproperty
        error_sum: assert property (small_enough(n + n));
        error_ones: assert property (small_enough('1));
        refuted_cast: assert property (small_enough(8'(n + n)));
        proved_name: assert property (small_enough(n));
        clocking falling @(negedge clk); property held; a; endproperty endclocking
        error_declared: assert property (falling.held);
        error_iff: assume property (@(falling iff a) b);
        error_sampled: assert property (disable iff ($sampled(rst)) a |=> b);
        module inner; error_nested: assume property (@(posedge clk) a); endmodule
        inner u ();
        refuted_a: assert property (disable iff (0) a);";
    prove(body, &["--top", "m"]).is_as_named(9);
}

#[test]
fn a_process_runs_an_assertion_when_a_simulator_does_or_it_is_an_error() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic q = 0, half = 0;
        always @(posedge clk or posedge rst)
          if (rst) begin q <= 0; error_reset: assert (!q); end
          else begin q <= 1; proved_else: assert (!rst); assume (b); end
        refuted_in_reset: assert property (@(posedge clk) b);
        always @(posedge clk) half <= !half;
        always @(posedge half) if (half) error_derived: assert property (a);
        always @(posedge half) refuted_derived: assert property (a);
        always @(posedge clk) if (clk) error_clock: assert property (a);
        always @(posedge clk) if (a) proved_enabled: assert property (a);
        initial if (a) error_initially: assume property (@(posedge clk) b);
        bit [1:0] driven;
        always_comb driven = 3;
        initial for (int i = 0; i < 2; i++) refuted_driven: assert (!driven[i]);
        logic [1:0] kept;
        always @(posedge clk) kept <= kept;
        initial for (int i = 0; i < 2; i++) assume (!kept[i]);
        proved_kept: assert property (@(posedge clk) kept == 0);";
    prove(body, &[]).is_as_named(10);
}

#[test]
fn uses_of_a_macro_on_one_line_do_not_stand_for_each_other() {
    if lacks_slang() {
        return;
    }
    let body = "
        `define GIVEN(x) assume property (x)
        `define SEEN(x) cover (x)
        always @(posedge clk) if (1) `GIVEN(a); else `GIVEN(b);
        always @(posedge clk) begin `SEEN(a); `SEEN(a && !a); end
        free: assert property (@(posedge clk) b);";
    let finished = prove(body, &[]);
    finished.expect("free", "refuted");
    finished.expect("assume_5_2", "error");
    finished.expect("cover_6_2", "error");
}

#[test]
fn a_design_that_would_be_misread_is_refused() {
    if lacks_slang() {
        return;
    }
    for (body, cause) in [
        (
            "let fits(logic [7:0] x) = x < 16; always @* assert (fits(n + n));",
            "wider argument",
        ),
        (
            "(* anyconst *) wire w; assign w = a; always @* assert (w);",
            "something drives it",
        ),
        (
            "function f(input x); return x; endfunction bit c; assign c = 1; initial assert (f(!c));",
            "reads c",
        ),
        (
            "always @(posedge clk) begin automatic int i = n; assert ($past(n[i])); end",
            "an automatic variable",
        ),
        (
            "always @(posedge clk) for (int i = 0; i < 1; i++) begin i = n; assert ($past(n[i])); i = 4; end",
            "an automatic variable",
        ),
        (
            "task t(input x); assert ($stable(x)); endtask always @(posedge clk) t(a);",
            "an automatic variable",
        ),
    ] {
        prove(body, &[]).says(2, &["m.sv:", cause]);
    }
}

#[test]
fn assertions_outside_the_top_module_are_named() {
    if lacks_slang() {
        return;
    }
    let text = "module m (input a); proved_one: assert final (a || !a); endmodule
        program p; assert property (m.a); endprogram
        interface i; assert property (m.a); endinterface
        module watcher (input a); assert final (a); endmodule
        module binds; bind m watcher w (.*); endmodule
        module idle; wire [`WIDTH:0] w; endmodule
        module by_macro; `TWICE(m.a) endmodule";
    let macros = "`define WIDTH 3
        `define ONCE(x) always @* \\
          assert (x);
        `define TWICE(x) `ONCE(x) `ONCE(x)
        module by_file;
        `include \"checks.svh\"
        endmodule";
    let scratch = Scratch::new();
    scratch.write("checks.svh", "always @* assert (m.a);");
    scratch.write("macros.sv", macros);
    scratch.write("m.sv", text);
    let finished = scratch.glassbox(&["prove", "macros.sv", "m.sv", "--top", "m"]);
    let listed = "by_file (macros.sv:5), p (m.sv:2), i (m.sv:3), watcher (m.sv:4), binds (m.sv:5), by_macro (m.sv:7)\n";
    finished.says(0, &[listed]);
}

#[test]
fn assumptions_that_stop_their_clock_are_vacuous_on_any_other() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic [3:0] count = 0;
        always @(posedge clk) count <= count + 1;
        assume property (@(posedge clk) a);
        assume property (@(posedge clk) !a);
        vacuous_falling: assert property (@(negedge clk) count < 3);";
    prove(body, &[]).is_as_named(1);
}

#[test]
fn replay_does_not_pass_a_design_that_has_become_vacuous() {
    if lacks_slang() {
        return;
    }
    let design = |given| {
        format!(
            "module m (input a); always_comb assume ({given}); always_comb p: assert (a); endmodule"
        )
    };
    let scratch = Scratch::new();
    scratch
        .prove_design("m.sv", &design("a"), &[])
        .expect("p", "proved");
    scratch.write("m.sv", design("0"));
    scratch
        .glassbox(&["replay", "m.sv", "--json"])
        .expect("p", "vacuous");
}

#[test]
fn a_reset_waits_for_a_free_clock() {
    if lacks_slang() {
        return;
    }
    let body = "
        (* anyseq *) wire tick;
        logic q;
        always @(posedge tick) if (rst) q <= 0;
        proved_cleared: assert property (@(posedge tick) !q);";
    prove(body, &["--reset", "rst"]).is_as_named(1);
}

#[test]
fn a_reset_makes_only_the_clocks_tick_that_it_needs() {
    if lacks_slang() {
        return;
    }
    let body = "
        logic seen = 0, cleared;
        always @(posedge a) seen <= 1;
        always @(posedge clk) if (rst) cleared <= 0;
        always_comb refuted_seen: assert (seen);
        always_comb proved_cleared: assert (!cleared);";
    prove(body, &["--reset", "rst"]).is_as_named(2);
}

#[test]
fn an_assertion_in_a_black_box_is_no_dead_branch() {
    if lacks_slang() {
        return;
    }
    let text = "module below (input a); always @* if (a) error_below: assume (!a); endmodule
        (* blackbox *) module box (input a); below u (a); always @* if (a) error_in: assert (!a); endmodule
        module m (input a); box u (a); always @* proved_outside: assert (a || !a); endmodule";
    Scratch::new()
        .prove_design("m.sv", text, &[])
        .is_as_named(3);
}

#[test]
fn assertions_are_run_as_by_a_simulator() {
    if lacks_slang() {
        return;
    }
    let body = "
        `ifndef __slang__
        always @* refuted_for_other_tools: assert (a);
        `endif
        always @* unique case (n) 0: proved_item: assert (n == 0); 1: unreachable_item: cover (n == 3); endcase
        always @* error_unknown: assert (a !== 1'bx);
        logic [3:0] old;
        logic began = 0;
        always @(posedge clk) begin
          {old, began} <= {n, 1'b1};
          for (int i = 0; i < 4; i++)
            for (int j = i; j < 4; j += 2)
              if (began) proved_counters: assert ($past(n[j]) == old[j]);
        end";
    prove(body, &[]).is_as_named(5);
}
