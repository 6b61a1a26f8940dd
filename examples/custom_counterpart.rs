//! A custom counterpart that speeds up a proof: `cargo run --release --example custom_counterpart`.
//!
//! The book multiplies by halves, as hardware does. The built-in counterpart multiplies row by row, so the two sides
//! have little in common and the engines must work through a multiplier. This one has the kernel multiply by halves too.

use glassbox::counterpart::{Call, Counterpart, Justification};
use glassbox::{Book, Prover};
use std::time::Duration;

const BOOK: &str = "
    (defun multiply-in-halves (a b)
      (+ (* a (logand b 255)) (ash (* a (ash b -8)) 8)))

    (def-gl-thm halves-multiply
      :hyp (and (unsigned-byte-p 16 a) (unsigned-byte-p 16 b))
      :concl (equal (multiply-in-halves a b) (* a b)))";

struct ByHalves;

impl Counterpart for ByHalves {
    fn name(&self) -> &str {
        "by-halves"
    }

    fn function(&self) -> &str {
        "binary-*"
    }

    fn justify(&self, call: &mut Call) -> Option<Justification> {
        // Sixteen bits and a sign.
        (call.integer(1)?.len() == 17)
            .then(|| Justification::Law("multiply-by-halves".into(), vec![8]))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (book, store) = (
        Book::from_source("halves.lisp", BOOK)?,
        tempfile::tempdir()?,
    );
    let prover = Prover::new(store.path())
        .fresh(true)
        .timeout(Duration::from_secs(60));
    for (label, prover) in [
        ("built-in", prover.clone()),
        ("by-halves", prover.counterpart(ByHalves)),
    ] {
        let report = prover.prove(&book, "halves-multiply")?;
        println!("{label:>9}: {} in {:.4} s", report.verdict, report.seconds);
    }
    Ok(())
}
