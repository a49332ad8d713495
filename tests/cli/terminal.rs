//! Help, completions, the manual page, colour and pipes.

use std::io::Read;

use crate::support::Desk;

/// The commands that `--help` lists.
pub(crate) fn commands(desk: &Desk) -> Vec<String> {
    let help = desk.run("--help").out;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    // A long description goes on in a line that is indented further.
    let listed = listed.filter(|line| !line.starts_with("   "));
    let names = listed.map_while(|line| line.split_whitespace().next());
    names
        .filter(|&name| name != "help")
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_command_has_an_example_a_completion_and_a_section_of_the_man_page() {
    let desk = Desk::new();
    let (commands, man) = (commands(&desk), desk.run("man").out.replace("\\-", "-"));
    assert!(commands.len() >= 12);
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| desk.run(&format!("completions {shell}")).out);
    for command in commands {
        let help = desk.run(&format!("{command} --help")).out;
        let (_, examples) = help.split_once("\nExample").unwrap();
        assert!(
            examples.contains(&format!("mixloc {command} ")),
            "{command}"
        );
        assert!(
            man.contains(&format!(".SH \"MIXLOC {}\"", command.to_uppercase())),
            "{command}"
        );
        assert!(
            scripts.iter().all(|script| script.contains(&command)),
            "{command}"
        );
    }
}

#[test]
fn a_pipe_gets_colour_only_if_it_is_forced() {
    let desk = Desk::new();
    let line = "hotelling small.csv --by arm --vars pest,size";
    let plain = desk.run(line);
    assert!(!plain.ends(0, &["warning:"]).out.contains('\u{1b}') && !plain.err.contains('\u{1b}'));
    let forced = desk
        .command(line)
        .env("CLICOLOR_FORCE", "1")
        .output()
        .unwrap();
    assert!(forced.stdout.contains(&0x1b));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for form in ["", "--json"] {
        let desk = Desk::new();
        let line = format!("simulate design-two-sample.toml --n 1e7 {form}");
        let mut child = desk.command(&line).spawn().unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 100])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{output:?}"
        );
    }
}
