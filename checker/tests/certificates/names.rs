//! Certificates that would be printed as something other than what they prove.

use crate::forge::{Claim, Forge, ample, either};
use glassbox_certs::{Evidence, Stored};
use glassbox_kernel::{Advice, Id, Operand, Rule, Shape, Value};

const HOMELESS: &str = "cannot exist";

/// With a package MINE that imports these names from COMMON-LISP.
fn importing(mut claim: Claim, names: &[&str]) -> Claim {
    let imports = names
        .iter()
        .map(|&name| (name.into(), b"COMMON-LISP".into()));
    claim.statement.packages = vec![(b"MINE".into(), imports.collect())];
    claim
}

#[test]
fn two_functions_of_one_name() {
    let mut forge = Forge::new();
    forge.define("(limit () 1)");
    forge.define("(old-limit () (limit))");
    forge.accepts(&forge.claim("", "t", "(equal (old-limit) (limit))"));
    forge.define("(limit () 2)");
    forge.refuses(
        &forge.claim("", "t", "(< (old-limit) (limit))"),
        "two functions are named LIMIT",
    );
}

#[test]
fn a_symbol_that_its_package_imports() {
    let mut forge = Forge::new();
    forge.define("(hidden () '(1 (mine::car)))");
    forge.define("(mine::car () t)");
    for (variables, conclusion) in [
        ("", "(if (equal 'mine::car 'car) nil t)"),
        ("", "(hidden)"),
        ("", "(mine::car)"),
        ("", "(let mine::car t t)"),
        ("mine::car", "t"),
    ] {
        let claim = forge.claim(variables, "t", conclusion);
        forge.accepts(&importing(claim.clone(), &["CDR"]));
        forge.refuses(&importing(claim, &["CAR"]), HOMELESS);
    }
    let shape = Shape::Constant(Value::symbol(b"MINE", b"CAR"));
    forge.refuses(
        &importing(forge.claim("x", "nil", "t").shaped(&[shape]), &["CAR"]),
        HOMELESS,
    );
}

#[test]
fn an_import_from_a_package_that_imports_it() {
    let mut forge = Forge::new();
    let mut claim = importing(forge.claim("", "t", "t"), &["CAR"]);
    claim
        .statement
        .packages
        .push((b"YOURS".into(), vec![(b"CDR".into(), b"MINE".into())]));
    forge.accepts(&claim);
    claim.statement.packages[1].1[0].0 = b"CAR".into();
    forge.refuses(&claim, HOMELESS);
}

#[test]
fn a_lemma_about_other_packages() {
    let mut forge = Forge::new();
    let claim = forge.claim(
        "",
        "t",
        "(equal (intern-in-package-of-symbol \"CAR\" 'mine::x) 'car)",
    );
    forge.refuses(&claim, "literals that can all hold");
    let lemma = [forge.cite(&importing(claim.clone(), &["CAR"]))];
    let citing = forge.claim("", "t", "t").citing(&lemma);
    forge.accepts(&importing(citing.clone(), &["CAR"]));
    for forged in [importing(citing.clone(), &[]), citing] {
        forge.refuses(
            &forged,
            "a lemma has a package that the statement lacks or defines otherwise",
        );
    }
}

#[test]
fn an_assumption_about_another_function_of_the_same_name() {
    let mut forge = Forge::new();
    forge.define("(limit () 2)");
    let plausible = [forge.assume(&forge.claim("", "t", "(equal (limit) 1)"))];
    let cited = [forge.cite(&forge.claim("", "t", "t").citing(&plausible))];
    forge.accepts(&forge.claim("", "t", "(< (limit) 5)").citing(&plausible));
    // The assumption is false, and would read as true of the function in the statement.
    forge.define("(limit () 1)");
    for lemmas in [plausible, cited] {
        forge.refuses(
            &forge.claim("", "t", "(< (limit) 5)").citing(&lemmas),
            "two functions named LIMIT",
        );
    }
}

#[test]
fn an_assumption_of_a_lemma_with_a_symbol_that_its_package_imports() {
    let mut forge = Forge::new();
    let plausible = forge.assume(&forge.claim("", "t", "(equal 'mine::car 'car)"));
    let cited = forge.cite(&forge.claim("", "t", "t").citing(&[plausible]));
    let claim = forge.claim("", "t", "t").citing(&[cited]);
    forge.accepts(&importing(claim.clone(), &["CDR"]));
    forge.refuses(&importing(claim, &["CAR"]), HOMELESS);
}

/// Shows the conclusion from an assumption about symbols that meet `hypothesis`, by one that is only in a shape.
fn by_a_ghost(forge: &mut Forge, ghost: Value, hypothesis: &str, conclusion: &str) -> Claim {
    forge.define("(never (any) nil)");
    let truth = forge.assume(&forge.claim("x s", hypothesis, "(equal (never x) t)"));
    let mut claim = forge.claim("x y", "t", conclusion).citing(&[truth]);
    // The second object, made only to be the operand.
    claim.coverage.steps = vec![(1, either(Shape::Constant(ghost), Shape::Anything))];
    forge.scripted(
        claim,
        &[(
            "NEVER",
            Advice::Rewrite(Rule::Lemma(0), vec![Operand::Object(Id(1))]),
        )],
    )
}

