//! What CI, a compute farm and an auditor need of the commands.

mod common;

use common::{Finished, GLASSBOX, Scratch, prove};
use std::process::Stdio;

const TRUE: &str = "(def-gl-thm small :hyp (unsigned-byte-p 4 x) :concl (< x 16))\n";
const FALSE: &str = "(def-gl-thm |a<b&\"c\"| :hyp (unsigned-byte-p 4 x) :concl (< x 9))\n";

fn names(done: &Finished) -> Vec<String> {
    let name = |row: serde_json::Value| row["name"].as_str().unwrap().to_owned();
    done.rows().into_iter().map(name).collect()
}

fn theorems(count: usize) -> String {
    let theorem = |n| format!("(def-gl-thm t{n} :hyp (unsigned-byte-p {n} x) :concl (natp x))\n");
    (1..=count).map(theorem).collect()
}

#[test]
fn junit_has_every_line_and_quiet_only_what_falls_short() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", [TRUE, FALSE].concat());
    for command in [
        &["prove"][..],
        &["replay"],
        &["report", "--html", "page.html"],
    ] {
        let done =
            scratch.glassbox(&[command, &["book.lisp", "--quiet", "--junit", "out.xml"]].concat());
        done.says(1, &["a<b&\"c\""]);
        assert!(!done.stdout.contains("SMALL"), "{}", done.stdout);
        let xml = scratch.read("out.xml");
        assert_eq!(xml.matches("<testcase ").count(), 2, "{xml}");
        assert!(xml.contains(r#"name="a&lt;b&amp;&quot;c&quot;""#), "{xml}");
        assert_eq!(
            xml.matches("<failure").count() + xml.matches("<error").count(),
            1,
            "{xml}"
        );
    }
}

#[test]
fn a_row_has_its_file_and_line() {
    let row = prove(&format!("\n\n{TRUE}"), &[]).row("small");
    assert_eq!(row["file"], "book.lisp");
    assert_eq!(row["line"], 3);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", theorems(5));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = scratch.command(GLASSBOX, &["prove", "book.lisp"]);
    let done = Finished::from(
        command
            .stdout(writer)
            .stdin(Stdio::null())
            .output()
            .unwrap(),
    );
    assert_eq!((done.status, done.stderr.as_str()), (0, ""));
    assert_eq!(scratch.objects(b'C').len(), 5);
}

#[test]
fn the_tasks_of_an_array_share_the_theorems_by_their_times() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", theorems(4));
    let time = |(name, seconds)| format!("{{\"name\":\"{name}\",\"seconds\":{seconds}}}\n");
    let timings = [("T1", 1), ("T2", 9), ("T3", 2), ("T4", 3)]
        .map(time)
        .concat();
    scratch.write("timings.json", timings + "{\"name\":\"cut sh");
    let task = |number: &str| {
        let arguments = [
            "prove",
            "book.lisp",
            "--json",
            "--shard=auto",
            "--timings=timings.json",
        ];
        let mut command = scratch.command(GLASSBOX, &arguments);
        command.env("SLURM_ARRAY_TASK_ID", number);
        command.env("SLURM_ARRAY_TASK_MIN", "0");
        command.env("SLURM_ARRAY_TASK_MAX", "1");
        names(&command.output().unwrap().into())
    };
    assert_eq!(task("0"), ["T2"]);
    assert_eq!(task("1"), ["T1", "T3", "T4"]);
    assert_eq!(task("0"), ["T2"], "what the store holds has no say");
}

#[test]
fn a_pack_carries_its_manifest_and_is_checked_whole() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", TRUE);
    let report = [
        "report",
        "book.lisp",
        "--html",
        "page.html",
        "--pack",
        "out.pack",
    ];
    scratch.glassbox(&report).says(0, &[]);

    let hash = blake3::hash(TRUE.as_bytes());
    let source = format!("{hash}  book.lisp");
    let recheck = "glassbox replay book.lisp --store out.pack";
    let manifest = scratch.glassbox(&["store", "manifest", "--store", "out.pack"]);
    manifest.says(0, &[&source, recheck, "glassbox-check 0."]);
    let page = scratch.read("page.html");
    assert!(page.contains(&hash.to_string()) && page.contains(recheck));

    let words: Vec<&str> = recheck.split(' ').skip(1).collect();
    scratch.glassbox(&words).says(0, &["proved"]);
    scratch
        .check(&["--store", "out.pack", "--all"])
        .says(0, &["name: SMALL"]);
}

#[test]
fn completions_and_the_manual_name_the_flags() {
    let scratch = Scratch::new();
    for shell in ["bash", "zsh", "fish"] {
        scratch
            .glassbox(&["completions", shell])
            .says(0, &["replay", "junit"]);
    }
    scratch
        .glassbox(&["man"])
        .says(0, &[".TH", "replay", "junit"]);
}

#[test]
fn a_common_slip_gets_one_message_with_its_place_and_its_fix() {
    let slips = [
        (
            ":hyp (natp x) :concl (<= (logcount x) x)",
            "(unsigned-byte-p 8 X)",
        ),
        (
            ":hyp (natp x) :concl (equal (logxor x (ash x 9)) (logxor (ash x 9) x)) :g-bindings `((x ,(g-int 0 1 4)))",
            "(unsigned-byte-p 8 X)",
        ),
        (":hyp (unsigned-byte-p 8 x) :concl (<= x 0xFF)", "#xFF"),
        (":hyp (unsigned-byte-p 8 x) :concl (<= x 8'hFF)", "#xFF"),
        (
            ":hyp (unsigned-byte-p 8 x) :concl (<= x 255) :g-bindings `((x (g-int 0 1 9)))",
            "write ,(G-INT 0 1 9)",
        ),
        (
            ":hyp (unsigned-byte-p 8\u{a0}x) :concl (<= x 255)",
            "no-break space",
        ),
    ];
    for (arguments, fix) in slips {
        let scratch = Scratch::new();
        scratch.write("book.lisp", format!("\n(def-gl-thm slip {arguments})"));
        let done = scratch.glassbox(&["prove", "book.lisp"]);
        let printed = format!("{}{}", done.stdout, done.stderr);
        assert_ne!(done.status, 0, "{printed}");
        assert_eq!(printed.matches(fix).count(), 1, "{printed}");
        assert!(printed.contains("book.lisp:2:"), "{printed}");
    }
}

#[test]
fn a_cause_of_many_errors_is_told_once() {
    let scratch = Scratch::new();
    let book =
        "(defun f (x) (+ x 0xFF)) (def-gl-thm one :concl (f 1)) (def-gl-thm two :concl (f 2))";
    scratch.write("book.lisp", book);
    let done = scratch.glassbox(&["prove", "book.lisp"]);
    done.says(1, &["as above: book.lisp:1:"]);
    assert_eq!(done.stdout.matches('^').count(), 1, "{}", done.stdout);
}
