//! The `dist` command.
