//! What a design means, and what is refused.

use crate::common::{Finished, GLASSBOX, Scratch, checker};
use crate::{claim, holds, lacks_yosys, refused};

#[test]
fn operators_mean_what_they_do_in_verilog() {
    if lacks_yosys() {
        return;
    }
    for (expression, value) in [
        ("a * b - (a ~^ b)", "(- (* a b) (logeqv a b))"),
        ("$signed(a) >>> b", "(ash (logext 4 a) (- b))"),
        (
            "b == 0 ? 0 : a / b + 2 * (a % b)",
            "(if (equal b 0) 0 (+ (floor a b) (* 2 (mod a b))))",
        ),
        (
            "b < 3 ? a[b +: 2] : a[b[1:0]]",
            "(if (< b 3) (loghead 2 (ash a (- b))) (logbit (loghead 2 b) a))",
        ),
    ] {
        holds(
            &format!("assign y = {expression};"),
            &format!("(equal (m a b) (loghead 4 {value}))"),
        );
    }
}

#[test]
fn files_and_parameters() {
    if lacks_yosys() {
        return;
    }
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("rtl")).unwrap();
    scratch.write("rtl/step.vh", "`define STEP 3\n");
    scratch.write("rtl/table.hex", "5\n9\n");
    scratch.write(
        "rtl/top.v",
        r#"`include "step.vh"
           module top #(parameter W = 2, D = 0, MODE = "off") (input [W+3:4] a, output [W-1:0] y, output [0:3] z);
             reg [3:0] rom [0:1];
             initial $readmemh("table.hex", rom);
             assign z = MODE == "on \"x\"" && D < 0 ? rom[a[4]] : 0;
             (* keep_hierarchy *) add #(W) inner (a, `STEP + D, y);
           endmodule"#,
    );
    scratch.write(
        "add.v",
        "\u{FEFF}module add #(parameter W = 1) (input [W-1:0] a, b, output [W-1:0] y); assign y = a + b; endmodule",
    );
    let book = r#"(defcircuit top :verilog ("rtl/top.v" "add.v") :top "top" :inputs ("a") :outputs ("y" "z")
                    :parameters (("W" 8) ("D" . -5) ("MODE" "on \"x\"")))
                  (def-gl-thm claim :hyp (unsigned-byte-p 8 a)
                    :concl (equal (top a) (list (loghead 8 (- a 2)) (if (evenp a) 5 9))))"#;
    scratch.prove(book, &[]).expect("claim", "proved");
    for (wrong, cause) in [
        (book.replace("\"W\"", "\"WIDE\""), "no parameter WIDE"),
        (book.replace(" \"add.v\"", ""), "add"),
    ] {
        let message = scratch.prove(&wrong, &[]).expect("claim", "error");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_state_is_the_registers_in_the_order_of_their_names() {
    if lacks_yosys() {
        return;
    }
    let body = "reg [3:0] r10 = 1, r2 = 2, unused; assign y = r10;
                always @(negedge clk) begin r2 <= a; r10 <= r2 ^ b; unused <= a; end";
    holds(
        body,
        "(equal (list *m-state-bits* *m-reset* (m a b #x35)) (list 8 #x12 (list 3 (logapp 4 a (logxor b 5)))))",
    );
    let message =
        claim("always @(posedge clk) y <= a;", "", "(m a b *m-reset*)").expect("claim", "error");
    assert!(message.contains("start undefined: y[0], y[1]"), "{message}");
}

#[test]
fn a_memory_is_a_register_for_each_word() {
    if lacks_yosys() {
        return;
    }
    // A write out of range does nothing, and of two writes the later wins.
    let body = "reg [3:0] mem [1:2]; initial begin mem[1] = 7; mem[2] = 8; end
                always @(posedge clk) begin mem[a] <= b; if (b == 0) mem[2] <= 15; end
                assign y = b == 1 || b == 2 ? mem[b] : 0;";
    holds(
        body,
        "(equal (m a b *m-reset*)
                (list (case b (1 7) (2 8) (t 0)) (logapp 4 (if (equal a 1) b 7) (cond ((equal b 0) 15) ((equal a 2) b) (t 8)))))",
    );
}

