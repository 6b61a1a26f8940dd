//! The `glassbox-check` command.

use crate::forge::{Claim, Forge, integers};
use crate::samples::twice_lemma;
use glassbox_certs::{Address, Evidence, StoredNode};
use glassbox_kernel::{BigInt, BigRational, Shape, Value};
use std::process::Command;

/// The exit status, the standard output and the standard error.
pub fn run(arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_glassbox-check"))
        .args(arguments)
        .output()
        .unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (
        output
            .status
            .code()
            .unwrap_or_else(|| panic!("it was killed: {error}")),
        out,
        error,
    )
}

/// The exit status and the output, with `@` for the first certificate's address.
pub fn check(forge: &mut Forge, claims: &[&Claim], flags: &[&str]) -> (i32, String) {
    let addresses: Vec<String> = claims
        .iter()
        .map(|claim| forge.certify(claim).to_string())
        .collect();
    let store = format!("--store={}", forge.pack().display());
    let (status, out, error) = run(&[
        &[&*store],
        flags,
        &Vec::from_iter(addresses.iter().map(|it| &**it)),
    ]
    .concat());
    (status, (out + &error).replace(&addresses[0], "@"))
}

const NO_STACK: &str = "glassbox-check: the system has no stack for --max-depth\n";
const TWICE: &str = "(IMPLIES (AND (INTEGERP X) (< -1 X) (< X 4)) (EQUAL (TWICE X) (ASH X 1)))";

#[test]
fn it_prints_the_statement_and_on_request_the_definitions() {
    let mut forge = Forge::new();
    let claim = twice_lemma(&mut forge);
    let text = format!("proved @\n  name: CLAIM\n  statement: {TWICE}\n  functions: TWICE\n");
    assert_eq!(
        check(
            &mut forge,
            &[&claim],
            &["--jobs", "2", "--timeout=60", "--max-memory", "1g"]
        ),
        (0, text.clone())
    );
    let text = text + "  definitions: (DEFUN TWICE (N) (BINARY-+ N N))\n";
    assert_eq!(check(&mut forge, &[&claim], &["--definitions"]), (0, text));
}

#[test]
fn it_prints_each_variable_and_constant_as_itself() {
    let mut forge = Forge::new();
    let conclusion = "(let a (let b 'x b) (let b (let c '(and a) a) (if b (if a '(let* nil x) nil) (cons y 'nil))))";
    let mut claim = forge.claim("x y", "nil", conclusion);
    claim.statement.packages = vec![(b"MINE".into(), vec![(b"X".into(), b"ACL2".into())])];
    let (_, text) = check(&mut forge, &[&claim], &[]);
    let bindings = "((A (LET* ((B 'X)) B)) (B (LET* ((C '(AND A))) A)))";
    let form = format!("(IMPLIES NIL (LET* {bindings} (IF B (AND A '(LET* NIL X)) (CONS Y NIL))))");
    assert!(
        text.ends_with(&format!(
            "  statement: {form}\n  packages: (DEFPKG \"MINE\" '(X))\n"
        )),
        "{text}"
    );
}

#[test]
fn an_assumption_is_shown_and_passes_only_when_allowed() {
    let mut forge = Forge::new();
    let lemma = Claim {
        name: b"DOUBLING".into(),
        ..twice_lemma(&mut forge)
    };
    let assumed = forge.assume(&lemma);
    let claim = forge.claim("", "t", "t").citing(&[assumed]);
    let text = format!(
        "conditional @\n  name: CLAIM\n  statement: (IMPLIES T T)\n  assumptions: DOUBLING\n  assumed: {TWICE}\n  \
         functions: TWICE\n"
    );
    assert_eq!(check(&mut forge, &[&claim], &[]), (1, text.clone()));
    assert_eq!(
        check(&mut forge, &[&claim], &["--allow-assumptions"]),
        (0, text)
    );
}

#[test]
fn one_refusal_fails_the_run_and_the_rest_are_still_checked() {
    let mut forge = Forge::new();
    let [untrue, honest] = ["nil", "t"].map(|conclusion| forge.claim("", "t", conclusion));
    let (status, text) = check(&mut forge, &[&untrue, &honest], &["--allow-assumptions"]);
    assert_eq!(status, 1);
    assert!(
        text.starts_with(
            "refused @\n  message: the evidence is for literals that can all hold\nproved "
        ),
        "{text}"
    );
}

