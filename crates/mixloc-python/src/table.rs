//! Columns from Python's buffers.

use std::{path::PathBuf, slice};

use mixloc_analysis::{Source, Values};
use pyo3::{
    buffer::{Element, PyBuffer},
    exceptions::PyValueError,
    prelude::*,
};

/// A contiguous buffer, which is read where it lies.
struct Lent<T>(PyBuffer<T>);

impl<T: Element> Lent<T> {
    fn new(buffer: PyBuffer<T>) -> PyResult<Self> {
        if !buffer.is_c_contiguous() {
            return Err(PyValueError::new_err("the buffer must be contiguous"));
        }
        Ok(Self(buffer))
    }
}

impl<T: Element> AsRef<[T]> for Lent<T> {
    #[allow(
        unsafe_code,
        reason = "a copy would double the memory of a large table"
    )]
    fn as_ref(&self) -> &[T] {
        match self.0.item_count() {
            0 => &[],
            // SAFETY: pyo3 has checked the type and the alignment, and `new` the layout. The exporter
            // keeps the memory in place until the buffer is dropped. As with numpy's own functions
            // that release the GIL, the caller must not write to it meanwhile.
            count => unsafe { slice::from_raw_parts(self.0.buf_ptr().cast(), count) },
        }
    }
}

/// The values of one column.
#[pyclass(frozen, module = "mixloc._native")]
pub(crate) struct Column(Values);

#[pymethods]
impl Column {
    #[staticmethod]
    fn floats(values: PyBuffer<f64>) -> PyResult<Self> {
        Ok(Self(Values::floats(Lent::new(values)?)))
    }

    #[staticmethod]
    fn integers(values: PyBuffer<i64>) -> PyResult<Self> {
        Ok(Self(Values::integers(Lent::new(values)?)))
    }

    #[staticmethod]
    fn booleans(values: PyBuffer<u8>) -> PyResult<Self> {
        Ok(Self(Values::booleans(truths(values)?)))
    }

    #[staticmethod]
    fn categorical(codes: PyBuffer<i32>, labels: Vec<String>, ordered: bool) -> PyResult<Self> {
        let values = Values::categorical(Lent::new(codes)?, labels);
        Ok(Self(if ordered { values.ordered() } else { values }))
    }

    #[staticmethod]
    fn unreadable(rows: usize) -> Self {
        let what = "values that are neither numbers nor labels";
        Self(Values::unreadable(rows, what))
    }

    fn with_nulls(&self, nulls: PyBuffer<u8>) -> PyResult<Self> {
        Ok(Self(self.0.clone().with_nulls(truths(nulls)?)))
    }
}

fn truths(bytes: PyBuffer<u8>) -> PyResult<Vec<bool>> {
    let bytes = Lent::new(bytes)?;
    Ok(bytes.as_ref().iter().map(|&byte| byte != 0).collect())
}

/// The rows that a command works on.
#[pyclass(frozen, module = "mixloc._native")]
pub(crate) struct Table(pub(crate) Source);

#[pymethods]
impl Table {
    #[staticmethod]
    fn files(paths: Vec<PathBuf>) -> Self {
        Self(paths.into())
    }

    #[staticmethod]
    fn columns(name: &str, columns: Vec<(String, PyRef<'_, Column>)>) -> Self {
        let columns = columns.into_iter();
        let columns = columns.map(|(name, column)| (name, column.0.clone()));
        Self(Source::columns(name, columns))
    }
}
