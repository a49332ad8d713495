//! `mixloc completions` and `mixloc man`.

use std::io::{self, Write};

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use crate::{
    cli::Cli,
    console::{self, Result},
};

pub(crate) fn completions(shell: Shell) -> Result<()> {
    // The generator panics if a write fails, so it does not get standard output itself.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "mixloc", &mut script);
    console::print_with(|out| out.write_all(&script))
}

pub(crate) fn man() -> Result<()> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    console::print_with(|out| {
        let page = clap_mangen::Man::new(program.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        write_examples(&program, out)?;
        write_commands(&program, out)
    })
}

/// Writes a section for each command under `parent`, at any depth.
fn write_commands(parent: &Command, out: &mut dyn Write) -> io::Result<()> {
    for command in parent.get_subcommands() {
        let (page, mut roff) = (clap_mangen::Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut roff)?;
        page.render_description_section(&mut roff)?;
        page.render_options_section(&mut roff)?;
        writeln!(
            out,
            ".SH \"{}\"",
            command.get_bin_name().unwrap_or_default().to_uppercase()
        )?;
        out.write_all(
            String::from_utf8_lossy(&roff)
                .replace("\n.SH ", "\n.SS ")
                .as_bytes(),
        )?;
        write_examples(command, out)?;
        write_commands(command, out)?;
    }
    Ok(())
}

/// Writes the text that follows a command's help, with its lines as they are.
fn write_examples(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let text = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    writeln!(
        out,
        ".PP\n.nf\n{}\n.fi",
        text.replace('\\', "\\e").replace('-', "\\-")
    )
}
