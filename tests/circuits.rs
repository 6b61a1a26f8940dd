//! `defcircuit` on AIGER files, counterexamples at the ports, and hons AIGs.

mod common;

use common::{Finished, Scratch, prove};

/// `y = a + 1` on two bits, with the gates out of order.
const INCREMENT: &str =
    "aag 5 2 0 2 3\n2\n4\n3\n10\n10 7 9\n6 2 4\n8 3 5\ni0 a[0]\ni1 a[1]\no0 y[0]\no1 y[1]\n";
const INCREMENT_BOOK: &str = r#"
    (defcircuit inc :aiger "c.aag" :inputs ("a") :outputs ("y"))
    (def-gl-thm claim :hyp (signed-byte-p 5 a) :concl (equal (inc a) (loghead 2 (+ a 1))))"#;
/// A shift register of two latches, which start at 1 and at 0.
const DELAY: &str = "aag 4 2 2 1 0\n2\n4\n6 4 1\n8 6\n8\ni0 clk\ni1 d\nl0 r[0]\nl1 r[1]\no0 q\n";
const DELAY_EVENT: &str =
    r#"(defcircuit delay :aiger "c.aag" :clock "clk" :inputs ("d") :outputs ("q"))"#;

fn with_file(aiger: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("c.aag", aiger);
    scratch
}

/// Proves a ground claim about the circuit `c`.
fn claim(aiger: impl AsRef<[u8]>, ports: &str, claim: &str) -> Finished {
    let book = format!(
        r#"(defcircuit c :aiger "c.aag" {ports}) (def-gl-thm claim :hyp t :concl {claim})"#
    );
    with_file(aiger).prove(&book, &[])
}

#[track_caller]
fn holds(aiger: impl AsRef<[u8]>, ports: &str, term: &str) {
    claim(aiger, ports, term).expect("claim", "proved");
}

#[track_caller]
fn refused(aiger: impl AsRef<[u8]>, ports: &str, cause: &str) {
    let message = claim(aiger, ports, "(c 0)").expect("claim", "error");
    assert!(message.contains(cause), "{message}");
}

#[test]
fn the_netlist_is_part_of_the_statement() {
    let scratch = with_file(INCREMENT);
    let address = scratch.prove(INCREMENT_BOOK, &[]).certificate("claim");
    assert_eq!(
        scratch.prove(INCREMENT_BOOK, &[]).row("claim")["cached"],
        true
    );
    scratch.write("c.aag", INCREMENT.replace("8 3 5", "8 3 4"));
    scratch
        .prove(INCREMENT_BOOK, &[])
        .expect("claim", "refuted");
    assert_eq!(scratch.glassbox(&["replay", "book.lisp"]).status, 1);
    std::fs::remove_file(scratch.path("c.aag")).unwrap();
    assert_eq!(scratch.check(&[&address]).status, 0);
    assert!(
        scratch
            .prove(INCREMENT_BOOK, &[])
            .expect("claim", "error")
            .contains("cannot read c.aag")
    );
}

