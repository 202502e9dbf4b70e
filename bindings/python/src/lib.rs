//! `eergm._core`: the library's calls, one for one. Results cross as JSON, and the Python half gives them their
//! shape. `python/eergm/_core.pyi` has the signatures.

mod call;
mod network;
mod run;
mod study;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::network::{Network, number_nodes};
    #[pymodule_export]
    use crate::run::{Run, show, table};
    #[pymodule_export]
    use crate::study::{Study, convert};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| eergm::run_command(arguments))
    }

    #[pyfunction]
    fn terms(word: &str, kind: Option<&str>) -> PyResult<String> {
        Ok(crate::call::json(&eergm::TermList::new(word, kind).map_err(crate::call::raised)?))
    }
}
