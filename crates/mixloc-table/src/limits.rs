//! The largest inputs that are read. Anything larger is refused with [`ErrorKind::Limit`].
//!
//! The number of rows in a text file is not limited. The number of levels is limited for each
//! column, by [`Selection::label`].
//!
//! [`ErrorKind::Limit`]: crate::ErrorKind::Limit
//! [`Selection::label`]: crate::Selection::label

/// Columns in a table.
pub const COLUMNS: usize = 500_000;

/// Bytes in one field.
pub const FIELD_BYTES: usize = 1 << 20;

/// Bytes in one row.
pub const ROW_BYTES: usize = 16 << 20;

/// Bytes in a workbook file.
pub const WORKBOOK_BYTES: u64 = 256 << 20;

/// Bytes in a part of an SPSS, Stata or Parquet file that is read whole, such as a page or an index.
pub const PART_BYTES: u64 = 512 << 20;

/// Bytes in a workbook once it is unpacked, and in an SPSS, Stata, SAS or Parquet file that comes
/// from gzip or a pipe.
pub const UNPACKED_BYTES: u64 = 2 << 30;

/// Cells in a sheet, counting the empty ones to the left of a value.
pub const SHEET_CELLS: u64 = 50_000_000;

/// Subjects in all, when [`Selection::counts`](crate::Selection::counts) gives several to a row.
pub const SUBJECTS: u64 = 1_000_000_000_000;
