//! `glassbox report`.

use super::*;

fn page(book: &str, flags: &[&str]) -> (Finished, String) {
    let scratch = Scratch::new();
    scratch.write("book.lisp", book);
    let finished = scratch.glassbox(
        &[
            &["report", "book.lisp", "--html", "page.html", "--json"],
            flags,
        ]
        .concat(),
    );
    (finished, scratch.read("page.html"))
}

/// What lies between each `open` and the next `close`.
fn between<'a>(page: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    page.split(open)
        .skip(1)
        .map(|rest| rest.split(close).next().unwrap())
        .collect()
}

#[test]
fn the_page_has_assumptions_first_and_then_all_that_a_reviewer_needs() {
    let wrong = "(def-gl-thm wrong :hyp (unsigned-byte-p 8 x) :concl (not (equal (+ x 1) 201)))";
    let (finished, page) = page(&[BOOK, CONDITIONAL, wrong].concat(), &[]);
    finished.says(1, &[]).expect("wrong", "refuted");
    let mut rest = &page[..];
    let version = Scratch::new().check(&["--version"]).stdout;
    for part in [
        version.trim(),
        "<h2>Assumptions",
        "(equal (twice n) (closed n))",
        "<h2>Verdicts",
        &finished.certificate("add-adds"),
        &finished.certificate("twice-is-even"),
        "<svg",
        "(equal (add x x) (* 2 x))",
        "(not (equal (+ x 1) 201))",
        "X = 200",
        "(defun carries (a b)",
    ] {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("{part} is missing or out of order in:\n{page}"))
            .1;
    }
    assert_eq!(page.matches("<path class=\"arrow\"").count(), 2);
    let anchors = between(&page, " id=\"", "\"");
    assert_eq!(
        anchors
            .iter()
            .collect::<std::collections::BTreeSet<_>>()
            .len(),
        anchors.len()
    );
    let leads_here = |link: &&str| {
        link.strip_prefix('#')
            .is_some_and(|anchor| anchors.contains(&anchor))
    };
    assert!(between(&page, " href=\"", "\"").iter().all(leads_here));
    assert!(
        ["<script", "src=", "url(", "@import", "<link"]
            .iter()
            .all(|fetch| !page.contains(fetch))
    );
}

#[test]
fn a_page_of_part_of_a_book_says_so_and_shows_the_lemmas() {
    let (finished, page) = page(BOOK, &["--only", "add-doubles"]);
    finished.says(0, &[]);
    assert!(
        page.contains("<code>--only add-doubles</code>")
            && page.contains("(equal (add a b) (+ a b))")
    );
    assert!(page.contains("None. No verdict") && !page.contains("LOW-IS-SMALL"));
}

#[test]
fn names_and_strings_stay_text() {
    let book = r#"
        (defun |<evil f>| (|<evil x>|) (if (zp |<evil x>|) (if (equal (numerator |<evil x>|) 1/2) 0 "</pre><evil s>&amp;") (|<evil f>| (- |<evil x>| 1))))
        (defthm |" onload="<evil lemma>| (equal (|<evil f>| n) "</pre><evil s>&amp;"))
        (gl::set-preferred-def |<evil f>| |" onload="<evil lemma>|)
        (def-gl-thm |</svg><evil a>| :hyp (unsigned-byte-p 40 |<evil v>|) :concl (|<evil f>| |<evil v>|))
        (def-gl-thm |<evil b>| :hyp (member-equal |<evil w>| '("<evil c>")) :concl (not |<evil w>|))
        (def-gl-thm |<!-- <evil d>| :hyp t :concl (|<evil undefined>|))
        (def-gl-param-thm cases :hyp (booleanp x) :concl (booleanp x) :param-hyp (stringp p)
          :param-bindings '((((p "<evil case>")) ((x (:g-boolean . 0))))) :cov-bindings '((x (:g-boolean . 0))))"#;
    let (finished, page) = page(&book.replace("<evil b>", "<evil b>\u{202e}"), &[]);
    let verdicts: Vec<_> = finished
        .rows()
        .iter()
        .map(|row| row["verdict"].clone())
        .collect();
    assert_eq!(
        verdicts,
        ["skipped", "conditional", "refuted", "error", "proved"]
    );
    assert!(
        ["<evil", "<!--", "onload=\"", "\u{202e}"]
            .iter()
            .all(|markup| !page.contains(markup)),
        "{page}"
    );
    for text in [
        "f",
        "x",
        "s",
        "lemma",
        "a",
        "v",
        "b",
        "c",
        "d",
        "undefined",
        "case",
    ] {
        assert!(page.contains(&format!("&lt;evil {text}&gt;")), "{text}");
    }
    assert!(page.contains("&amp;amp;"));
}

#[test]
fn no_page_is_written_that_would_leave_out_a_book() {
    let (scratch, _) = proved(BOOK, &[]);
    scratch
        .glassbox(&["report", "book.lisp", "absent.lisp", "--html", "page.html"])
        .says(2, &["is not written"]);
    assert!(!scratch.path("page.html").exists());
    assert_eq!(
        scratch
            .glassbox(&["report", "book.lisp", "--html", "no/page.html"])
            .says(2, &["cannot write"])
            .stdout,
        ""
    );
    scratch
        .glassbox(&["report", "book.lisp", "--html", "page.html"])
        .says(0, &["(cached)"]);
}

#[test]
fn the_page_and_the_pack_record_a_second_checker() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", [BOOK, CONDITIONAL].concat());
    let second = common::checker();
    let report = ["report", "book.lisp", "--html", "page.html", "--json"];
    let flags = ["--allow-assumptions", "--pack", "out.pack"];
    let second = ["--second-checker", second.to_str().unwrap()];
    let finished = scratch.glassbox(&[&report[..], &flags, &second].concat());
    finished.says(0, &[]);

    let rows = finished.rows();
    let certified = rows.iter().filter(|row| row["certificate"].is_string());
    let count = certified.count();
    let page = scratch.read("page.html");
    assert!(page.contains(&format!("accepted {count} of {count} certificates")));
    assert_eq!(page.matches(">accepted twice<").count(), count);

    let manifest = scratch.glassbox(&["store", "manifest", "--json", "--store", "out.pack"]);
    let accepted = &manifest.rows()[0]["second_checker"]["accepted"];
    let conditional = finished.certificate("twice-is-even").into();
    assert!(accepted.as_array().unwrap().contains(&conditional));
}

#[cfg(unix)]
#[test]
fn a_sign_off_fails_unless_the_second_checker_accepts() {
    let (scratch, _) = proved(BOOK, &[]);
    let report = ["report", "book.lisp", "--html", "page.html"];
    let with = |program| scratch.glassbox(&[&report[..], &["--second-checker", program]].concat());

    with("./absent").says(2, &["./absent is no program"]);
    assert!(!scratch.path("page.html").exists());

    with("false").says(1, &["does not accept ADD-ADDS", "exit status: 1"]);
    let page = scratch.read("page.html");
    assert!(page.contains("Result: FAILED") && page.contains("not accepted twice"));
    assert!(!page.contains(">accepted twice<"));
}
