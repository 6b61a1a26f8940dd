//! `glassbox prove` on designs, and `glassbox equiv`. Assertions need a Yosys with `read_slang`: see `common::tools`.

mod aiger;
mod assertions;
mod clocks;
#[path = "../common/mod.rs"]
mod common;
mod doubts;
mod equivalence;
mod flags;
mod monitors;
mod standard;

use common::{Finished, Scratch};

impl Scratch {
    /// Writes a file, and runs `prove --json` on it.
    fn prove_design(&self, file: &str, text: &str, flags: &[&str]) -> Finished {
        self.write(file, text);
        self.glassbox(&[&["prove", file, "--json"], flags].concat())
    }

    /// Has Icarus Verilog run `bench.v` on a design, and gives what it prints.
    fn simulate(&self, design: &[&str]) -> String {
        let arguments = [&["-g2012", "bench.v"], design].concat();
        let compiled = self.command("iverilog", &arguments).output().unwrap();
        Finished::from(compiled).says(0, &[]);
        Finished::from(self.command("vvp", &["a.out"]).output().unwrap()).stdout
    }
}

/// Proves the assertions of a module `m` with these ports.
fn prove(body: &str, flags: &[&str]) -> Finished {
    let text = format!("module m (input clk, rst, a, b, input [3:0] n);\n{body}\nendmodule\n");
    Scratch::new().prove_design("m.sv", &text, flags)
}

impl Finished {
    /// Checks that there are lines, and that each has the verdict with which its own name begins.
    #[track_caller]
    fn is_as_named(&self, lines: usize) {
        let rows = self.rows();
        assert_eq!(rows.len(), lines, "{}{}", self.stdout, self.stderr);
        for row in rows {
            let label = row["name"].as_str().unwrap().rsplit('.').next().unwrap();
            assert!(label.starts_with(row["verdict"].as_str().unwrap()), "{row}");
        }
    }
}
