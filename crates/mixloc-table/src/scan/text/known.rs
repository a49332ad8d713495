//! The codes of the fields that a column has shown so far in one chunk.

use foldhash::HashMap;

/// The places in the table of recent fields.
const RECENT: usize = 256;

#[derive(Clone, Default)]
pub(super) struct Known<'a> {
    /// Most labels are short, and as one word they need no call to compare them.
    short: HashMap<u64, u32>,
    long: HashMap<&'a [u8], u32>,
    /// The last field to have each place, as its bytes and their number, with its code.
    recent: Vec<(u128, u32)>,
}

impl<'a> Known<'a> {
    #[inline(always)]
    pub(super) fn get(&self, field: &[u8]) -> Option<u32> {
        match word(field) {
            Some(word) => self.short.get(&word).copied(),
            None => self.long.get(field).copied(),
        }
    }

    /// The same for a field at the end of `text`, with no branch on its length.
    #[inline(always)]
    pub(super) fn recall(&mut self, field: &[u8], text: &[u8]) -> Option<u32> {
        let (Some(&bytes), length @ 0..16) = (text.last_chunk(), field.len()) else {
            return self.get(field);
        };
        let key = u128::from_le_bytes(bytes) & !(u128::MAX >> (8 * length)) | (length as u128 + 1);
        let mixed = ((key >> 64) as u64).swap_bytes() ^ key as u64;
        let place = (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        if let Some(&(known, code)) = self.recent.get(place)
            && known == key
        {
            return Some(code);
        }
        let code = self.get(field)?;
        self.recent.resize(RECENT, (0, 0));
        self.recent[place] = (key, code);
        Some(code)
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
