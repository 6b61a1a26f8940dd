//! The command that was given, and the one that checks its result again.

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use glassbox_signoff::{Manifest, shell_line};
use std::path::Path;

/// The flags of `replay` that bear on no verdict, or that the caller supplies.
const NOT_COPIED: [&str; 6] = ["json", "junit", "quiet", "jobs", "store", "shard"];

pub(super) struct Invocation {
    pub grammar: fn() -> Command,
    pub matches: ArgMatches,
}

/// A path as an operand, which cannot be taken for a flag.
fn operand(path: &Path) -> String {
    let text = path.display().to_string();
    if text.starts_with('-') {
        format!("./{text}")
    } else {
        text
    }
}

/// The words that gave this flag, if the command line did.
fn flag_words(matches: &ArgMatches, flag: &Arg) -> Vec<String> {
    let id = flag.get_id().as_str();
    let is_given = matches.ids().any(|known| known == id)
        && matches.value_source(id) == Some(ValueSource::CommandLine);
    let (name, joint) = match (flag.get_long(), flag.get_short()) {
        _ if !is_given => return Vec::new(),
        (Some(long), _) => (format!("--{long}"), "="),
        (None, Some(short)) => (format!("-{short}"), ""),
        (None, None) => return Vec::new(),
    };
    if !flag.get_action().takes_values() {
        return vec![name];
    }
    let values = matches.get_raw(id).into_iter().flatten();
    values
        .map(|value| format!("{name}{joint}{}", value.display()))
        .collect()
}

impl Invocation {
    /// The flags that were given, of those that `replay` takes too.
    fn flags_for_replay(&self) -> Vec<String> {
        let mut matches = &self.matches;
        while let Some((_, inner)) = matches.subcommand() {
            matches = inner;
        }
        let mut grammar = (self.grammar)();
        grammar.build();
        let replay = grammar.find_subcommand("replay").into_iter();
        replay
            .flat_map(Command::get_arguments)
            .filter(|flag| !NOT_COPIED.contains(&flag.get_id().as_str()))
            .flat_map(|flag| flag_words(matches, flag))
            .collect()
    }

    /// A manifest whose check is a `replay` of these books on this store, or with no book, the checker on all of it.
    pub fn manifest(&self, books: &[&Path], store: &Path, more_flags: &[String]) -> Manifest {
        let mut recheck: Vec<String> = if books.is_empty() {
            vec!["glassbox-check".into(), "--all".into()]
        } else {
            let mut words = vec!["glassbox".into(), "replay".into()];
            words.extend(books.iter().map(|book| operand(book)));
            words.extend(self.flags_for_replay());
            words
        };
        recheck.extend_from_slice(more_flags);
        recheck.extend(["--store".into(), operand(store)]);

        let mut command = vec!["glassbox".to_owned()];
        command.extend(
            std::env::args_os()
                .skip(1)
                .map(|word| word.display().to_string()),
        );
        Manifest::new(shell_line(&command), shell_line(&recheck))
    }
}
