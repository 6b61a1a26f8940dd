//! Time and memory against the size of a netlist: `cargo bench --bench netlist [-- GATES...]`.
//!
//! The theorem holds by the width of the output, so the engines have nothing to do, and what is measured is reading,
//! symbolic execution, writing the certificate and replaying it. Each size runs in a process of its own, because the
//! peak of memory is the process's.

use glassbox::{Book, Prover, Verdict};
use std::error::Error;
use std::fmt::Write;
use std::time::Instant;

const WIDTH: usize = 64;
const BOOK: &str = r#"
    (defcircuit mixer :aiger "mixer.aag" :inputs ("i") :outputs ("o"))
    (def-gl-thm mixer-fits :hyp (unsigned-byte-p 64 x) :concl (unsigned-byte-p 64 (mixer x)))"#;

/// Each gate reads the one `WIDTH` before it, so all are in the outputs' cone. Its other operand is an earlier one, so
/// no two are alike.
fn netlist(gates: usize) -> Result<String, std::fmt::Error> {
    let (last, mut random) = (WIDTH + gates, fastrand::Rng::with_seed(1));
    let mut text = format!("aag {last} {WIDTH} 0 {WIDTH} {gates}\n");
    (1..=WIDTH)
        .chain(gates + 1..=last)
        .try_for_each(|variable| writeln!(text, "{}", 2 * variable))?;
    for gate in WIDTH + 1..=last {
        let other = if gate > 2 * WIDTH {
            random.usize(1..gate - WIDTH)
        } else {
            gate - 1
        };
        let [a, b] = [gate - WIDTH, other].map(|variable| 2 * variable + random.usize(..2));
        writeln!(text, "{} {a} {b}", 2 * gate)?;
    }
    Ok(text)
}

/// Only Linux tells.
fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status
            .split_whitespace()
            .skip_while(|word| *word != "VmHWM:")
            .nth(1)?
            .parse::<u64>()
            .ok()?
            / 1024,
    )
}

fn measure(gates: usize) -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("mixer.aag"), netlist(gates)?)?;
    std::fs::write(folder.path().join("mixer.lisp"), BOOK)?;
    let (start, store) = (Instant::now(), folder.path().join("store"));
    let book = Book::load(folder.path().join("mixer.lisp"))?;
    let reading = start.elapsed().as_secs_f64();
    let report = Prover::new(&store).prove(&book, "mixer-fits")?;
    assert_eq!(report.verdict, Verdict::Proved, "{}", report.message);
    let (total, peak) = (
        start.elapsed().as_secs_f64(),
        peak_megabytes().map_or("?".into(), |it| it.to_string()),
    );
    println!(
        "{gates:>9} gates: read {reading:.2} s, execute and replay {:.2} s, peak {peak} MB",
        total - reading
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let sizes: Vec<usize> = std::env::args()
        .filter_map(|argument| argument.parse().ok())
        .collect();
    if let [gates] = sizes[..] {
        return measure(gates);
    }
    for gates in if sizes.is_empty() {
        vec![10_000, 100_000, 1_000_000]
    } else {
        sizes
    } {
        assert!(
            std::process::Command::new(std::env::current_exe()?)
                .arg(gates.to_string())
                .status()?
                .success()
        );
    }
    Ok(())
}
