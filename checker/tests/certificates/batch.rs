//! `glassbox-check` on many certificates: choosing them, reporting on them, and outliving one that is too costly.

use crate::command::{check, run};
use crate::forge::{Claim, Forge};
use glassbox_certs::{Address, Evidence};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_glassbox-check");

fn on(store: &Path, arguments: &[&str]) -> (i32, String, String) {
    run(&[&["--store", store.to_str().unwrap()], arguments].concat())
}

/// The first word of each line that is not indented.
fn verdicts(text: &str) -> Vec<&str> {
    let words = text.lines().filter_map(|line| line.split(' ').next());
    words.filter(|word| !word.is_empty()).collect()
}

/// Writes the objects as a store's folder.
fn unpack(forge: &Forge) -> PathBuf {
    let store = forge.pack().with_file_name("store");
    fs::create_dir_all(store.join("objects")).unwrap();
    for bytes in &forge.objects {
        fs::write(object(&store, Address::of(bytes)), bytes).unwrap();
    }
    store
}

fn object(store: &Path, address: Address) -> PathBuf {
    store.join("objects").join(address.to_string())
}

/// A claim whose goal is not worked out beforehand.
fn computing(forge: &Forge, conclusion: &str) -> Claim {
    let claim = forge.claim("", "t", conclusion);
    claim.by(Evidence::Table { order: Vec::new() })
}

#[test]
fn all_checks_each_certificate_of_a_pack_or_a_folder() {
    let mut forge = Forge::new();
    let lemma = forge.cite(&forge.claim("", "t", "1"));
    let theorem = forge.certify(&forge.claim("", "t", "2").citing(&[lemma]));
    forge.add_bytes(b"glassbox\x01M{}".to_vec());
    for store in [forge.pack(), unpack(&forge)] {
        let (status, text, _) = on(&store, &["--all"]);
        assert_eq!(status, 0);
        assert!(text.contains(&format!("proved {theorem}\n")), "{text}");
        assert!(text.ends_with("\nin all 2: 2 proved\n"), "{text}");
        assert_eq!(on(&store, &["--all", "--json"]).1.lines().count(), 2);
        assert_eq!(on(&store, &["--all", "--quiet"]).1, "");
    }

    let untrue = forge.certify(&forge.claim("", "t", "nil"));
    let (status, text, _) = on(&forge.pack(), &["--all"]);
    assert_eq!(status, 1);
    assert!(text.ends_with("in all 3: 2 proved, 1 refused\n"), "{text}");
    let (_, text, _) = on(&forge.pack(), &["--all", "--quiet"]);
    assert_eq!(verdicts(&text), ["refused"]);
    assert!(text.starts_with(&format!("refused {untrue}")), "{text}");
}

#[test]
fn all_passes_over_nothing_that_may_be_a_certificate() {
    let mut forge = Forge::new();
    let (status, _, error) = on(&forge.pack(), &["--all"]);
    assert!(status == 2 && error.contains("holds no certificate"));

    forge.certify(&forge.claim("", "t", "1"));
    let victim = forge.certify(&forge.claim("", "t", "2"));
    let store = unpack(&forge);
    fs::write(object(&store, victim), b"glassbox\x01S").unwrap();
    let (status, text, _) = on(&store, &["--all"]);
    assert!(status == 1 && text.contains("it is damaged"), "{text}");

    for stranger in [&b"no header"[..], b"glassbox\x63C"] {
        let address = forge.add_bytes(stranger.to_vec());
        let (status, text, _) = on(&forge.pack(), &["--all"]);
        assert!(status == 1 && text.contains(&format!("refused {address}")));
    }
}

#[test]
fn a_prefix_must_name_one_certificate() {
    let mut forge = Forge::new();
    let claim = forge.claim("", "t", "t");
    let address = forge.certify(&claim).to_string();
    let statement = forge.add(&claim.statement).to_string();
    let (status, text, _) = on(&forge.pack(), &[&address[..8].to_uppercase(), &address]);
    assert_eq!(status, 0);
    assert_eq!(text.matches(&format!("proved {address}\n")).count(), 2);

    let (status, _, error) = on(&forge.pack(), &[&statement[..8]]);
    assert!(status == 2 && error.contains("no certificate"), "{error}");

    let mut twins = (0_u32..).map(|number| [&b"glassbox\x01C"[..], &number.to_le_bytes()].concat());
    let twin = twins.find(|it| Address::of(it).to_string()[..4] == address[..4]);
    forge.add_bytes(twin.unwrap());
    let (status, _, error) = on(&forge.pack(), &[&address[..4]]);
    assert!(status == 2 && error.contains("give more digits"), "{error}");
}

