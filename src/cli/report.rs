//! `glassbox report`.

use super::books::Selection;
use super::output::{self, Status};
use super::recheck::Invocation;
use super::{designs, prove, prove_designs, proving};
use glassbox_certs::Address;
use glassbox_checker::evidence::Referee;
use glassbox_prover::store::{self, Contents};
use glassbox_prover::{Error, Verdict, cores};
use glassbox_signoff::{
    Auditor, Dossier, Manifest, Page, Row, SecondChecker, is_remembered, replay, write_pack,
};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "report")]
pub(super) struct Arguments {
    /// The page to write
    #[arg(long, value_name = "FILE")]
    html: PathBuf,
    /// Also write the page's certificates and its manifest as a pack
    #[arg(long, value_name = "FILE")]
    pack: Option<PathBuf>,
    /// Also record the verdicts of this checker, such as glassbox-verified; fail unless it accepts each certificate
    #[arg(long, value_name = "PROGRAM")]
    second_checker: Option<PathBuf>,
    #[command(flatten)]
    proving: proving::Arguments,
}

pub(super) fn run(arguments: &Arguments, invocation: &Invocation) -> Result<Status, Error> {
    let proving = &arguments.proving;
    for path in arguments.pack.iter().chain([&arguments.html]) {
        output::check_writable(path)?;
    }
    let second_checker = arguments.second_checker.as_deref();
    let second_checker = second_checker.map(find_checker).transpose()?;
    let books: Vec<&Path> = proving.books.books.iter().map(PathBuf::as_path).collect();
    let shard = Vec::from_iter(proving.books.shard.map(|shard| format!("--shard={shard}")));
    let archive = arguments.pack.as_ref().unwrap_or(&proving.store);
    let mut manifest = invocation.manifest(&books, archive, &shard);

    let (mut status, rows) = if proving.books.are_designs()? {
        prove_designs::run(proving, |selection, rows| {
            note_design(selection, rows, &mut manifest)
        })?
    } else {
        let after_book = |selection: &Selection, rows: &mut [Row]| {
            complete_rows(proving, selection, rows, &mut manifest)
        };
        prove::prove_books(proving, None, after_book)?
    };
    if status == Status::Unreadable {
        let page = arguments.html.display();
        output::complain(&format!(
            "error: {page} is not written, since it would leave something out"
        ));
        return Ok(status);
    }
    if let Some(mut second) = second_checker {
        second.ask(&rows, &proving.store, proving.reading.timeout)?;
        status = status.max(tell_objections(&second, &rows));
        manifest.second_checker = Some(second);
    }
    write(arguments, &rows, &manifest)?;
    Ok(status)
}

/// A mistyped program should not cost a night of proving.
fn find_checker(program: &Path) -> Result<SecondChecker, Error> {
    let name = program.display();
    let Ok(path) = which::which(program) else {
        return Err(Error::new(format_args!(
            "the second checker {name} is no program that can be run"
        )));
    };
    SecondChecker::new(&path)
        .map_err(|error| Error::new(format_args!("cannot read {name}: {error}")))
}

fn tell_objections(second: &SecondChecker, rows: &[Row]) -> Status {
    for row in rows {
        if let Some(cause) = second.objection_to(row) {
            let name = &row.report.name;
            output::complain(&format!(
                "error: the second checker does not accept {name}: {cause}"
            ));
        }
    }
    Status::of(second.not_accepted.is_empty())
}

/// Notes what a design was read from, and the certificate of each property.
fn note_design(selection: &designs::Selection, rows: &[Row], manifest: &mut Manifest) {
    manifest.add_design(&selection.design.model.origin);
    for row in rows {
        if let Some(address) = row.report.certificate {
            manifest.choose(&row.report.name, address);
        }
    }
}

/// Gives each row its statement, or the certificate that `replay` names, and notes what it was made from.
fn complete_rows(
    proving: &proving::Arguments,
    selection: &Selection,
    rows: &mut [Row],
    manifest: &mut Manifest,
) -> Result<(), Error> {
    let mut unsettled = Vec::new();
    for (row, &index) in rows.iter_mut().zip(&selection.theorems) {
        let Ok(theorem) = selection.book.elaborate(index, &proving.reading.timed()) else {
            continue;
        };
        manifest.add_circuits(&theorem);
        let heading = &selection.book.headings[index];
        match row.report.certificate {
            None => row.statement = Some(theorem.statement),
            Some(address)
                if row.report.verdict == Verdict::Proved
                    && is_remembered(&proving.store, heading, &theorem, address) => {}
            Some(_) => unsettled.push((index, row)),
        }
    }
    manifest.add_sources(selection.book);
    if !unsettled.is_empty() {
        settle(proving, selection, unsettled)?;
    }
    for row in rows {
        if let Some(address) = row.report.certificate {
            manifest.choose(&row.report.name, address);
        }
    }
    Ok(())
}

/// The store may hold a better certificate than the one that `prove` came by, such as one with fewer assumptions.
fn settle(
    proving: &proving::Arguments,
    selection: &Selection,
    rows: Vec<(usize, &mut Row)>,
) -> Result<(), Error> {
    let reading = &proving.reading;
    let referee = Referee::new(cores());
    let contents = Contents::read(&proving.store, &reading.untimed())?;
    let mut auditor = Auditor::new(contents, &referee, reading.untimed(), reading.timeout)?;
    for (index, row) in rows {
        let chosen = replay(Ok(&mut auditor), selection.book, index, &reading.timed());
        if let Some(address) = chosen.certificate
            && chosen.certificate != row.report.certificate
        {
            output::complain(&format!(
                "note: for {} the page names {address} ({}), as `replay` does",
                chosen.name, chosen.verdict
            ));
            row.report = chosen;
        }
    }
    Ok(())
}

fn write(arguments: &Arguments, rows: &[Row], manifest: &Manifest) -> Result<(), Error> {
    let proving = &arguments.proving;
    let limits = proving.reading.untimed();
    let certificates: Vec<Address> = rows
        .iter()
        .filter_map(|row| row.report.certificate)
        .collect();
    let mut dossier = Dossier::default();
    if !certificates.is_empty() {
        let mut store = store::open(&proving.store, &limits)?;
        dossier = Dossier::read(&mut store, &certificates, &limits)?;
    }
    let books = proving.books.books.iter();
    let books: Vec<String> = books.map(|book| book.display().to_string()).collect();
    let restriction = proving.books.restriction();
    let page = Page {
        books: &books,
        rows,
        dossier: &dossier,
        manifest,
        policy: proving.verdicts.policy(),
        restriction: restriction.as_deref(),
    };
    store::write_named(&arguments.html, page.html().as_bytes())?;

    if let Some(path) = &arguments.pack {
        // With no certificate there may be no store yet.
        std::fs::create_dir_all(&proving.store).map_err(Error::new)?;
        let contents = Contents::read(&proving.store, &limits)?;
        write_pack(&contents, &certificates, manifest, true, path, &limits)?;
    }
    Ok(())
}
