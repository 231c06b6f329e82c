//! A branch that keeps a request from its siblings.

use crate::dsl::Directive;
use crate::tree::Action;
use pathrail_matcher::value::Values;

impl<V: Values> Directive<V> {
    /// Commits to this branch once `self` has passed: if what follows rejects, no other branch is tried.
    ///
    /// The branch's own rejections, and no earlier ones, then go to the handlers around it. Unlike
    /// [`seal`](crate::seal), it answers nothing itself.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = concat([
    ///     ((path(["articles", "feed"]) & get()).commit() & parameter_as("limit")).handle(|limit: u32| limit.to_string()),
    ///     path("articles" / segment()).handle(|slug: &str| format!("the article {slug}")),
    /// ]);
    /// assert_eq!(testkit::get("/articles/feed?limit=x").run(&route).status(), 400);
    /// ```
    #[doc(alias = "cut")]
    #[track_caller]
    pub fn commit(self) -> Self {
        self.then(Directive::<()>::from_action("commit", Action::Commit))
    }
}
