//! The examples in the manual are files that read.

use crate::support::*;

#[test]
fn every_example_on_the_input_page_is_a_hull() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/input.md")).unwrap().replace('\r', "");
    // The options that an example needs follow the word that opens its block.
    let examples: Vec<(&str, &str)> =
        page.split("```").filter_map(|block| block.strip_prefix("text")?.split_once('\n')).collect();
    assert!(examples.len() >= 9);
    for (flags, example) in examples {
        let import = import(example, flags);
        assert_closed(&import.net);
        // Such short examples leave their stems to be estimated, and their unit open.
        let is_estimate = |warning: &loftsman_lines::Diagnostic| {
            ["the bow is estimated", "the file names no unit; it is read in metres"]
                .iter()
                .any(|start| warning.message.starts_with(start))
        };
        assert!(import.report.diagnostics().iter().all(is_estimate), "{example}{:?}", import.report.cautions());
    }
}