#[test]
fn an_x_that_can_be_seen_is_refused() {
    if lacks_yosys() {
        return;
    }
    let memory = "reg [3:0] mem [0:1]; always @(posedge clk) mem[a[0]] <= b;";
    for body in [
        "assign y = a == 9 ? 4'bx : b;",
        "assign y = {3'b0, 1'bx};",
        "assign y = {1'bx, a[2:0]} >> b;",
        "assign y = a[b];",
        "assign y = a / b;",
        "assign y = a % b;",
        "always @* (* parallel_case *) casez (a) 4'b1???: y = b; 4'b???1: y = ~b; default: y = 0; endcase",
        &format!("{memory} assign y = mem[a];"),
    ] {
        refused(body, "can reach the output y[");
    }
    // One reader finds an x here, and the other a latch.
    refused(
        "always @* (* full_case *) case (a) 0: y = b; 1: y = ~b; endcase",
        "y[",
    );
    refused(
        "always @(posedge clk)\ny <= a == 9 ? 4'bx : b;",
        "an x or z at m.sv:3 can reach the register y[0]",
    );
    // One reader finds a race here, and the other two drivers.
    refused(
        &format!("{memory} always @(posedge clk) mem[0] <= a; assign y = mem[0];"),
        "mem",
    );
    refused(
        "wire [3:0] w; assign y = a & w;",
        "w[0], which is undriven, can reach the output y[0]",
    );
    refused("assign y = a[0] ? b : 4'bz;", "m.sv:2");
    refused("assign y[2:0] = a;", "can reach the output y[3]");
}

#[test]
fn an_x_may_be_hidden_or_an_input() {
    if lacks_yosys() {
        return;
    }
    holds(
        "wire [3:0] t = a < 8 ? b : 4'bx; assign y = a[3] ? 0 : t;",
        "(equal (m a b) (if (< a 8) b 0))",
    );
    holds(
        "always @* case (a[0]) 0: y = b; 1: y = 3; default: y = 4'bx; endcase",
        "(equal (m a b) (if (evenp a) b 3))",
    );
    let options = r#":unknown "x" :clock "clk" :inputs ("a" "b" "x")"#;
    let term = "(and (equal *m-unknown-bits* 4) (equal (m a 5 b) (if (equal a 9) b 5)))";
    claim("assign y = a == 9 ? 4'bx : b;", options, term).expect("claim", "proved");
}

#[test]
fn what_one_clock_cannot_express_is_refused() {
    if lacks_yosys() {
        return;
    }
    for (body, cause) in [
        (
            "reg r; always @(posedge clk) r <= a; always @(posedge b[0]) y <= r;",
            "several clocks",
        ),
        (
            "reg r; always @(posedge clk) r <= a; always @(negedge clk) y <= r;",
            "negedge of clk at m.sv:2",
        ),
        (
            "wire gated = clk & b[0]; always @(posedge gated) y <= a;",
            "not gated or derived: posedge of gated",
        ),
        (
            "always @(posedge b[0]) y <= a;",
            "the clock is b[0], not clk",
        ),
        (
            "always @(posedge clk) y <= a ^ clk;",
            "the clock clk is also used as data",
        ),
        (
            "always @(posedge clk or posedge b[0]) if (b[0]) y <= 0; else y <= a;",
            "an asynchronous set, reset or load",
        ),
        ("always @* if (b[0]) y = a;", "a level-sensitive latch"),
        ("wire [3:0] w = a & ~w; assign y = w;", "cyclic"),
        (
            "assign y = a; assign y = b;",
            "multiple conflicting drivers",
        ),
        (
            "assign y = 0; assign y = 1;",
            "multiple conflicting drivers",
        ),
        ("assign a = 0; assign y = a;", "driver"),
        (
            "box inner (a, y); endmodule (* blackbox *) module box (input [3:0] a, output [3:0] y);",
            "the type box",
        ),
        ("assign y = a ** b;", "pow"),
        ("assign y = ;", "m.sv:2"),
    ] {
        refused(body, cause);
    }
}