#[test]
fn junit_has_a_case_for_each_certificate() {
    let mut forge = Forge::new();
    let mut honest = forge.claim("", "t", "t");
    honest.name = b"a<b&\"c\">".into();
    let assumed = forge.assume(&forge.claim("", "t", "(< 1 0)"));
    let conditional = forge.claim("", "t", "t").citing(&[assumed]);
    let huge = computing(&forge, "(ash 1 10000000000)");
    let file = forge.pack().with_file_name("junit.xml");
    let flags = ["--junit", file.to_str().unwrap()];
    assert_eq!(
        check(&mut forge, &[&honest, &conditional, &huge], &flags).0,
        1
    );

    let xml = fs::read_to_string(&file).unwrap();
    for part in [
        r#"tests="3" failures="1" errors="1""#,
        r#"name="a&lt;b&amp;&quot;c&quot;&gt; "#,
        r#"<failure message="conditional">"#,
        "assumed: (IMPLIES T (&lt; 1 0))</failure>",
        r#"<error message="exhausted">"#,
    ] {
        assert!(xml.contains(part), "{part} is not in {xml}");
    }
    assert_eq!(on(&forge.pack(), &[flags[0], flags[1], "wrong"]).0, 2);
    assert_eq!(fs::read_to_string(&file).unwrap(), "");
}

#[test]
fn a_closed_pipe_is_no_error_and_hides_no_refusal() {
    let mut forge = Forge::new();
    let honest = forge.certify(&forge.claim("", "t", "t"));
    let untrue = forge.certify(&forge.claim("", "t", "nil"));
    for (last, status) in [(honest, 0), (untrue, 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(PROGRAM);
        command.arg("--store").arg(forge.pack());
        command.args([honest.to_string(), last.to_string()]);
        let output = command.stdout(writer).output().unwrap();
        assert_eq!(output.status.code(), Some(status));
        assert_eq!(output.stderr, b"");
    }
}

#[test]
fn an_object_that_cannot_be_read_is_no_fault_of_the_certificate() {
    let mut forge = Forge::new();
    let lemma = forge.claim("", "t", "1");
    let statement = forge.add(&lemma.statement);
    let cited = forge.cite(&lemma);
    let address = forge.certify(&forge.claim("", "t", "t").citing(&[cited]));
    let store = unpack(&forge);

    fs::remove_file(object(&store, statement)).unwrap();
    let (status, text, _) = on(&store, &[&address.to_string()]);
    assert_eq!((status, verdicts(&text)), (1, vec!["refused"]));

    fs::create_dir(object(&store, statement)).unwrap();
    let (status, text, _) = on(&store, &[&address.to_string()]);
    assert_eq!((status, verdicts(&text)), (1, vec!["error"]));
    assert!(text.contains("was not checked"), "{text}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_pack_may_be_the_standard_input() {
    let mut forge = Forge::new();
    forge.certify(&forge.claim("", "t", "t"));
    let mut command = Command::new(PROGRAM);
    command.args(["--store", "/dev/stdin", "--all"]);
    command.stdin(fs::File::open(forge.pack()).unwrap());
    assert!(command.output().unwrap().status.success());
}

/// One call copies a large integer 4,000 times, with no look at the limits between.
#[cfg(target_os = "linux")]
fn greedy(forge: &mut Forge) -> Claim {
    let formals: String = (0..4000).map(|number| format!("x{number} ")).collect();
    forge.define(&format!("(wide ({formals}) t)"));
    forge.define(&format!("(spread (x) (wide {}))", "x ".repeat(4000)));
    computing(forge, "(spread (ash -1 2000000))")
}

#[test]
#[cfg(target_os = "linux")]
fn a_step_that_goes_far_past_a_limit_costs_one_verdict() {
    let mut forge = Forge::new();
    let honest = forge.claim("", "t", "t");
    let greedy = greedy(&mut forge);
    let claims = [&honest, &greedy, &honest];
    let (status, text) = check(&mut forge, &claims, &["--max-memory=16M"]);
    assert_eq!(status, 1);
    assert_eq!(verdicts(&text), ["proved", "exhausted", "proved"]);
    assert!(text.contains("the memory limit was reached"), "{text}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_worker_that_the_system_ends_costs_one_verdict() {
    let mut forge = Forge::new();
    forge.define("(spin () (spin))");
    let endless = forge.certify(&computing(&forge, "(spin)"));
    let honest = forge.certify(&forge.claim("", "t", "t"));
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -c 0; ulimit -t 1; exec \"$@\"", "sh", PROGRAM]);
    command.arg("--store").arg(forge.pack());
    command.args([endless.to_string(), honest.to_string()]);
    let output = command.output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(verdicts(&text), ["exhausted", "proved"]);
}

/// The worker shares the command's standard error, so that ends only when both have.
#[test]
#[cfg(unix)]
fn the_worker_does_not_outlive_the_command() {
    use std::io::Read;
    let mut forge = Forge::new();
    forge.define("(spin () (spin))");
    let honest = forge.certify(&forge.claim("", "t", "t"));
    let endless = forge.certify(&computing(&forge, "(spin)"));
    let mut command = Command::new(PROGRAM);
    command.arg("--store").arg(forge.pack());
    command.args([honest.to_string(), endless.to_string()]);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut process = command.spawn().unwrap();
    let output = process.stdout.as_mut().unwrap();
    output.read_exact(&mut [0]).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(100));
    process.kill().unwrap();
    assert_eq!(process.wait_with_output().unwrap().stderr, b"");
}
