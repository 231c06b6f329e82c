//! Lifetime-free names for values that may borrow from a request.

use super::stack::{Reader, Slot, Stack};
use crate::text::{Captures, Encoded, UriPath};
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::Debug;
use core::marker::PhantomData;

/// The type of one extracted value. See the [module's table](super).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an extracted value",
    note = "an extracted value must be `Send + 'static`; for borrowed text, name it `Text`"
)]
pub trait Kind: 'static {
    /// The value, when the request lives for `'r`.
    type At<'r>: Send + 'r;
    /// The kind of a value that may be absent: `Option<T>`, or [`Optional`] for a marker.
    type Optional: Kind;
    /// The kind of a list of these values: `Vec<T>`, or [`List`] for a marker.
    type List: Kind;

    #[doc(hidden)]
    fn store<'r>(value: Self::At<'r>, stack: &mut Stack<'r>);
    /// Gives `None` if the value has been moved out already.
    #[doc(hidden)]
    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>>;
    #[doc(hidden)]
    fn optional<'r>(value: Option<Self::At<'r>>) -> <Self::Optional as Kind>::At<'r>;
    #[doc(hidden)]
    fn list<'r>(values: Vec<Self::At<'r>>) -> <Self::List as Kind>::At<'r>;
    /// Opens an owned `Option` or `Vec` of this kind.
    #[doc(hidden)]
    fn members(_: &dyn Any) -> Option<Vec<&dyn Any>> {
        None
    }
}

/// A [`Kind`] that several branches can each receive: it is borrowed, or it is `Clone`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` must be `Clone`, because several branches share it",
    note = "derive `Clone`, wrap the value in an `Arc`, or extract it inside the branch that needs it"
)]
pub trait SharedKind: Kind {
    /// Whether loading leaves the value in place even without `share`.
    #[doc(hidden)]
    fn is_copied() -> bool;
    /// Steps over the value, and makes later loads clone it.
    #[doc(hidden)]
    fn share(reader: &mut Reader<'_, '_>) -> Option<()>;
}

/// Every marker holds this. That is how the compiler knows that the implementation of [`Kind`] for
/// all `Send` types leaves the markers out.
pub(super) type NeverSend = &'static mut dyn Marker;

/// A trait whose objects are not `Send`.
pub(super) trait Marker: Debug {}

/// Writes the parts of a [`Kind`] implementation that all markers have in common.
#[doc(hidden)]
#[macro_export]
macro_rules! __marker_kind {
    () => {
        type Optional = $crate::value::Optional<Self>;
        type List = $crate::value::List<Self>;

        #[inline]
        fn optional<'r>(value: Option<Self::At<'r>>) -> <Self::Optional as $crate::value::Kind>::At<'r> {
            value
        }

        #[inline]
        fn list<'r>(values: Vec<Self::At<'r>>) -> <Self::List as $crate::value::Kind>::At<'r> {
            values
        }
    };
}

macro_rules! shared_by_copy {
    ($(impl$(<$param:ident>)? for $marker:ty;)*) => {$(
        impl$(<$param: Send + Sync + 'static>)? SharedKind for $marker {
            fn is_copied() -> bool {
                true
            }

            fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
                Self::load(reader).map(drop)
            }
        }
    )*};
}
shared_by_copy! {
    impl for Text;
    impl for Rest;
    impl for Texts;
    impl<T> for Borrowed<T>;
}

/// Text borrowed from the request, decoded only when a function asks for it.
///
/// ```
/// use pathrail_matcher::{Matcher, Text, segment};
///
/// let user: Matcher<(Text,)> = "users" / segment();
/// assert_eq!(user.map(|name: &str| name.len()).match_whole("users/a%20b"), Some((3,)));
/// ```
#[derive(Debug)]
pub struct Text {
    _marker: NeverSend,
}

impl Kind for Text {
    type At<'r> = Encoded<'r>;
    __marker_kind!();

    #[inline]
    fn store<'r>(value: Self::At<'r>, stack: &mut Stack<'r>) {
        stack.push_text(value);
    }

    #[inline]
    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        reader.text()
    }
}

/// A path borrowed from the request: a [`UriPath`].
#[derive(Debug)]
pub struct Rest {
    _marker: NeverSend,
}

impl Kind for Rest {
    type At<'r> = UriPath<'r>;
    __marker_kind!();

    #[inline]
    fn store<'r>(value: Self::At<'r>, stack: &mut Stack<'r>) {
        stack.push_text(Encoded::new(value.raw()));
    }

    #[inline]
    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        reader.text().map(|text| UriPath::new(text.raw()))
    }
}

/// All that a template captured, however many texts that is: [`Captures`].
#[derive(Debug)]
pub struct Texts {
    _marker: NeverSend,
}

impl Kind for Texts {
    type At<'r> = Captures<'r>;
    __marker_kind!();

    fn store<'r>(value: Self::At<'r>, stack: &mut Stack<'r>) {
        value.iter().for_each(|text| stack.push_text(text));
        stack.push_count(value.len());
    }

    #[inline]
    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        let count = reader.count()?;
        Some(Captures::of(reader.slots(count)?, Slot::text))
    }
}

/// A `&T` that lives as long as the request, such as its headers or the application's state.
#[derive(Debug)]
pub struct Borrowed<T> {
    _of: PhantomData<T>,
    _marker: NeverSend,
}

impl<T: Send + Sync + 'static> Kind for Borrowed<T> {
    type At<'r> = &'r T;
    __marker_kind!();

    #[inline]
    fn store<'r>(value: Self::At<'r>, stack: &mut Stack<'r>) {
        stack.push(Slot::Ref(value));
    }

    #[inline]
    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        match *reader.slot()? {
            Slot::Ref(value) => value.downcast_ref(),
            _ => None,
        }
    }
}

/// An `Option` of a borrowed kind. For an owned type the kind is plain `Option<T>`.
#[derive(Debug)]
pub struct Optional<K> {
    _of: PhantomData<K>,
    _marker: NeverSend,
}

impl<K: Kind> Kind for Optional<K> {
    type At<'r> = Option<K::At<'r>>;
    __marker_kind!();

    fn store<'r>(value: Self::At<'r>, stack: &mut Stack<'r>) {
        let count = usize::from(value.is_some());
        value.into_iter().for_each(|value| K::store(value, stack));
        stack.push_count(count);
    }

    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        if reader.count()? == 0 { Some(None) } else { K::load(reader).map(Some) }
    }
}

impl<K: SharedKind> SharedKind for Optional<K> {
    fn is_copied() -> bool {
        K::is_copied()
    }

    fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
        List::<K>::share(reader)
    }
}

/// A `Vec` of a borrowed kind. For an owned type the kind is plain `Vec<T>`.
#[derive(Debug)]
pub struct List<K> {
    _of: PhantomData<K>,
    _marker: NeverSend,
}

impl<K: Kind> Kind for List<K> {
    type At<'r> = Vec<K::At<'r>>;
    __marker_kind!();

    fn store<'r>(values: Self::At<'r>, stack: &mut Stack<'r>) {
        let count = values.len();
        values.into_iter().rev().for_each(|value| K::store(value, stack));
        stack.push_count(count);
    }

    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        (0..reader.count()?).map(|_| K::load(reader)).collect()
    }
}

impl<K: SharedKind> SharedKind for List<K> {
    fn is_copied() -> bool {
        K::is_copied()
    }

    fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
        (0..reader.count()?).try_for_each(|_| K::share(reader))
    }
}
