//! Designs that Yosys by itself misreads. Each has a simulator's value, or is refused at its line.

use crate::common::Scratch;
use crate::{claim, holds, lacks_yosys, refused};

#[track_caller]
fn right_or_refused(body: &str, value: &str) {
    let finished = claim(body, "", &format!("(equal (m a b) {value})"));
    let row = finished.row("claim");
    let message = row["message"].to_string();
    let is_refused = message.contains("m.sv:2") || message.contains("Yosys failed");
    assert!(row["verdict"] == "proved" || is_refused, "{body}\n{row}");
}

#[test]
fn everyday_code_has_the_standards_value() {
    if lacks_yosys() {
        return;
    }
    for (body, value) in [
        ("localparam [3:0] ONES = '1; assign y = ONES;", "15"),
        (
            "task bump(inout [3:0] v); v = v + 1; endtask always @* begin y = a; bump(y); end",
            "(loghead 4 (+ a 1))",
        ),
        (
            "integer i; always @* begin y = 0; for (i = 0; i < 4; i = i + 1) if (a[i]) begin y = y + 1; i = 4; end end",
            "(if (equal a 0) 0 1)",
        ),
        (
            "always @* begin y = 0; y[b[1:0] +: 2] = 3; end",
            "(loghead 4 (ash 3 (loghead 2 b)))",
        ),
        (
            "integer i; always @* begin y = a; for (i = 2'd3; i >= 0; i = i - 1'b1) y[i] = -1 < i; end",
            "15",
        ),
        (
            "reg [3:0] r [0:3]; integer i; assign y = r[a[1:0]];
             initial for (i = 0; i < 4; i = i + 1) case (i) 0: r[i] = 3; default: r[i] = 7; endcase",
            "(if (equal (loghead 2 a) 0) 3 7)",
        ),
        (
            "function int f(input int n); int bias = 5; return n + bias; endfunction localparam P = f(1); assign y = P;",
            "6",
        ),
        (
            "function automatic [7:0] f(input [1:0] j); logic [1:0][3:0] m; m = 0; m[0][j +: 3] = 7; return m; endfunction
             assign y = f(3) >> 2;",
            "2",
        ),
        (
            "localparam N = 4; if (1) begin : g localparam A = N; localparam N = 8; assign y = A; end",
            "4",
        ),
        (
            "integer i; function f(input [3:0] v); f = v[i]; endfunction
             always @* begin i = 0; for (i = 0; i < 4; i = i + 1) y[i] = f(a); end",
            "a",
        ),
        (
            "localparam W = 5; function [W-1:0] f(input [W-1:0] v); f = v; endfunction
             if (1) begin : g localparam W = 1; assign y = f(a + b) >> 1; end",
            "(ash (+ a b) -1)",
        ),
        (
            "integer i; always @* begin y = 0; for (i = 0; i < 2; i = i + 1) begin : turn
             reg r; if (i == 0) r = a[0]; else begin y = r; r = 0; end end end",
            "(loghead 1 a)",
        ),
        (
            "function integer f(input integer n); if (n <= 1) f = 1; else f = f(n - 1) * n; endfunction assign y = f(3);",
            "1",
        ),
        ("assign y = late; wire [3:0] late; assign late = a;", "a"),
        (
            "function automatic int f(input [3:0] v); int c; f = c == 0 ? v : 9; if (c != 0) f = 9; endfunction assign y = f(a);",
            "a",
        ),
    ] {
        right_or_refused(&body.replace('\n', " "), value);
    }
}

#[test]
fn a_constant_argument_is_like_any_other() {
    if lacks_yosys() {
        return;
    }
    holds(
        "function [1:0] wild(input [3:0] v); casez (v) 4'b1???: wild = 1; default: wild = 2; endcase endfunction
         function [1:0] top(input [4:0] v); top = v[4:3]; endfunction
         assign y = {wild(9), top(4'd9 + 4'd9)};",
        "(equal (m a b) 6)",
    );
}

#[test]
fn a_call_on_constants_may_not_keep_a_value_or_load_a_file() {
    if lacks_yosys() {
        return;
    }
    let counter =
        "function int next(input int step); static int n; n = n + step; return n; endfunction";
    let outer = "function automatic int outer(input int step); return next(step); endfunction";
    let table = r#"function automatic bit [3:0] rom(input int i); bit [3:0] m [0:1]; $readmemh("m.hex", m); return m[i]; endfunction"#;
    for body in [
        format!("{counter} always @(posedge clk) y <= next(1);"),
        format!("{counter} {outer} always @(posedge clk) y <= outer(1) + 1;"),
        format!("{table} assign y = rom(1);"),
    ] {
        refused(&body, "m.sv:2");
    }
}

#[test]
fn a_signed_value_fills_the_bits_that_are_written() {
    if lacks_yosys() {
        return;
    }
    holds(
        "always @* begin y = 0; y[b[0] +: 2] = $signed(a[0]); end",
        "(equal (m a b) (ash (* 3 (loghead 1 a)) (loghead 1 b)))",
    );
}

