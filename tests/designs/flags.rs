//! Lists of files, folders, macros, parameters and the top module.

use crate::common::Scratch;
use crate::common::tools::{lacks_slang, lacks_yosys};

const LIMITED: &str = "`include \"limit.svh\"
    module limited #(parameter [7:0] Bound = 1) (input [`BITS-1:0] n, output y);
      assign y = n < Bound + `EXTRA;
    `ifdef FORMAL
      always @* below: assert (y);
    `endif
    endmodule";

/// A design in `rtl/`, and a list of its files there.
fn listed() -> Scratch {
    let scratch = Scratch::new();
    std::fs::create_dir_all(scratch.path("rtl/my headers")).unwrap();
    scratch.write("rtl/my headers/limit.svh", "`define BITS 3\n");
    scratch.write("rtl/limited.sv", LIMITED);
    scratch.write(
        "rtl/inner.f",
        "/* the source */ limited.sv # and no more\r\n",
    );
    scratch.write(
        "rtl/all.f",
        "// A list\n-I \"my headers\"\n+define+EXTRA=0+OTHER\n-F inner.f\n",
    );
    scratch
}

#[test]
fn a_list_gives_files_folders_and_macros_and_the_command_comes_first() {
    if lacks_slang() {
        return;
    }
    let scratch = listed();
    let prove =
        |flags: &[&str]| scratch.glassbox(&[&["prove", "rtl/all.f", "--json"], flags].concat());
    assert_eq!(prove(&[]).row("below")["file"], "rtl/limited.sv");
    prove(&["-G", "Bound=8'h7"]).expect("below", "refuted");
    prove(&["-G", "Bound=7", "-D", "EXTRA"]).expect("below", "proved");
    prove(&["-G", "Bond=7"]).says(2, &["parameters: Bound"]);
    prove(&["--top", "limit"]).says(2, &["modules: limited"]);
}

#[test]
fn defcircuit_takes_the_same_options() {
    if lacks_yosys() {
        return;
    }
    let scratch = listed();
    for source in [
        r#""rtl/all.f" :defines ("EXTRA=2")"#,
        r#""rtl/limited.sv" :include ("rtl/my headers") :defines ("EXTRA=2")"#,
    ] {
        let book = format!(
            r#"(defcircuit below :verilog {source} :top "limited" :inputs ("n") :outputs ("y"))
               (def-gl-thm three :hyp (unsigned-byte-p 3 n) :concl (equal (below n) (if (< n 3) 1 0)))"#
        );
        scratch.prove(&book, &[]).expect("three", "proved");
    }
}

#[test]
fn a_wrong_call_says_what_is_wrong() {
    let scratch = listed();
    scratch.write("loop.f", "loop.f\n");
    scratch.write("odd.f", "\n-y lib\n");
    scratch.write("unset.f", "${GLASSBOX_NOT_SET}/m.v\n");
    scratch.write(
        "two.v",
        "module one; endmodule module two; part #(1) p (); endmodule module part; endmodule",
    );
    for (arguments, cause) in [
        (&["prove", "loop.f"][..], "without end"),
        (&["prove", "odd.f"], "odd.f:2: -y is not understood"),
        (&["prove", "unset.f"], "$GLASSBOX_NOT_SET is not set"),
        (&["prove", "absent.sv"], "cannot read absent.sv"),
        (&["prove", "two.v"], "modules: one, two"),
        (
            &["prove", "two.v", "--top", "one", "--top", "two"],
            "too often",
        ),
        (
            &["prove", "two.v", "--top", "one; shell"],
            "not a simple Verilog identifier",
        ),
        (&["prove", "two.v", "-D", "A=1\nshell"], "one whole line"),
        (
            &["prove", "two.v", "-G", "A=1'\" --top x"],
            "expected a number",
        ),
        (&["prove", "book.lisp", "--top", "one"], "is no design"),
        (&["prove", "x.aig", "-D", "A"], "are for Verilog"),
        (&["equiv", "two.v"], "takes two files"),
    ] {
        scratch.glassbox(arguments).says(2, &[cause]);
    }
}
