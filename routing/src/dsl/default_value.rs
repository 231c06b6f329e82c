//! A value for a request that leaves one out.

use super::directive::{Directive, choice};
use pathrail_matcher::__private::Seal;
use pathrail_matcher::Encoded;
use pathrail_matcher::value::{Kind, Text};

/// What [`Directive::with_default`] takes for a value of kind `K`. This trait is sealed.
///
/// That is `&'static str` or `String` for [`Text`], and `T` for any owned `T` that is `Clone`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the default of the value `{K}`",
    note = "give `&'static str` or `String` for `Text`, and a `T` for any other `T`, which must be `Clone`"
)]
pub trait DefaultValue<K: Kind>: Send + Sync + 'static {
    #[doc(hidden)]
    const SEAL: Seal;
    #[doc(hidden)]
    fn lend(&self) -> K::At<'_>;
}

impl<T: Clone + Send + Sync + 'static> DefaultValue<T> for T {
    const SEAL: Seal = Seal;

    fn lend(&self) -> T {
        self.clone()
    }
}

macro_rules! texts {
    ($($text:ty),*) => {$(
        impl DefaultValue<Text> for $text {
            const SEAL: Seal = Seal;

            fn lend(&self) -> Encoded<'_> {
                Encoded::plain(self)
            }
        }
    )*};
}
texts!(&'static str, String);

impl<K: Kind> Directive<(K,)> {
    /// Like [`optional`](Self::optional), but extracts `default` in place of `None`.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = (parameter("lang").with_default("en") & parameter_as("page").with_default(1))
    ///     .handle(|lang: &str, page: u32| format!("{lang} {page}"));
    /// assert_eq!(testkit::get("/").run(&route).text(), "en 1");
    /// assert_eq!(testkit::get("/?lang=de&page=2").run(&route).text(), "de 2");
    /// ```
    #[doc(alias = "withDefault", alias = "withAnonymousUser")]
    #[track_caller]
    pub fn with_default(self, default: impl DefaultValue<K>) -> Self {
        let absent = Self::from_lender("with_default", default, |default, _| (default.lend(),));
        Self::from_ops(choice(self.ops, absent.ops, true))
    }
}