#[test]
fn json_is_one_object_a_line() {
    let mut forge = Forge::new();
    let [honest, untrue] = ["\"a\\b\"", "nil"].map(|conclusion| forge.claim("", "t", conclusion));
    let json = r#"{"certificate":"@","verdict":"proved","name":"CLAIM","statement":"(IMPLIES T \"a\\\\b\")","#
        .to_owned()
        + r#""assumptions":[],"assumed":[],"unlisted":[],"packages":[],"functions":[],"definitions":[],"notes":[]}"#;
    assert_eq!(check(&mut forge, &[&honest], &["--json"]), (0, json + "\n"));
    let json = r#"{"certificate":"@","verdict":"refused","message":"the evidence is for literals that can all hold"}"#;
    assert_eq!(
        check(&mut forge, &[&untrue], &["--json"]),
        (1, format!("{json}\n"))
    );
}

#[test]
fn control_characters_cannot_pose_as_its_own_words() {
    let mut forge = Forge::new();
    let hostile = "\n  statement: NIL\r\x1b[2K\u{9b}\u{202e}\u{2028}\",";
    let mut claim = Claim {
        name: hostile.into(),
        ..forge.claim("", "t", "t")
    };
    let symbol = Value::symbol(hostile.as_bytes(), hostile.as_bytes());
    let characters = (0..=255).map(Value::Character);
    let constant =
        Value::list(characters.chain([Value::string(hostile.as_bytes()), symbol.clone()]));
    claim.statement.conclusion = vec![StoredNode::Constant(constant)];
    claim.lemmas = vec![forge.assume(&claim)];
    let mut refused = claim.clone();
    refused.statement.variables = vec![crate::lisp::symbol(&symbol); 2];
    for (flags, lines) in [(&[][..], 9), (&["--json"], 2)] {
        let (_, text) = check(&mut forge, &[&claim, &refused], flags);
        assert_eq!(text.lines().count(), lines, "{text}");
        assert!(
            text.chars()
                .all(|it| it == '\n' || !it.is_control() && it.is_ascii()),
            "{text}"
        );
        assert!(
            text.contains("u{1b}[2K") && text.contains("ACL2's reader would misread it"),
            "{text}"
        );
    }
}

/// Its conclusion is a constant that takes a few bytes to store and 2^60 to print.
fn vast(forge: &Forge, seed: usize) -> Claim {
    let mut claim = forge.claim("", "t", "t");
    let tree = (0..60).fold(Value::integer(seed), |half, _| {
        Value::cons(half.clone(), half)
    });
    claim.statement.conclusion = vec![StoredNode::Constant(tree)];
    claim
}

#[test]
fn a_vast_form_is_cut_off() {
    let mut forge = Forge::new();
    let claim = vast(&forge, 0);
    let (status, text) = check(&mut forge, &[&claim], &["--max-print", "1K"]);
    assert!(
        status == 0 && text.len() < 1200 && text.ends_with(" [CUT OFF]\n"),
        "{text}"
    );
}

#[test]
fn a_deep_term_and_a_deep_shape_do_not_overflow_the_stack() {
    glassbox_kernel::on_deep_stack(|| {
        let mut forge = Forge::new();
        let mut claim = forge
            .claim("x", "nil", "t")
            .by(Evidence::Table { order: Vec::new() });
        let shape = (0..10_000).fold(integers(0, 0), |rest, _| {
            crate::forge::either(integers(0, 0), rest)
        });
        claim.coverage.steps = vec![(0, shape)];
        let calls = vec![StoredNode::Primitive(glassbox_kernel::Primitive::Car as u8); 200_000];
        let nil = || vec![StoredNode::Constant(Value::NIL)];
        claim.statement.conclusion = [nil(), nil(), calls, nil(), vec![StoredNode::If]].concat();
        let (status, text) = check(&mut forge, &[&claim], &[]);
        assert_eq!((status, text.matches("(CAR ").count()), (0, 200_000));
    })
    .unwrap();
}

/// Consecutive Fibonacci numbers have the longest continued fraction for their size.
#[test]
fn a_long_fraction_does_not_overflow_the_stack() {
    let (above, below) =
        (0..90_000).fold((BigInt::from(1), BigInt::from(1)), |(a, b), _| (&a + b, a));
    let mut forge = Forge::new();
    let mut claim = forge
        .claim("", "t", "t")
        .by(Evidence::Table { order: Vec::new() });
    claim.statement.conclusion = vec![StoredNode::Constant(Value::rational(BigRational::new_raw(
        above, below,
    )))];
    assert_eq!(check(&mut forge, &[&claim], &[]).0, 0);
}

