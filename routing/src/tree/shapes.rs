//! A set of path shapes, with an index.

use pathrail_matcher::__private::{Bounds, Index, Outline, Shape, Stack};

pub(crate) struct Shapes {
    pub(crate) all: Vec<Shape>,
    index: Index,
}

impl Shapes {
    pub(crate) fn new(all: Vec<Shape>) -> Self {
        let patterns: Vec<_> = all.iter().map(|shape| Outline::of(shape).patterns()).collect();
        Self { index: Index::new(patterns.iter().map(Vec::as_slice).enumerate(), |_| 0), all }
    }

    /// The positions of the shapes that match the start of `path`, in order.
    pub(crate) fn matching(&self, path: &str) -> impl Iterator<Item = usize> {
        let candidates = if self.all.is_empty() {
            &[]
        } else {
            self.index.candidates(self.index.walk(path, &mut Bounds::default()))
        };
        let positions = candidates.iter().map(|&position| position as usize);
        positions.filter(move |&position| self.all[position].apply(path, &mut Stack::default()).is_some())
    }
}
