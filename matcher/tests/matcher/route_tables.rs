//! The route tables in `data/`.

use pathrail_matcher::{PathTable, template};
use std::collections::BTreeMap;

/// A `PathTable` for one method of a file, whose values are positions in its list of templates and samples.
pub struct Routes {
    pub table: PathTable<usize>,
    pub rows: Vec<(String, String)>,
}

pub fn load(name: &str) -> Vec<Routes> {
    let file = std::fs::read_to_string(format!("{}/../data/route-tables/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut by_method = BTreeMap::<_, Vec<(String, String)>>::new();
    for line in file.lines() {
        let [method, text, sample] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("bad row {line:?}") };
        by_method.entry(method).or_default().push((text.into(), sample.into()));
    }
    let routes = |rows: Vec<(String, String)>| Routes {
        table: rows.iter().map(|(text, _)| template(text).unwrap()).zip(0..).collect(),
        rows,
    };
    by_method.into_values().map(routes).collect()
}

#[test]
fn each_sample_finds_its_own_row_and_captures() {
    for (name, size) in [("small.tsv", 20), ("github.tsv", 1188)] {
        let methods = load(name);
        assert_eq!(methods.iter().map(|routes| routes.table.len()).sum::<usize>(), size);
        for Routes { table, rows } in &methods {
            for (row, (text, sample)) in rows.iter().enumerate() {
                let found = table.find(sample).unwrap_or_else(|| panic!("no row for {sample}"));
                assert_eq!(*found.value(), row, "{sample}");
                let expected = text.split('/').zip(sample.split('/')).filter(|(piece, _)| piece.starts_with('{'));
                let actual = found.names().zip(found.captures()).map(|(name, text)| (name, text.raw()));
                assert!(actual.eq(expected.map(|(piece, raw)| (piece.trim_matches(['{', '}']), raw))), "{found:?}");
            }
        }
    }
}
