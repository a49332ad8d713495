//! The codes of the fields that a column has shown so far in one chunk.

use foldhash::HashMap;

#[derive(Clone, Default)]
pub(super) struct Known<'a> {
    /// Most labels are short, and as one word they need no call to compare them.
    short: HashMap<u64, u32>,
    long: HashMap<&'a [u8], u32>,
}

impl<'a> Known<'a> {
    #[inline(always)]
    pub(super) fn get(&self, field: &[u8]) -> Option<u32> {
        match word(field) {
            Some(word) => self.short.get(&word).copied(),
            None => self.long.get(field).copied(),
        }
    }

    pub(super) fn insert(&mut self, field: &'a [u8], code: u32) {
        match word(field) {
            Some(word) => self.short.insert(word, code),
            None => self.long.insert(field, code),
        };
    }
}

/// Up to seven bytes, and their number in the eighth.
#[inline(always)]
fn word(field: &[u8]) -> Option<u64> {
    let length = field.len();
    let bytes = match length {
        1..4 => u32::from_le_bytes([field[0], field[length / 2], field[length - 1], 0]).into(),
        4..8 => {
            let half = |half: &[u8; 4]| u64::from(u32::from_le_bytes(*half));
            half(field.first_chunk()?) | half(field.last_chunk()?) << (8 * (length - 4))
        }
        _ => return None,
    };
    Some(bytes | (length as u64) << 56)
}
