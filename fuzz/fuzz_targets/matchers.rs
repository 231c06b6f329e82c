//! Matchers on the raw path against a decode-first model, and `PathTable` against trying its rows in order.
#![no_main]

use pathrail_fuzz::model::{Source, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut source = Source::new(bytes);
    match source.below(3) {
        0 => properties::matcher_agrees_with_model(&mut source),
        1 => properties::spelling_changes_nothing(&mut source),
        _ => properties::table_agrees_with_its_rows(&mut source),
    };
});