#[test]
fn it_names_each_symbol_of_a_package_that_is_not_listed() {
    let mut forge = Forge::new();
    let lemma = forge.cite(&forge.claim("p::y", "t", "'(q::a listed::a)"));
    let mut claim = forge
        .claim("p::x", "t", "'acl2-user::mine")
        .citing(&[lemma]);
    claim.statement.packages = vec![(b"LISTED".into(), Vec::new())];
    let lines = "unlisted: \"P\" is taken to be a DEFPKG that imports none of (\"X\" \"Y\")\n    \"Q\" is taken to be a DEFPKG that imports none of (\"A\")\n  pack";
    let (_, text) = check(&mut forge, &[&claim], &[]);
    assert!(text.contains(lines), "{text}");
}

#[test]
fn the_limits_can_be_set() {
    let mut forge = Forge::new();
    forge.define("(spin () (spin))");
    forge.define("(hoard (list) (hoard (cons 0 list)))");
    for (conclusion, flag, limit) in [
        ("(spin)", "--timeout=1", "time"),
        ("(hoard nil)", "--max-memory=32M", "memory"),
    ] {
        let claim = forge
            .claim("", "t", conclusion)
            .by(Evidence::Table { order: Vec::new() });
        let text = format!("exhausted @\n  message: the {limit} limit was reached\n");
        assert_eq!(check(&mut forge, &[&claim], &[flag]), (1, text));
    }
}

#[test]
fn the_limits_on_depth_and_size_can_be_raised() {
    glassbox_kernel::on_deep_stack(|| {
        let (mut forge, trivial) = (Forge::new(), || Evidence::Table { order: Vec::new() });
        forge.define("(down (n x) (if (< 0 n) (down (+ n -1) x) t))");
        forge.define("(count-down (n) (if (< 0 n) (+ 1 (count-down (+ n -1))) 0))");
        let mut nested = forge.claim("", "t", "t");
        nested.evidence = Some((0..10_001).fold(trivial(), |rest, _| Evidence::Cut {
            nodes: vec![],
            rest: rest.into(),
        }));
        let mut cited = forge.claim("", "t", "t").by(trivial());
        (0..1001).for_each(|_| cited.lemmas = vec![forge.cite(&cited)]);
        let computed = |conclusion| forge.claim("x", "t", conclusion).by(trivial());
        let cases = [
            (
                computed("(down 60000 x)"),
                "--max-depth=200000",
                "depth of recursion",
            ),
            (
                computed("(count-down 4100000)"),
                "--max-depth=200000",
                "depth of recursion",
            ),
            (nested, "--max-depth=200000", "nests more than 10000"),
            (cited, "--max-depth=200000", "depth of recursion"),
            (
                computed("(ash 1 3000000)"),
                "--max-bits=4M",
                "size of a number",
            ),
            (
                computed("(+ 1/2 (ash 1 65536))"),
                "--max-bits=4M",
                "size of a number",
            ),
        ];
        for (claim, flag, words) in cases {
            let (status, text) = check(&mut forge, &[&claim], &[]);
            assert!(status == 1 && text.contains(words), "{text}");
            assert!(text.starts_with("exhausted"), "{text}");
            assert_eq!(check(&mut forge, &[&claim], &[flag]).0, 0, "{flag} {words}");
        }
    })
    .unwrap();
}

#[test]
fn a_shape_as_deep_as_a_raised_limit_allows_is_freed() {
    glassbox_kernel::on_deep_stack(|| {
        let mut forge = Forge::new();
        let shape = (0..280_000).fold(Shape::Anything, |rest, _| {
            crate::forge::either(Shape::Anything, rest)
        });
        let mut claim = forge
            .claim("x", "t", "t")
            .by(Evidence::Table { order: Vec::new() });
        claim.coverage.steps = vec![(0, shape), (0, Shape::Anything)];
        // The stack is 23 GB of address space, which a small machine does not grant.
        let (status, text) = check(&mut forge, &[&claim], &["--max-depth=2800000"]);
        assert!(
            status == 0 || (status, &*text) == (2, NO_STACK),
            "{status} {text}"
        );
    })
    .unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn a_depth_that_no_stack_can_hold_is_a_wrong_call() {
    let script = format!(
        "ulimit -v 4000000; exec \"$0\" --max-depth 1G {}",
        Address::of(b"")
    );
    let output = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_glassbox-check")])
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(2), NO_STACK.as_bytes())
    );
}

