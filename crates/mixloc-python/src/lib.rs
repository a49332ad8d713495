//! `mixloc._native`: the way from Python to [`mixloc_report::host`]. `_native.pyi` has its types.

mod table;

use mixloc_analysis::Spelling;
use mixloc_report::host::{self, Call, Host};
use pyo3::{
    buffer::PyBuffer,
    create_exception,
    exceptions::{PyException, PyValueError},
    prelude::*,
    types::PyByteArray,
};
use serde_json::{Map, Value};

use crate::table::{Column, Table};

create_exception!(
    mixloc._native,
    Failure,
    PyException,
    "Its arguments are the kind, the message and the warnings."
);

/// Does some work without the GIL. What a signal's handler raises, as on Ctrl-C, ends it.
fn attend<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut Host) -> Result<T, host::Failure> + Send,
) -> PyResult<T> {
    let mut raised = None;
    let mut poll = |notices: &[String]| {
        raised = Python::attach(|py| listen(py, notices)).err();
        raised.is_none()
    };
    let outcome = py.detach(|| work(&mut Host::new(Spelling::Python, &mut poll)));
    match raised {
        Some(error) => Err(error),
        None => outcome.map_err(|own| Failure::new_err((own.kind, own.message, own.warnings))),
    }
}

fn listen(py: Python<'_>, notices: &[String]) -> PyResult<()> {
    for notice in notices {
        let stderr = py.import("sys")?.getattr("stderr")?;
        if !stderr.is_none() {
            stderr.call_method1("write", (format!("mixloc: {notice}\n"),))?;
        }
    }
    py.check_signals()
}

fn parse(options: &str) -> PyResult<Map<String, Value>> {
    serde_json::from_str(options).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// A result in each form.
#[pyclass(frozen, module = "mixloc._native")]
struct Outcome(host::Outcome);

#[pymethods]
impl Outcome {
    #[getter]
    fn json(&self) -> &str {
        &self.0.json
    }

    #[getter]
    fn text(&self) -> &str {
        &self.0.text
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    fn page(&self, py: Python<'_>) -> PyResult<String> {
        attend(py, |host| host.page(&self.0))
    }
}

/// Runs a command, whose options are in JSON.
#[pyfunction]
fn call(
    py: Python<'_>,
    command: String,
    options: &str,
    data: Option<PyRef<'_, Table>>,
    baseline: Option<PyRef<'_, Table>>,
    wants_page: bool,
) -> PyResult<Outcome> {
    let call = Call {
        command,
        options: parse(options)?,
        data: data.map(|table| table.0.clone()),
        baseline: baseline.map(|table| table.0.clone()),
        wants_page,
    };
    attend(py, |host| host.call(&call)).map(Outcome)
}

/// Gives the values of a law's function, as the bytes of doubles, and the warnings.
#[pyfunction]
fn evaluate<'py>(
    py: Python<'py>,
    options: &str,
    function: &str,
    arguments: PyBuffer<f64>,
) -> PyResult<(Bound<'py, PyByteArray>, Vec<String>)> {
    let (options, arguments) = (parse(options)?, arguments.to_vec(py)?);
    let (values, warnings) = attend(py, |host| host.evaluate(options, function, &arguments))?;
    let bytes = PyByteArray::new_with(py, size_of_val(&values[..]), |bytes| {
        for (place, value) in bytes.chunks_exact_mut(size_of::<f64>()).zip(&values) {
            place.copy_from_slice(&value.to_ne_bytes());
        }
        Ok(())
    })?;
    Ok((bytes, warnings))
}

/// The keywords of a command.
#[pyfunction]
fn keywords(command: &str) -> Vec<String> {
    host::keywords(command)
}

/// A page as an element of a notebook.
#[pyfunction]
fn embeddable(page: &str) -> String {
    host::embeddable(page)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Column, Failure, Outcome, Table, call, embeddable, evaluate, keywords};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
