//! SAS data sets (sas7bdat) and transport files (xpt).

mod formats;
mod table;
mod transport;

pub(super) use table::open as open_table;
pub(super) use transport::open as open_transport;