/// ACL2 proves the assumption, so nothing false may follow from it.
#[test]
fn a_symbol_of_a_package_with_no_name() {
    let mut forge = Forge::new();
    let hypothesis = "(and (symbolp s) (equal (symbol-package-name s) \"\"))";
    let forged = by_a_ghost(
        &mut forge,
        Value::symbol(b"", b"GHOST"),
        hypothesis,
        "(never x)",
    );
    forge.refuses(&forged, HOMELESS);
}

/// ACL2 proves the assumption if MINE imports CAR. The symbol that meets its hypothesis is only in a lemma's shape.
#[test]
fn a_symbol_that_only_the_proof_of_a_lemma_has() {
    let mut forge = Forge::new();
    let hypothesis =
        "(and (equal (symbol-package-name s) \"MINE\") (equal (symbol-name s) \"CAR\"))";
    let mut claim = by_a_ghost(
        &mut forge,
        Value::symbol(b"MINE", b"CAR"),
        hypothesis,
        "(equal (never x) t)",
    );
    for _ in 0..2 {
        let cited = forge.cite(&claim);
        claim = forge.claim("", "t", "t").citing(&[cited]);
        assert_eq!(
            Vec::from_iter(forge.accepts(&claim).unlisted().map(|it| it.to_string())),
            ["MINE::CAR"]
        );
        forge.accepts(&importing(claim.clone(), &["CDR"]));
        forge.refuses(&importing(claim.clone(), &["CAR"]), HOMELESS);
    }
}

#[test]
fn a_symbol_that_one_of_acl2s_own_packages_imports() {
    let mut forge = Forge::new();
    forge.define("(acl2-user::mine () t)");
    forge.accepts(&forge.claim(
        "",
        "(acl2-user::mine)",
        "(if (equal 'acl2-user::mine 'mine) nil t)",
    ));
    for name in ["CAR", "NATP"] {
        let claim = forge.claim(
            "",
            "t",
            &format!("(if (equal 'acl2-usee::{name} '{name}) nil t)"),
        );
        let mut certificate = forge.certificate(&claim, &Evidence::Table { order: Vec::new() });
        let honest = forge.add(&certificate);
        forge.check(honest, &ample()).unwrap();
        let mut bytes = claim.statement.encode();
        let at = bytes.windows(4).position(|it| it == b"USEE").unwrap();
        bytes[at + 3] = b'R';
        certificate.statement = forge.add_bytes(bytes);
        let forged = forge.add(&certificate);
        assert!(
            forge
                .check(forged, &ample())
                .unwrap_err()
                .to_string()
                .ends_with("not in canonical form")
        );
    }
}

#[test]
fn a_package_that_acl2_cannot_define() {
    let mut forge = Forge::new();
    forge.accepts(&forge.claim("", "t", "'clx::nil"));
    for package in [
        "CL",
        "LISP",
        "COMMON-LISP-USER",
        "USER",
        "SI",
        "SLOOP",
        "SLOT-ACCESSOR-NAME",
        "XLIB",
    ] {
        forge.refuses(&forge.claim("", "t", &format!("'{package}::nil")), HOMELESS);
        forge.define(&format!("({package}::not (p) t)"));
        forge.refuses(
            &forge.claim("", "t", &format!("({package}::not t)")),
            HOMELESS,
        );
        let mut listing = forge.claim("", "t", "t");
        listing.statement.packages = vec![(package.into(), Vec::new())];
        forge.refuses(&listing, HOMELESS);
    }
    forge.refuses(
        &importing(forge.claim("", "t", "t"), &["ACL2-PKG-WITNESS"]),
        HOMELESS,
    );
}

#[test]
fn a_variable_that_reads_as_a_constant() {
    let mut forge = Forge::new();
    for (variable, honest) in [("*width", true), ("*width*", false), ("&rest", false)] {
        let assumed = forge.assume(&forge.claim(variable, "t", &format!("(equal {variable} 32)")));
        let verdict = forge.verify(&forge.claim("", "t", "t").citing(&[assumed]));
        assert_eq!(verdict.is_ok(), honest, "{variable}");
    }
}

#[test]
fn a_redefined_built_in() {
    let mut forge = Forge::new();
    forge.define("(not (p) (if p nil t))");
    forge.accepts(&forge.claim("", "t", "(not nil)"));
    // Of the prelude, in both packages; a primitive; a macro that the printer writes; a name that only ACL2 may use.
    for name in [
        "NOT",
        "NATP",
        "INTEGERP",
        "BINARY-+",
        "LET*",
        "PRINT",
        "KEYWORD::F",
    ] {
        forge.define(&format!("({name} (p) t)"));
        forge.define(&format!("(wrapper () ({name} 1/2))"));
        let forged = forge.claim("", "t", "(wrapper)");
        let reason = format!("{} is built into ACL2", name.replace("KEYWORD:", ""));
        forge.refuses(&forged, &reason);
        let assumed = forge.assume(&forged);
        forge.refuses(&forge.claim("", "t", "t").citing(&[assumed]), &reason);
    }
}

#[test]
fn a_built_in_under_the_name_of_another() {
    let mut forge = Forge::new();
    forge.define("(negation (p) (if p nil t))");
    forge.accepts(&forge.claim("", "t", "(negation nil)"));
    forge.define("(natp (p) (if p nil t))");
    forge.refuses(
        &forge.claim("", "t", "(natp nil)"),
        "NATP is built into ACL2",
    );
}

/// The checker finds a name by bisection.
#[test]
fn acl2s_names_are_in_order() {
    let names = include_str!("../../src/acl2_names.txt").lines();
    assert!(names.is_sorted_by(|a, b| a < b));
}