#[test]
fn a_memory_with_two_clocks_is_refused() {
    if lacks_yosys() {
        return;
    }
    let body = "reg [3:0] w [0:1]; assign y = w[a[2]];
                always @(posedge clk) w[a[0]] <= a; always @(posedge b[0]) w[a[1]] <= b;";
    let message = claim(body, "", "(m a b)").expect("claim", "error");
    assert!(
        message.contains("a memory") || message.contains("conflicting drivers"),
        "{message}"
    );
}

#[test]
fn an_inout_is_refused() {
    if lacks_yosys() {
        return;
    }
    let scratch = Scratch::new();
    scratch.write(
        "m.v",
        "module m (inout pad, output y); assign y = pad; endmodule",
    );
    let book = r#"(defcircuit m :verilog "m.v" :top "m" :inputs ("pad") :outputs ("y"))
                  (def-gl-thm claim :hyp t :concl (m 0))"#;
    assert!(
        scratch
            .prove(book, &[])
            .expect("claim", "error")
            .contains("the port pad is an inout")
    );
}

#[test]
fn names_stay_data() {
    if lacks_yosys() {
        return;
    }
    let scratch = Scratch::new();
    let book = |file: &str, options: &str| {
        let file = file.replace('"', "\\\"");
        format!(
            r#"(defcircuit m :verilog "{file}" {options} :outputs ("y")) (def-gl-thm claim :hyp t :concl (equal (m) 1))"#
        )
    };
    scratch.write("a.v", "module m (output y); assign y = 0; endmodule");
    for file in [
        "two words.v",
        "-p.v",
        "a; log b.v",
        "a\"; log \"b.v",
        "*.v",
        "[a].v",
        "$(true).v",
        "script.ys",
    ] {
        scratch.write(file, "module m (output y); assign y = 1; endmodule");
        scratch
            .prove(&book(file, r#":top "m""#), &[])
            .expect("claim", "proved");
    }
    for options in [
        r#":top "m; log b""#,
        r#":top "m" :parameters (("W; log b" 1))"#,
        r#":top """#,
    ] {
        let message = scratch
            .prove(&book("a.v", options), &[])
            .expect("claim", "error");
        assert!(
            message.contains("is not a simple Verilog identifier"),
            "{message}"
        );
    }
}

#[test]
fn a_missing_yosys_says_how_to_install_it() {
    let scratch = Scratch::new();
    scratch.write("m.v", "module m (output y); assign y = 1; endmodule");
    scratch.write(
        "m.lisp",
        r#"(defcircuit m :verilog "m.v" :top "m" :outputs ("y")) (def-gl-thm claim :hyp t :concl (m))"#,
    );
    let output = scratch
        .command(GLASSBOX, &["prove", "m.lisp", "--json"])
        .env("PATH", scratch.path(""))
        .env_remove("GLASSBOX_YOSYS")
        .output();
    assert!(
        Finished::from(output.unwrap())
            .expect("claim", "error")
            .contains("apt-get install yosys")
    );
}

#[test]
fn the_pipeline_of_the_docs() {
    if lacks_yosys() {
        return;
    }
    let scratch = Scratch::new();
    let prove = |book| {
        scratch.glassbox(&[
            "prove",
            &format!("{}/examples/pipeline/{book}", env!("CARGO_MANIFEST_DIR")),
            "--json",
        ])
    };
    let address = prove("sad.lisp").certificate("sad-accumulates");
    assert!(
        prove("sad-bug.lisp")
            .expect("sad-accumulates", "refuted")
            .contains("SAD, cycle 2: first = #x0")
    );
    assert!(
        scratch
            .command(checker(), &[&address])
            .env("PATH", "")
            .output()
            .unwrap()
            .status
            .success()
    );
}