#[test]
fn a_value_that_depends_on_when_a_process_runs_is_refused() {
    if lacks_yosys() {
        return;
    }
    let stale = "before it writes it";
    for (body, cause) in [
        (
            "reg [1:0] r; always @* begin r[0] = a; y = r; r[1] = b; end",
            stale,
        ),
        (
            "reg [3:0] r; always @* begin case (b[0]) 1: r = b; endcase y = r; r = a; end",
            stale,
        ),
        (
            "parameter N = 0; integer i; reg [3:0] r;
             always @* begin for (i = 0; i < N; i = i + 1) r = b; y = r ^ b; r = a; end",
            stale,
        ),
        (
            "reg [3:0] r; always @* r[3:2] = b; always @(a) begin r[1:0] = a; y = r; end",
            "not sensitive",
        ),
        ("reg [3:0] k = 3; always @(k) y = k;", "may never run it"),
        (
            "always @(posedge clk) begin y <= #1 a; if (b[0]) y <= 0; end",
            "different delays",
        ),
        (
            "reg late; always @* late <= clk; always @(posedge late) y <= a;",
            "derived clock",
        ),
        (
            "wire late; assign #1 late = clk; always @(posedge late) y <= a;",
            "derived clock",
        ),
        (
            "wire #1 late = clk; always @(posedge late) y <= a;",
            "derived clock",
        ),
    ] {
        refused(body, cause);
    }
}

#[test]
fn ordinary_processes_are_not_refused() {
    if lacks_yosys() {
        return;
    }
    holds(
        "reg [4:0] c; integer i; always @* begin c[0] = 0;
           for (i = 0; i < 4; i = i + 1) begin y[i] = a[i] ^ b[i] ^ c[i]; c[i + 1] = a[i] & b[i] | (a[i] | b[i]) & c[i]; end end",
        "(equal (m a b) (loghead 4 (+ a b)))",
    );
    holds(
        "always @* begin case (b[0]) 1'b0: y = a; 1'b1: y = 0; endcase if (b[1]) y = ~y; end",
        "(equal (m a 2) (- 15 a))",
    );
    holds(
        "always @(posedge clk) if (b[0]) y <= 0; else y <= #1 a;",
        "(equal (m a 0 0) (list 0 a))",
    );
}

#[test]
fn a_wildcard_matches_a_constant_subject() {
    if lacks_yosys() {
        return;
    }
    holds(
        "localparam MODE = 2'b01; always @* casez (MODE) 2'b0?: y = a; default: y = b; endcase",
        "(equal (m a b) a)",
    );
}

#[test]
fn a_wire_that_is_not_declared_is_an_error() {
    if lacks_yosys() {
        return;
    }
    refused("assign sum = a + b; assign y = sum;", "m.sv:2");
}

#[test]
fn text_that_synthesis_skips_must_change_nothing() {
    if lacks_yosys() {
        return;
    }
    let body = |hidden| {
        format!(
            "always @* begin y = a;\n// synopsys translate_off\n{hidden}\n// synopsys translate_on\nend"
        )
    };
    holds(&body("$display(a);"), "(equal (m a b) a)");
    refused(&body("y = b;"), "simulation and synthesis differ");
}

#[test]
fn a_memory_file_may_have_a_mark_and_a_space() {
    if lacks_yosys() {
        return;
    }
    let scratch = Scratch::new();
    scratch.write("my table.hex", "\u{FEFF}5\r\n9\r\n");
    scratch.write(
        "m.v",
        r#"module m (input a, output [3:0] y);
             reg [3:0] rom [0:1]; initial $readmemh("my table.hex", rom); assign y = rom[a];
           endmodule"#,
    );
    let book = r#"(defcircuit m :verilog "m.v" :top "m" :inputs ("a") :outputs ("y"))
                  (def-gl-thm claim :hyp t :concl (equal (list (m 0) (m 1)) '(5 9)))"#;
    scratch.prove(book, &[]).expect("claim", "proved");
}

/// The values are those of Icarus Verilog.
#[test]
fn a_memory_file_that_does_not_fit_is_read_right_or_refused() {
    if lacks_yosys() {
        return;
    }
    let fill = "for (i = 0; i < 2; i = i + 1) rom[i] = 0;";
    for (words, before, range, values) in [
        ("5 9 3", "", "", "5 9"),
        ("5 9 3", fill, "", "5 9"),
        ("5 9", fill, ", 0, 0", "5 0"),
        ("5 9 @7 1 @0 2", "", "", "5 9"),
        ("5 9 3 @0 2", "", "", "5 9"),
        ("5 9 @0 2", "", "", "2 9"),
    ] {
        let scratch = Scratch::new();
        scratch.write("table.hex", words);
        let design = format!(
            r#"module m (input a, output [3:0] y); reg [3:0] rom [0:1]; integer i; assign y = rom[a];
               initial begin {before} $readmemh("table.hex", rom{range}); end endmodule"#
        );
        scratch.write("m.v", &design);
        let book = format!(
            r#"(defcircuit m :verilog "m.v" :top "m" :inputs ("a") :outputs ("y"))
               (def-gl-thm claim :hyp t :concl (equal (list (m 0) (m 1)) '({values})))"#
        );
        let finished = scratch.prove(&book, &[]);
        let row = finished.row("claim");
        let is_refused = row["message"].to_string().contains("m.v:2");
        assert!(row["verdict"] == "proved" || is_refused, "{words}: {row}");
    }
}
