//! Formulas and lists of terms.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| eergm_fuzz::formula(text));
