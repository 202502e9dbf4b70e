//! Graphviz.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eergm_fuzz::network(data, Some(eergm::Format::Dot)));
