//! `defcircuit` on Verilog, through whichever reader `GLASSBOX_YOSYS` or the `PATH` gives. Without Yosys these tests
//! say that they are left out, or fail if `GLASSBOX_REQUIRE_YOSYS` is set.

#[path = "../common/mod.rs"]
mod common;
mod misreads;
mod reading;
mod released;

use common::tools::lacks_yosys;
use common::{Finished, Scratch};

const HYPOTHESIS: &str = "(and (unsigned-byte-p 4 a) (unsigned-byte-p 4 b))";

/// Proves a claim about a module with these ports, which is the circuit `m`.
fn claim(body: &str, options: &str, claim: &str) -> Finished {
    let scratch = Scratch::new();
    scratch.write(
        "m.sv",
        format!(
            "module m (input clk, input [3:0] a, b, output logic [3:0] y);\n{body}\nendmodule\n"
        ),
    );
    let inputs = if options.contains(":inputs") {
        ""
    } else {
        r#":clock "clk" :inputs ("a" "b")"#
    };
    let circuit =
        format!(r#"(defcircuit m :verilog "m.sv" :top "m" {inputs} :outputs ("y") {options})"#);
    scratch.prove(
        &format!("{circuit} (def-gl-thm claim :hyp {HYPOTHESIS} :concl {claim})"),
        &[],
    )
}

#[track_caller]
fn holds(body: &str, term: &str) {
    claim(body, "", term).expect("claim", "proved");
}

#[track_caller]
fn refused(body: &str, cause: &str) {
    let message = claim(body, "", "(m a b)").expect("claim", "error");
    assert!(message.contains(cause), "{body}\n{message}");
}