#[test]
fn text_is_read_however_it_was_saved() {
    let wide: Vec<u8> = format!("\u{FEFF}{INCREMENT}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let spaced = INCREMENT.replace(' ', " \t").replace('\n', " \n\n");
    for text in [
        INCREMENT.replace('\n', "\r\n").into_bytes(),
        wide,
        spaced.into(),
        format!("{INCREMENT}c\ni0 z").into(),
    ] {
        with_file(text)
            .prove(INCREMENT_BOOK, &[])
            .expect("claim", "proved");
    }
}

#[test]
fn buses_come_from_the_symbol_table() {
    let wires = "aag 3 3 0 5 0\n2\n4\n6\n2\n4\n7\n1\n0\n";
    let named = format!(
        "{wires}i2 a[4]\ni0 other a[6]\ni1 a[5]\no0 y[1]\no1 y[0]\no2 y[-1]\no3 carry out\no4 y[2] z\n"
    );
    holds(
        &named,
        r#":inputs ("a") :outputs ("y" "carry out" "z")"#,
        "(equal (list (c 4) (c 3)) '((5 1 0) (2 1 0)))",
    );
    holds(
        &named,
        r#":inputs ("other" "a[5:4]") :outputs ("y[1:0]")"#,
        "(equal (list (c 1 0) (c 0 2)) '(2 1))",
    );
    holds(
        &named,
        r#":inputs ("a") :outputs ("y")"#,
        "(equal (list (c 'word) (c 1/2) (c -4)) '(1 1 5))",
    );
    holds(
        wires,
        r#":inputs ("i") :outputs ("o")"#,
        "(equal (c 1) #b01101)",
    );
    holds(
        wires,
        r#":inputs ((2 "i1") 0) :outputs ("o2" (1 0))"#,
        "(equal (c 2 0) '(1 1))",
    );

    let gaps = "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 a[0]\ni1 a[2]\no0 y[0]\no1 y[2]\n";
    holds(
        gaps,
        r#":inputs ("a") :outputs ("y[2]")"#,
        "(equal (list (c 3) (c 4)) '(0 1))",
    );
    refused(
        gaps,
        r#":inputs ("a") :outputs ("y")"#,
        "the output y has no bit 1",
    );
    refused(
        gaps.replace("a[2]", "a[0]"),
        r#":inputs ("a") :outputs (0)"#,
        "a[0] belongs to two inputs",
    );
    refused(
        gaps.replace("a[2]", "a"),
        r#":inputs ("a") :outputs (0)"#,
        "a belongs to two inputs",
    );
}

#[test]
fn ports_may_have_any_name() {
    let netlist = "aag 4 4 0 1 0\n2\n4\n6\n8\n8\ni0 t\ni1 x\ni2 X\ni3 W-0\n";
    holds(
        netlist,
        r#":inputs ("t" "x" "X" "W-0") :outputs (0)"#,
        "(equal (list (c 1 1 1 0) (c 0 0 0 1)) '(0 1))",
    );
}

#[test]
fn a_wrong_port_lists_the_right_ones() {
    for (ports, cause) in [
        (r#":inputs ("b") :outputs ("y")"#, r#"no input "b""#),
        (r#":inputs ("a") :outputs ("a")"#, r#"no output "a""#),
        (
            r#":inputs ("a") :outputs ("y[2:0]")"#,
            r#"no output "y[2:0]""#,
        ),
        (r#":inputs ("a") :outputs (2)"#, "no output 2"),
        (
            r#":inputs ("a[0]") :outputs ("y")"#,
            "the input a[1] is left out",
        ),
        (
            r#":inputs ("a" 1) :outputs ("y")"#,
            "the input a[1] is given twice",
        ),
        (r#":inputs ("a")"#, "at least one port"),
    ] {
        let message = claim(INCREMENT, ports, "(c 0)").expect("claim", "error");
        assert!(
            message.contains(cause) && message.contains("inputs: a[1:0]\n  outputs: y[1:0]"),
            "{message}"
        );
    }
    refused(
        INCREMENT,
        r#":inputs (a) :outputs ("y")"#,
        "a port is a string",
    );
    refused(
        INCREMENT,
        r#":clock "a[1]" :inputs ("a[0]") :outputs ("y")"#,
        "also used as data",
    );
    refused(INCREMENT, r#":clock "a" :outputs ("y")"#, "must be one bit");
    refused(INCREMENT, r#":top "m""#, ":TOP goes with :VERILOG");
    refused(INCREMENT, r#":input ("a")"#, "did you mean :INPUTS?");
}

#[test]
fn latches_make_a_state() {
    let ports = r#":clock "clk" :inputs ("d") :outputs ("q")"#;
    holds(
        DELAY,
        ports,
        "(equal (list *c-state-bits* *c-reset* (c 0 1) (c 1 6)) '(2 1 (0 2) (1 1)))",
    );
    holds(DELAY, r#":clock "clk" :inputs ("d")"#, "(equal (c 1 1) 3)");
    let undefined = DELAY.replace("8 6\n", "8 6 8\n");
    holds(&undefined, ports, "(equal (c 0 1) '(0 2))");
    let message = claim(&undefined, ports, "(c 0 *c-reset*)").expect("claim", "error");
    assert!(message.contains("start undefined: r[1]"), "{message}");
}

#[test]
fn properties_are_outputs_or_refused_by_name() {
    let constrained = "aag 1 1 0 0 0 1 1\n2\n2\n3\nb0 alarm\nc0 quiet\n";
    holds(
        constrained,
        r#":inputs (0) :outputs ("alarm" "quiet")"#,
        "(equal (c 1) '(1 0))",
    );
    holds(
        "aag 1 1 0 0 0 1\n2\n3\n",
        r#":inputs (0) :outputs ("b0")"#,
        "(equal (c 0) 1)",
    );
    refused(
        constrained,
        r#":inputs (0) :outputs ("alarm")"#,
        "the invariant constraint quiet is left out",
    );
    refused(
        "aag 1 1 0 0 0 0 0 1\n2\n2\n2\n3\nj0 served\n",
        "",
        "the justice property served",
    );
    refused(
        "aag 1 1 0 0 0 0 0 0 1\n2\n2\n",
        "",
        "the fairness constraint f0",
    );
}

#[test]
fn a_faulty_file_is_refused_with_its_position() {
    let faults: [(&[u8], &str); 19] = [
        (b"", "line 1: this is not an AIGER file"),
        (b"\x1F\x8B\x08", "gunzip"),
        (b"aag 1 1 0\n", "line 1: the header takes 5 to 9"),
        (
            b"aag 1 2 0 0 0\n",
            "line 1: the header has 1 variables, but 2",
        ),
        (
            b"aag 1 1 0 1 0\n2\n",
            "line 3: the file is cut off before an output",
        ),
        (
            b"aag 3 2 0 0 1\n2\n4\n6 2 4",
            "line 4: the file is cut off before the line break",
        ),
        (b"aag 1 1 0 1 0\n2\n4\n", "line 3: the literal 4 is beyond"),
        (
            b"aag 2 1 0 1 0\n2\n5\n",
            "line 3: the literal 5 is used, but never defined",
        ),
        (
            b"aag 2 1 0 0 1\n2\n2 1 1\n",
            "line 3: the literal 2 is defined twice",
        ),
        (b"aag 1 1 0 0 0\n3\n", "line 2: the literal 3 is negated"),
        (
            b"aag 2 1 1 0 0\n2\n4 2 2\n",
            "line 3: a latch starts at 0, at 1 or at its own literal",
        ),
        (
            b"aag 3 1 0 0 2\n2\n4 7 2\n6 2 4\n",
            "line 3: the netlist is cyclic",
        ),
        (
            b"aag 2 1 0 0 0\n2\n4 2 2\n",
            "line 3: the header's counts are used up",
        ),
        (b"aag 1 1 0 0 0\n2\ni1 a\n", "line 3: there is no input 1"),
        (
            b"aig 2 1 0 0 1\n\x02",
            "byte 15: the file is cut off in gate 0",
        ),
        (b"aig 2 1 0 0 1\n\x00\x00", "byte 14: the netlist is cyclic"),
        (
            b"aig 2 1 0 0 1\n\x02\x03",
            "byte 15: an operand of gate 0 is below",
        ),
        (b"aig 1 1 0 0 0\r\n", "damaged by a change of line breaks"),
        (b"aig 2000000000 2000000000 0 0 0\n", "the limits are"),
    ];
    faults
        .into_iter()
        .for_each(|(file, cause)| refused(file, "", cause));
}

#[test]
fn a_circuit_may_be_repeated_but_not_changed() {
    let scratch = with_file(INCREMENT);
    let event =
        |output| format!(r#"(defcircuit inc :aiger "c.aag" :inputs ("a") :outputs ("{output}"))"#);
    scratch
        .prove(&(event("y") + INCREMENT_BOOK), &[])
        .expect("claim", "proved");
    scratch
        .prove(&(event("y[0]") + INCREMENT_BOOK), &[])
        .expect("claim", "error");
}

#[test]
fn a_counterexample_shows_each_cycle() {
    let book = DELAY_EVENT.to_owned()
        + "(defun run (inputs s)
             (if (atom inputs) nil (cons (mv-nth 0 (delay (car inputs) s)) (run (cdr inputs) (mv-nth 1 (delay (car inputs) s))))))
           (def-gl-thm claim :hyp (bitp d) :concl (equal (run (list d 0 0) *delay-reset*) '(0 1 0)))";
    let scratch = with_file(DELAY);
    let cycles = "DELAY, cycle 0: d = #x1, state = #x1 -> q = #x0\nDELAY, cycle 1: d = #x0, state = #x3 -> q = #x1\n\
                  DELAY, cycle 2: d = #x0, state = #x2 -> q = #x1";
    let message = scratch
        .prove(&book, &["--vcd", "out.vcd"])
        .expect("claim", "refuted");
    assert!(message.ends_with(cycles), "{message}");
    assert!(
        scratch
            .glassbox(&["prove", "book.lisp"])
            .stdout
            .contains("    DELAY, cycle 1: d = #x0, state = #x3")
    );

    let waveform = std::fs::read_to_string(scratch.path("out.vcd"))
        .unwrap()
        .replace('\n', " ");
    let expected = "$scope module claim $end $scope module delay $end $var wire 1 c0 clk $end $var wire 1 p0.0 d $end \
        $var wire 1 p0.1 q $end $scope module state $end $var wire 2 p0.2 r [1:0] $end $upscope $end $upscope $end \
        $upscope $end $enddefinitions $end \
        #0 1c0 1p0.0 0p0.1 b1 p0.2 #5 0c0 #10 1c0 0p0.0 1p0.1 b11 p0.2 #15 0c0 #20 1c0 b10 p0.2 #25 0c0 #30 ";
    assert!(waveform.ends_with(expected), "{waveform}");
    assert_eq!(
        scratch.prove(&book, &["--vcd", "missing/out.vcd"]).status,
        2
    );
}

#[test]
fn a_counterexample_shows_only_the_calls_that_are_made() {
    let scratch = with_file(INCREMENT.replace("y[", "$end["));
    let book = r#"(defcircuit inc :aiger "c.aag" :inputs ("a") :outputs ("$end"))
        (def-gl-thm claim :hyp (signed-byte-p 3 a) :concl (if (equal a -1) (equal (inc (inc a)) (+ 3 (inc a))) (inc 2)))
        (def-gl-thm fine :hyp (bitp a) :concl (inc a))"#;
    let message = scratch
        .prove(book, &["--vcd", "out.vcd"])
        .expect("claim", "refuted");
    assert!(
        message.ends_with("-1\nINC: a = #x3 -> $end = #x0\nINC: a = #x0 -> $end = #x1"),
        "{message}"
    );
    assert!(
        std::fs::read_to_string(scratch.path("out.vcd"))
            .unwrap()
            .contains(" _end [1:0] $end")
    );
    let passed = scratch.prove(book, &["--only", "fine", "--vcd", "none.vcd"]);
    assert!(
        passed.status == 0
            && passed.stderr.contains("was not written")
            && !scratch.path("none.vcd").exists()
    );
}

/// As a tree, the graph has more than 2^500 nodes.
#[test]
fn aig_eval_visits_a_shared_node_once() {
    let finished = prove(
        "(defun raw-xor (x y) (cons (list (cons x y)) (list (cons (list x) (list y)))))
         (defun chain (n x y) (if (zp n) x (chain (1- n) y (raw-xor x y))))
         (defconst *aigs* (list (chain 1500 'a 'b) (chain 1501 'a 'b) (chain 1502 'a 'b) 'unbound nil))
         (def-gl-thm symbolic :hyp (and (booleanp a) (unsigned-byte-p 4 b))
           :concl (equal (aig-eval-list *aigs* (list (cons 'a a) (cons 'b (logbitp 2 b))))
                         (list a (logbitp 2 b) (xor a (logbitp 2 b)) t nil)))
         (def-gl-thm concrete :hyp t :concl (equal (aig-eval-list *aigs* '((a . t) (b . nil))) '(t nil t t nil)))
         (def-gl-thm wrong :hyp (and (booleanp a) (booleanp b))
           :concl (equal (aig-eval (car *aigs*) (list (cons 'a a) (cons 'b b))) b))",
        &[],
    );
    for (name, verdict) in [
        ("symbolic", "proved"),
        ("concrete", "proved"),
        ("wrong", "refuted"),
    ] {
        finished.expect(name, verdict);
    }
}

#[test]
fn aig_eval_takes_the_first_binding_in_a_long_environment() {
    let book = "(defun all (from count)
                  (if (< count 2) from (cons (all from (ash count -1)) (all (+ from (ash count -1)) (ash count -1)))))
                (defun bits (n x) (if (zp n) nil (cons (cons (1- n) (logbitp (1- n) x)) (bits (1- n) x))))
                (def-gl-thm claim :hyp (unsigned-byte-p 512 x)
                  :concl (equal (aig-eval (all 0 512) (list* 'junk '(0 . 7) (bits 512 x)))
                                (equal (logior x 1) (1- (ash 1 512)))))";
    prove(book, &[]).expect("claim", "proved");
}
