//! Each path router, set up as its documentation shows.

use pathrail_matcher::{PathTable, template};

use super::PathRouter;
use crate::cli::Result;
use crate::table::Row;

pub(super) type Pathrail = PathTable<usize>;

impl PathRouter for Pathrail {
    fn build(rows: &[&Row]) -> Result<Self> {
        let entry = |row: &&Row| match template(&row.template) {
            Ok(matcher) => Ok((matcher, row.line)),
            Err(error) => Err(row.error(error)),
        };
        Ok(Self::new(rows.iter().map(entry).collect::<Result<Vec<_>>>()?))
    }

    #[inline(always)]
    fn lookup(&self, path: &str, mut read: impl FnMut(&str)) -> Option<usize> {
        let found = self.find(path)?;
        found.captures().for_each(|capture| read(capture.raw()));
        Some(*found.value())
    }
}

/// xitca-router is a fork of matchit, with the same interface.
macro_rules! matchit_style {
    ($router:ty) => {
        impl PathRouter for $router {
            fn build(rows: &[&Row]) -> Result<Self> {
                let mut router = Self::new();
                for row in rows {
                    (router.insert(row.template_with('{', '}'), row.line)).map_err(|error| row.error(error))?;
                }
                Ok(router)
            }

            #[inline(always)]
            fn lookup(&self, path: &str, mut read: impl FnMut(&str)) -> Option<usize> {
                let found = self.at(path).ok()?;
                found.params.iter().for_each(|(_, raw)| read(raw));
                Some(*found.value)
            }
        }
    };
}

matchit_style!(matchit::Router<usize>);
matchit_style!(xitca_router::Router<usize>);

impl PathRouter for wayfind::Router<usize> {
    fn build(rows: &[&Row]) -> Result<Self> {
        let mut builder = wayfind::RouterBuilder::new();
        for row in rows {
            (builder.insert(&row.template_with('<', '>'), row.line)).map_err(|error| row.error(error))?;
        }
        Ok(builder.build())
    }

    #[inline(always)]
    fn lookup(&self, path: &str, mut read: impl FnMut(&str)) -> Option<usize> {
        let found = self.search(path)?;
        found.parameters().iter().for_each(|(_, raw)| read(raw));
        Some(*found.data())
    }
}
