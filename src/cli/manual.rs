//! `glassbox completions` and `glassbox man`, which are both made from the grammar of the command line.

use super::output::{self, Status};
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use glassbox_prover::Error;
use std::io::{self, Write};

fn print(bytes: &[u8]) -> Result<Status, Error> {
    let mut out = io::stdout();
    output::written(out.write_all(bytes).and_then(|()| out.flush()))?;
    Ok(Status::Passed)
}

pub(super) fn completions(shell: Shell, mut grammar: Command) -> Result<Status, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar, "glassbox", &mut script);
    print(&script)
}

/// One page, with a section for each command.
pub(super) fn page(grammar: Command) -> Result<Status, Error> {
    let mut grammar = grammar.disable_help_subcommand(true);
    grammar.build();
    print(&render(&grammar).map_err(Error::new)?)
}

fn render(grammar: &Command) -> io::Result<Vec<u8>> {
    let man = Man::new(grammar.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    if let Some(exit_status) = grammar.get_after_help() {
        writeln!(page, ".PP\n{exit_status}")?;
    }
    man.render_options_section(&mut page)?;
    render_commands(grammar, "GLASSBOX", &mut page)?;
    Ok(page)
}

fn render_commands(parent: &Command, title: &str, page: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands().filter(|it| !it.is_hide_set()) {
        let title = format!("{title} {}", command.get_name().to_uppercase());
        if command.has_subcommands() {
            render_commands(command, &title, page)?;
            continue;
        }
        let man = Man::new(command.clone());
        let mut sections = Vec::new();
        man.render_description_section(&mut sections)?;
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SH \"{title}\"")?;
        // The command's own sections become paragraphs.
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(
                page,
                "{}",
                if line.starts_with(".SH") { ".PP" } else { line }
            )?;
        }
    }
    Ok(())
}
