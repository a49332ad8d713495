//! The `permute` command.
