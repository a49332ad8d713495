//! Whether spread differs between groups.
