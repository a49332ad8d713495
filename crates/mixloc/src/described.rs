//! Options that are added to their command only once it is chosen, with its help unchanged.

use clap::{Arg, ArgMatches, Args, Command, Error, FromArgMatches, Id, builder::Resettable};

/// Without this, late options would describe the command by their own doc comments, and would come
/// after the global ones.
pub(crate) struct Described<A>(pub(crate) A);

fn keeping_description(command: Command, add_options: fn(Command) -> Command) -> Command {
    let [about, long_about] = [command.get_about(), command.get_long_about()];
    let [about, long_about] = [about, long_about].map(|text| Resettable::from(text.cloned()));
    let global: Vec<Id> = command.get_arguments().map(Arg::get_id).cloned().collect();
    let command = add_options(command).about(about).long_about(long_about);
    // Changing an option moves it to the end.
    global
        .iter()
        .fold(command, |command, id| command.mut_arg(id, |arg| arg))
}

impl<A: Args> Args for Described<A> {
    fn augment_args(command: Command) -> Command {
        keeping_description(command, A::augment_args)
    }

    fn augment_args_for_update(command: Command) -> Command {
        keeping_description(command, A::augment_args_for_update)
    }
}

impl<A: FromArgMatches> FromArgMatches for Described<A> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        A::from_arg_matches(matches).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        self.0.update_from_arg_matches(matches)
    }
}
