//! A function that several owners share.

use alloc::sync::Arc;
use core::ops::Deref;

/// An `Arc`, except that a function which captures nothing takes no memory. That spares routes built for one request.
pub(crate) enum Code<T: ?Sized + 'static> {
    Static(&'static T),
    Counted(Arc<T>),
}

/// Makes a [`Code`] of a function, and erases its type.
macro_rules! code {
    ($function:expr) => {
        match $crate::code::Code::of($function) {
            $crate::code::Code::Static(function) => $crate::code::Code::Static(function as _),
            $crate::code::Code::Counted(function) => $crate::code::Code::Counted(function as _),
        }
    };
}
pub(crate) use code;

impl<T> Code<T> {
    #[inline]
    pub(crate) fn of(function: T) -> Self {
        if size_of::<T>() == 0 && !core::mem::needs_drop::<T>() {
            Self::Static(alloc::boxed::Box::leak(function.into()))
        } else {
            Self::Counted(Arc::new(function))
        }
    }
}

impl<T: ?Sized> Deref for Code<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match self {
            Self::Static(function) => function,
            Self::Counted(function) => function,
        }
    }
}

impl<T: ?Sized> Clone for Code<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Static(function) => Self::Static(function),
            Self::Counted(function) => Self::Counted(Arc::clone(function)),
        }
    }
}
