//! Certificates of the first release, whose reader gave other gates.

use crate::common::Scratch;
use crate::lacks_yosys;

#[test]
fn replay_finds_the_certificate_of_a_design_that_was_read_right() {
    if lacks_yosys() {
        return;
    }
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/verilog/released");
    let book = format!("{folder}/book.lisp");
    let store = format!("{folder}/store.pack");
    let replayed = Scratch::new().glassbox(&["replay", &book, "--store", &store, "--json"]);
    replayed.expect("mean-is-half-the-sum", "proved");
    replayed.expect("tally-adds", "proved");
    let message = replayed.expect("misread", "error");
    assert!(message.contains("no longer matches"), "{message}");
}
