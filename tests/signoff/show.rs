//! `glassbox show`, and what `glassbox-check` prints.

use super::*;

#[test]
fn it_shows_the_statement_and_all_that_it_rests_on() {
    let (scratch, first) = proved(BOOK, &["--engine", "sat"]);
    let (address, lemma) = (
        first.certificate("add-doubles"),
        first.certificate("add-adds"),
    );
    let shown = scratch.glassbox(&["show", &address[..12].to_uppercase()]);
    shown.says(
        0,
        &[
            &format!("proved ADD-DOUBLES\ncertificate {address}\n"),
            "Assumptions: none",
            "(implies (unsigned-byte-p 5 x) (equal (add x x) (* 2 x)))",
            "(defun carries (a b) (ash (logand a b) 1))",
            "X: an integer from 0 up to 31",
            "1 resolution proof (",
            "Laws:\n  multiply",
            &format!("Lemmas:\n  ADD-ADDS  proved  {lemma}\n"),
        ],
    );
    assert!(!shown.stdout.contains("defun low") && !shown.stdout.contains("defun unsigned-byte-p"));
}

#[test]
fn assumptions_come_first() {
    let (scratch, first) = proved(CONDITIONAL, &[]);
    let shown = scratch.glassbox(&["show", &first.certificate("twice-is-even")]);
    let assumed = "NOT PROVED:\n  TWICE-IS-CLOSED\n    (equal (twice n) (closed n))\n\nStatement:";
    shown.says(
        0,
        &[
            "conditional TWICE-IS-EVEN",
            assumed,
            "(defun closed (n) (logxor 0 (* 2 (nfix n))))",
            "up to 2^40-1",
        ],
    );
}

#[test]
fn cases_shapes_and_macros_read_as_they_were_written() {
    let book = "
        (defun pick (x)
          (cond ((or (natp (cadr x)) (equal x :none)) (list 1 (- (car x) 2) 'a))
                ((<= 0 (car x)) (logand (car x) #xFF00FF))
                (t (let ((half (/ (car x) 2))) (append x (list half half half))))))
        (def-gl-param-thm by-sign
          :hyp (and (true-listp x) (equal (len x) 2) (signed-byte-p 3 (car x)) (unsigned-byte-p 1 (cadr x)))
          :concl (pick x)
          :param-hyp (equal (< (car x) 0) negative)
          :param-bindings `((((negative t)) ((x (,(g-int 0 1 3) ,(g-int 3 1 2)))))
                            (((negative nil)) ((x (,(g-int 0 1 3) ,(g-int 3 1 2))))))
          :cov-bindings `((x (,(g-int 0 1 3) ,(g-int 3 1 2)))))";
    let (scratch, first) = proved(book, &[]);
    let definition = "  (defun pick (x)
    (cond ((or (natp (cadr x)) (equal x :none)) (list 1 (- (car x) 2) 'a))
          ((<= 0 (car x)) (logand (car x) #xFF00FF))
          (t (let ((half (/ (car x) 2))) (append x (list half half half))))))\n";
    let shape = "X: (an integer from -4 up to 3, an integer from 0 up to 1)\n";
    let cases = "Cases:\n  NEGATIVE = T\n  NEGATIVE = NIL\n";
    scratch
        .glassbox(&["show", &first.certificate("by-sign")])
        .says(0, &[definition, shape, cases]);
}

#[test]
fn nothing_is_shown_of_a_certificate_that_is_refused() {
    let (scratch, first) = proved(BOOK, &[]);
    scratch
        .objects(b'E')
        .iter()
        .for_each(|evidence| scratch.damage(evidence));
    let shown = scratch.glassbox(&["show", &first.certificate("add-adds")]);
    assert_eq!(shown.says(1, &["is refused", "damaged"]).stdout, "");
    scratch
        .glassbox(&["export", &first.certificate("add-adds"), "--out", "out"])
        .says(1, &["is refused"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_prefix_has_to_fit_one_certificate() {
    let theorem = |number| {
        format!(
            "(def-gl-thm t{number} :hyp (unsigned-byte-p 3 x) :concl (< x {}))",
            number + 8
        )
    };
    let (scratch, first) = proved(&(0..17).map(theorem).collect::<String>(), &[]);
    let mut digits: Vec<String> = (0..17)
        .map(|number| first.certificate(&format!("t{number}"))[..1].into())
        .collect();
    digits.sort();
    let shared = &digits.windows(2).find(|pair| pair[0] == pair[1]).unwrap()[0];
    scratch
        .glassbox(&["show", shared])
        .says(2, &["certificates start with"]);
    scratch
        .glassbox(&["show", &"0".repeat(40)])
        .says(1, &["no certificate"]);
    scratch
        .glassbox(&["show", &"0".repeat(64)])
        .says(1, &["missing"]);
    scratch
        .glassbox(&["show", "../index"])
        .says(2, &["is not an address"]);
}

#[test]
fn text_from_a_book_cannot_pose_as_a_heading_or_steer_the_terminal() {
    let book = "(def-gl-thm |a\nLemmas: \x1b[2J| :hyp (booleanp x) :concl (not (equal x \"\nCases: \x1b[2J\")))";
    let (scratch, first) = proved(book, &[]);
    let shown = scratch
        .glassbox(&["show", first.rows()[0]["certificate"].as_str().unwrap()])
        .stdout;
    assert!(!shown.contains('\x1b'));
    assert_eq!(
        (
            shown.matches("\nLemmas:").count(),
            shown.matches("\nCases:").count()
        ),
        (1, 1),
        "{shown}"
    );
}

#[test]
fn the_checker_prints_json_and_definitions_on_request() {
    let (scratch, first) = proved(CONDITIONAL, &[]);
    let address = first.certificate("twice-is-even");
    let row = scratch
        .check(&["--json", &address])
        .says(1, &[])
        .row("twice-is-even");
    assert_eq!(
        (&row["verdict"], &row["certificate"]),
        (&"conditional".into(), &address.as_str().into())
    );
    assert_eq!(row["assumptions"], serde_json::json!(["TWICE-IS-CLOSED"]));
    assert_eq!(
        row["statement"],
        "(IMPLIES (UNSIGNED-BYTE-P 40 N) (EVENP (TWICE N)))"
    );
    assert!(!row.to_string().contains("DEFUN"));
    let closed = "(DEFUN CLOSED (N) (BINARY-LOGXOR 0 (BINARY-* 2 (NFIX N))))";
    scratch
        .check(&["--definitions", "--allow-assumptions", &address])
        .says(0, &[closed]);
    let row = scratch
        .check(&["--definitions", "--json", &address])
        .row("twice-is-even");
    assert!(
        row["definitions"]
            .as_array()
            .unwrap()
            .contains(&closed.into())
    );
}
