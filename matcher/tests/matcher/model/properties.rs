//! The properties. Each panics on a counter-example, and otherwise gives the number of matches that it saw.

use super::Source;
use super::links::survives_a_request;
use super::node::{Node, agree};
use super::paths::near;
use super::tokens::{Token, spell, tokens};
use super::trees::{Subject, subject, template_tree};
use pathrail_matcher::PathTable;

/// Checks the matcher on `path` against its model on `decoded`, and says whether they matched.
pub fn compare(subject: &dyn Subject, path: &str, decoded: &[Token]) -> bool {
    match (subject.model().run(decoded), subject.match_prefix(path)) {
        (None, None) => false,
        (Some((unread, expected)), Some((rest, actual)))
            if path.ends_with(rest) && tokens(rest) == unread && agree(&expected, &actual) =>
        {
            true
        }
        (expected, actual) => panic!("{subject}\non {path:?}\ngave {actual:?}\nbut the model gave {expected:?}"),
    }
}

/// A matcher on the raw path gives what its model gives on the decoded one. It tries four paths.
pub fn matcher_agrees_with_model(source: &mut Source) -> usize {
    let subject = subject(source);
    let paths = (0..4).map(|_| near(subject.model(), source));
    paths.filter(|path| compare(&*subject, path, &tokens(path))).count()
}

/// Every spelling of a path gives the same decoded result. It tries four spellings.
pub fn spelling_changes_nothing(source: &mut Source) -> usize {
    let subject = subject(source);
    let decoded = tokens(&near(subject.model(), source));
    (0..4).filter(|_| compare(&*subject, &spell(&decoded, source), &decoded)).count()
}

/// Matchers, and the table that has them as its rows.
pub struct Rows {
    rows: Vec<Box<dyn Subject>>,
    table: PathTable<usize>,
}

impl Rows {
    pub fn new(rows: Vec<Box<dyn Subject>>) -> Self {
        let table = rows.iter().enumerate().fold(PathTable::builder(), |table, (at, row)| row.add_row(table, at));
        Self { table: table.build(), rows }
    }

    /// Checks the table's row and captures against trying each row in order, and gives the row.
    pub fn check(&self, path: &str) -> Option<usize> {
        let expected = path.strip_prefix('/').and_then(|path| {
            let row = self.rows.iter().position(|row| matches!(row.match_prefix(path), Some(("", _))))?;
            let mut texts = Vec::new();
            self.rows[row].model().capture_texts(&tokens(path), &mut texts).expect("the model matches too");
            Some((row, texts))
        });
        let found = self.table.find(path);
        let actual = found.map(|found| (*found.value(), found.captures().map(|text| text.to_string()).collect()));
        let describe = |found: &Option<(usize, Vec<String>)>| match found {
            Some((row, texts)) => format!("row {row} with {texts:?}: {}", self.rows[*row]),
            None => "no row".into(),
        };
        assert!(
            actual == expected,
            "{path:?}\ngave {}\nnot {}\nin {:?}",
            describe(&actual),
            describe(&expected),
            self.table
        );
        actual.map(|(row, _)| row)
    }
}

/// A table gives the row and captures that trying its rows in order gives. It tries two paths for each row.
pub fn table_agrees_with_its_rows(source: &mut Source) -> usize {
    let most = source.pick(&[2, 4, 8, 24]);
    let row = |source: &mut Source| if source.one_in(2) { Box::new(template_tree(source)) } else { subject(source) };
    let rows = Rows::new(source.several(most, row));
    let mut hits = 0;
    for row in rows.rows.iter().chain(&rows.rows) {
        let path = near(&Node::Sequence(vec![Node::Slash, row.model().clone()]), source);
        hits += usize::from(rows.check(&path).is_some());
    }
    hits
}

/// A link is a path that a client sends as it is, and it gives back the values that built it.
///
/// It tries two sets of arbitrary values, and two that the matcher has extracted if it can.
pub fn link_routes_back(source: &mut Source) -> usize {
    let subject = subject(source);
    let mut links = 0;
    for extracted in [true, false, true, false] {
        let matched = extracted.then(|| subject.match_prefix(&near(subject.model(), source)).map(|(_, values)| values));
        let values = matched.flatten().unwrap_or_else(|| subject.any_values(source));
        let Ok(link) = subject.link(&values) else { continue };
        assert!(survives_a_request(&link), "{subject}\nwrote {link:?} for {values:?}");
        assert_eq!(subject.match_prefix(&link[1..]), Some(("", values)), "{subject}\nwrote {link:?}");
        links += usize::from(compare(&*subject, &link[1..], &tokens(&link[1..])));
    }
    links
}
