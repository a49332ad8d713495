//! Formats, shapes of a sheet and `describe`.