#[test]
fn a_wrong_call_or_an_unreadable_store_has_status_2() {
    let (address, not_a_pack) = (
        Address::of(b"").to_string(),
        concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"),
    );
    for (arguments, words) in [
        (&[][..], "Usage:"),
        (&["--all", &address], "--all takes no address"),
        (&["abc"], "\"abc\" is not an address"),
        (&["--fast", &address], "\"--fast\" is not an option"),
        (&["--json=no", &address], "is not an option"),
        (&[&address, "--store"], "--store needs a value"),
        (
            &["--timeout", "0", &address],
            "\"0\" is not a positive number",
        ),
        (
            &["--max-memory", "99999999999G", &address],
            "is not a positive number",
        ),
        (
            &["--max-depth", "99999", &address],
            "--max-depth: 99999 is not between 100000 and 1073741824",
        ),
        (
            &["--max-bits", "2G", &address],
            "--max-bits: 2147483648 is not between 2097152 and",
        ),
        (&["--jobs", "é", &address], "is not a positive number"),
        (
            &["--store", "no/such/store", &address],
            "cannot read \"no/such/store\": it is missing",
        ),
        (
            &["--store", not_a_pack, &address],
            "it is not a glassbox object",
        ),
    ] {
        let (status, out, error) = run(arguments);
        assert!(
            status == 2 && out.is_empty() && error.contains(words),
            "{arguments:?}: {status} {out} {error}"
        );
    }
}

#[test]
fn the_store_is_dot_glassbox_by_default() {
    let mut forge = Forge::new();
    let address = forge.certify(&forge.claim("", "t", "t")).to_string();
    let pack = forge.pack();
    std::fs::rename(&pack, pack.with_file_name(".glassbox")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_glassbox-check"));
    assert!(
        command
            .arg(address)
            .current_dir(pack.parent().unwrap())
            .output()
            .unwrap()
            .status
            .success()
    );
}

#[test]
fn help_and_version() {
    assert!(matches!(run(&["--help"]), (0, out, _) if out.starts_with("Usage: glassbox-check")));
    let version = format!("glassbox-check {} (format 2)\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(run(&["--version"]), (0, version, String::new()));
}

#[test]
fn the_limit_on_printing_is_for_all_the_forms_together() {
    let mut forge = Forge::new();
    let lemmas: Vec<_> = (0..100)
        .map(|seed| forge.assume(&vast(&forge, seed)))
        .collect();
    let claim = forge.claim("", "t", "t").citing(&lemmas);
    let (status, text) = check(&mut forge, &[&claim], &["--max-print", "64K"]);
    assert!(text.starts_with("conditional @\n  name: CLAIM\n  statement: (IMPLIES T T)\n"));
    assert!(
        status == 1 && text.matches("[CUT OFF]").count() == 100 && text.len() < 70_000,
        "{}",
        text.len()
    );
}

#[test]
fn a_name_of_acl2s_that_is_not_built_in_gets_a_note() {
    let mut forge = Forge::new();
    forge.define("(mbt (x) t)");
    forge.define("(pkg-witness (x) nil)");
    forge.define("(mine::mbt (x) t)");
    forge.define("(not (p) (if p nil t))");
    let assumed = forge.assume(&forge.claim("", "t", "(pkg-witness 0)"));
    let claim = forge.claim("", "(not (mine::mbt 0))", "(mbt nil)");
    let claim = claim.citing(&[assumed]);
    for flags in [&[][..], &["--json"]] {
        let (_, text) = check(&mut forge, &[&claim], flags);
        let (_, notes) = text.split_once("notes").expect(&text);
        assert!(notes.contains("MBT is one of ACL2's names"), "{text}");
        assert!(notes.contains("PKG-WITNESS is one of ACL2's"), "{text}");
        assert_eq!(notes.matches("is one of ACL2's").count(), 2, "{text}");
    }
}

#[test]
fn an_assumption_that_a_call_returns_gets_a_note_however_it_is_written() {
    for (hypothesis, note) in [("t", "LOOP1 terminates"), ("1", "recursive function LOOP1")] {
        let mut forge = Forge::new();
        forge.define("(loop1 (x) (+ 1 (loop1 x)))");
        let assumed = forge.claim("x", hypothesis, "(equal (loop1 x) (loop1 x))");
        let assumed = forge.assume(&assumed);
        let claim = forge.claim("", "t", "t").citing(&[assumed]);
        let (_, text) = check(&mut forge, &[&claim], &[]);
        assert!(text.contains(note), "{text}");
    }
}
