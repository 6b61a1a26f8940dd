//! Designs that Yosys by itself misreads. Each has a simulator's value, or is refused at its line.

use crate::common::Scratch;
use crate::{claim, holds, lacks_yosys, refused};

#[track_caller]
fn right_or_refused(body: &str, value: &str) {
    let finished = claim(body, "", &format!("(equal (m a b) {value})"));
    let row = finished.row("claim");
    let is_refused = row["verdict"] == "error" && row["message"].to_string().contains("m.sv:2");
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
    ] {
        right_or_refused(body, value);
    }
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
