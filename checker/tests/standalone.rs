//! `glassbox-check lrat` and `drat`, called as drat-trim is.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

/// Every clause over two variables.
const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
const PROOF: &str = "2 0\n0\n";
const VERIFIED: &str = "s VERIFIED\n";

struct Done {
    status: i32,
    out: String,
    error: String,
}

/// Runs in a folder with the files `formula` and `proof`. The proof is the standard input too.
fn run(words: &str, formula: impl AsRef<[u8]>, proof: impl AsRef<[u8]>) -> Done {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("formula"), formula).unwrap();
    fs::write(folder.path().join("proof"), proof).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_glassbox-check"));
    command.args(words.split(' ')).current_dir(folder.path());
    command.stdin(fs::File::open(folder.path().join("proof")).unwrap());
    let output = command.output().unwrap();
    Done {
        status: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        error: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Done {
    #[track_caller]
    fn says(&self, status: i32, out: &str) {
        assert_eq!((self.status, &*self.out, &*self.error), (status, out, ""));
    }

    /// There is no ruling on the proof.
    #[track_caller]
    fn fails(&self, words: &str) {
        assert_eq!((self.status, &*self.out), (2, ""));
        assert!(self.error.contains(words), "{}", self.error);
    }
}

#[test]
fn the_proof_is_a_file_or_the_standard_input() {
    for words in [
        "drat formula proof",
        "drat formula -",
        "drat formula",
        "drat formula - -t 60",
        "drat -t 60 formula -f -u -v -b -R -w -W -I -U -p --jobs 2",
    ] {
        run(words, SQUARE, PROOF).says(0, VERIFIED);
    }
    run("lrat formula", SQUARE, "5 2 0 1 3 0\n6 0 5 2 4 0\n").says(0, VERIFIED);
    run("drat formula -i", SQUARE, b"a\x04\0a\0").says(0, VERIFIED);
    let refusal = "c the clause of step 1 does not follow\ns NOT VERIFIED\n";
    run("drat formula", SQUARE, "0").says(1, refusal);
}

#[test]
fn options_that_change_the_check() {
    let deleting = "d 1 2 0\n-2 0\n0\n";
    assert_eq!(run("drat formula", SQUARE, deleting).status, 1);
    run("drat formula -p", SQUARE, deleting).says(0, VERIFIED);
    let deleting = "4 d 1 0\n5 2 0 1 3 0\n6 0 5 2 4 0\n";
    assert_eq!(run("lrat formula", SQUARE, deleting).status, 1);
    run("lrat formula -p", SQUARE, deleting).says(0, VERIFIED);

    let by_rat = "3 0\n2 0\n";
    run("drat formula", SQUARE, by_rat).says(0, VERIFIED);
    assert_eq!(run("drat formula -U", SQUARE, by_rat).status, 1);
    assert_eq!(run("drat formula -i", SQUARE, PROOF).status, 1);
    assert_eq!(run("drat formula -I", SQUARE, b"a\x04\0a\0").status, 1);
}

#[test]
fn a_wrong_call_gets_no_ruling() {
    for (words, cause) in [
        ("drat", "expected a formula"),
        ("drat formula proof proof", "at most one proof"),
        ("drat -", "cannot both be the standard input"),
        ("drat formula -t", "-t needs a positive number"),
        ("drat formula -t 0", "-t needs a positive number"),
        (
            "drat formula proof -L out",
            "drat-trim's -L is not supported",
        ),
        ("drat formula proof -D", "-D is not supported"),
        ("drat formula proof -S", "-S is not supported"),
        ("lrat formula proof -U", "-U is not supported"),
        ("drat formula proof --junit out", "are for certificates"),
    ] {
        run(words, SQUARE, PROOF).fails(cause);
    }
}

#[test]
fn a_file_that_cannot_be_read_gets_no_ruling() {
    run("drat absent proof", SQUARE, PROOF).fails("cannot read \"absent\"");
    run("drat formula absent", SQUARE, PROOF).fails("cannot read \"absent\"");
    run("drat formula .", SQUARE, PROOF).fails("cannot read \".\"");
    run("drat formula", "p cnf 1 1\n2 0\n", PROOF).fails("line 2: the literal 2");
    run("drat formula", b"\xFF\xFEp\0", PROOF).fails("UTF-16");
    for kind in ["drat formula", "lrat formula"] {
        run(kind, SQUARE, "c solver\no 1 1 2 0\n").fails("FRAT");
        run(kind, SQUARE, b"o\x02\x02\x04\0").fails("FRAT");
        run(kind, SQUARE, "pseudo-Boolean proof version 2.0\n").fails("VeriPB");
    }
}

#[test]
fn files_are_read_as_they_are_found() {
    for formula in [
        format!("{SQUARE}%\n0\n"),
        format!("\u{FEFF}{SQUARE}"),
        SQUARE.replace('\n', "\r"),
        SQUARE.replace('\n', "\r\n"),
    ] {
        run("drat formula", formula, PROOF).says(0, VERIFIED);
    }
    for start in ["\u{FEFF}", "o proof DRUP\n"] {
        run("drat formula", SQUARE, format!("{start}{PROOF}")).says(0, VERIFIED);
    }
}

#[test]
fn a_formula_that_departs_from_its_header_gets_a_warning() {
    let longer = format!("{SQUARE}1 0\n");
    let shorter = SQUARE.replace("2 4", "2 5");
    let unended = format!("{shorter}1 2");
    for (formula, words) in [
        (longer, "goes on after the 4 clauses"),
        (shorter, "ends after 4 of the 5 clauses"),
        (unended, "a last clause with no 0 is left out"),
    ] {
        let done = run("drat formula", &formula, PROOF);
        assert!(done.out.starts_with("c WARNING: ") && done.out.contains(words));
        assert!(done.status == 0 && done.out.ends_with(VERIFIED));
        run("drat formula -w", &formula, PROOF).says(0, VERIFIED);
        run("drat formula -W", &formula, PROOF).fails(words);
    }
}

/// `None` if the system lacks the program.
fn compressed(program: &str, text: &str) -> Option<Vec<u8>> {
    let mut command = Command::new(program);
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut process = command.arg("-c").spawn().ok()?;
    let input = process.stdin.as_mut().unwrap();
    input.write_all(text.as_bytes()).unwrap();
    Some(process.wait_with_output().unwrap().stdout)
}

#[test]
fn the_systems_programs_unpack_compressed_files() {
    for (program, magic) in [
        ("gzip", &b"\x1F\x8B"[..]),
        ("xz", b"\xFD7zXZ\0"),
        ("bzip2", b"BZh"),
        ("zstd", b"\x28\xB5\x2F\xFD"),
    ] {
        let Some(formula) = compressed(program, SQUARE) else {
            run("drat formula", magic, PROOF).fails(&format!("`{program}` must unpack it"));
            continue;
        };
        let proof = compressed(program, PROOF).unwrap();
        run("drat formula", &formula, proof).says(0, VERIFIED);
        let cut_short = &formula[..formula.len() - 2];
        run("drat formula", cut_short, PROOF).fails(&format!("`{program}` cannot unpack it"));
    }
}

/// The proof is read in one block, and each of its steps propagates along the whole formula.
#[test]
fn a_short_proof_with_long_steps_stops_at_the_time_limit() {
    let chain = (2..200_000).map(|variable| format!("-{variable} {} 0\n", variable + 1));
    let formula = format!("p cnf 200000 199998\n{}", String::from_iter(chain));
    let proof = "1 -2 0 d 1 -2 0\n".repeat(4000);
    for words in ["--timeout=1 drat formula proof", "drat formula proof -t 1"] {
        run(words, &formula, &proof).says(1, "c the time limit was reached\ns TIMEOUT\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_for_a_proof_follows_its_live_clauses() {
    for (kind, step, end) in [
        ("lrat", "@ @ 1 0 0 @ d @ 0\n", "5 2 0 1 3 0 6 0 5 2 4 0"),
        ("drat", "@ 1 0 d @ 1 0\n", "2 0"),
    ] {
        let steps = (1..400_000_u64).map(|number| step.replace('@', &(number << 30).to_string()));
        let proof = String::from_iter(steps) + end;
        let words = format!("--max-memory=14M {kind} formula proof");
        run(&words, SQUARE, proof).says(0, VERIFIED);
    }
}
