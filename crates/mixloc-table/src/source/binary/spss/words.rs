//! Integers, floats and texts in a file's byte order.

use std::io::Read;

use crate::error::Result;
use crate::source::binary::stored::check_part;
use crate::typed::guard::{damaged, failed};

#[derive(Clone, Copy, Default)]
pub(super) struct Order {
    pub(super) is_big: bool,
}

impl Order {
    /// Turns a number's bytes from this order to little-endian, or back.
    #[inline]
    pub(super) fn little<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if self.is_big {
            bytes.reverse();
        }
        bytes
    }

    #[inline]
    pub(super) fn float(self, bytes: [u8; 8]) -> f64 {
        f64::from_le_bytes(self.little(bytes))
    }
}

pub(super) struct Words<R> {
    reader: R,
    pub(super) order: Order,
}

impl<R: Read> Words<R> {
    pub(super) fn new(reader: R) -> Self {
        Self::in_order(reader, Order::default())
    }

    pub(super) fn in_order(reader: R, order: Order) -> Self {
        Self { reader, order }
    }

    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes).map_err(failed)?;
        Ok(bytes)
    }

    pub(super) fn integer(&mut self) -> Result<i32> {
        Ok(i32::from_le_bytes(self.order.little(self.array()?)))
    }

    pub(super) fn long(&mut self) -> Result<i64> {
        Ok(i64::from_le_bytes(self.order.little(self.array()?)))
    }

    pub(super) fn count(&mut self) -> Result<u64> {
        u64::try_from(self.integer()?).map_err(|_| damaged("a count is negative"))
    }

    /// Memory is taken only as the bytes arrive, whatever `length` claims.
    pub(super) fn bytes(&mut self, length: u64) -> Result<Vec<u8>> {
        check_part(length, "a record of the dictionary")?;
        let mut bytes = Vec::new();
        let read = (&mut self.reader).take(length).read_to_end(&mut bytes);
        match read.map_err(failed)? as u64 == length {
            true => Ok(bytes),
            false => Err(damaged("it ends within its dictionary")),
        }
    }

    /// A length, and then that many bytes.
    pub(super) fn text(&mut self) -> Result<Vec<u8>> {
        let length = self.count()?;
        self.bytes(length)
    }
}

impl Words<&[u8]> {
    pub(super) fn has_ended(&self) -> bool {
        self.reader.is_empty()
    }

    /// Passes `value` if it comes next.
    pub(super) fn skip_integer(&mut self, value: i32) {
        let bytes = self.order.little(value.to_le_bytes());
        self.reader = self.reader.strip_prefix(&bytes).unwrap_or(self.reader);
    }
}
