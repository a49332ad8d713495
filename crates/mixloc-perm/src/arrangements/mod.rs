//! The arrangements of rows that a test tries: listed in full, or drawn at random.

pub(crate) mod bit_masks;
pub(crate) mod listing;
mod random_indices;
pub(crate) mod shuffle;
pub(crate) mod slots;
