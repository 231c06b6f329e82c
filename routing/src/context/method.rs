//! Methods as small numbers, so that matching one is a bit test.

use http::Method;
use std::borrow::Cow;

/// The method of each class that has only one.
static STANDARD: [Method; 9] = [
    Method::OPTIONS,
    Method::GET,
    Method::POST,
    Method::PUT,
    Method::DELETE,
    Method::HEAD,
    Method::TRACE,
    Method::CONNECT,
    Method::PATCH,
];

/// A standard method, any other method, or a HEAD that `get` accepts too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MethodClass(pub(super) u8);

impl MethodClass {
    pub(crate) const GET: Self = Self(1);
    pub(crate) const HEAD: Self = Self(5);
    pub(crate) const OTHER: Self = Self(9);
    pub(crate) const HEAD_OR_GET: Self = Self(10);
    pub(crate) const COUNT: usize = 11;

    #[inline]
    pub(crate) fn of(method: &Method) -> Self {
        // In the order of `http`'s own list, this compiles without a jump.
        Self(match *method {
            Method::OPTIONS => 0,
            Method::GET => 1,
            Method::POST => 2,
            Method::PUT => 3,
            Method::DELETE => 4,
            Method::HEAD => 5,
            Method::TRACE => 6,
            Method::CONNECT => 7,
            Method::PATCH => 8,
            _ => 9,
        })
    }

    #[inline]
    pub(crate) fn number(self) -> usize {
        self.0.into()
    }
}

/// The methods that one directive lets pass, in the order in which it rejects with them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MethodSet {
    pub(crate) methods: Cow<'static, [Method]>,
    /// One bit for each class that may pass.
    pub(crate) classes: u16,
}

impl MethodSet {
    /// The set of one method. A standard one takes no memory.
    #[inline]
    pub(crate) fn of(method: Method) -> Self {
        match STANDARD.get(MethodClass::of(&method).number()) {
            Some(standard) => Self::new(Cow::Borrowed(std::slice::from_ref(standard))),
            None => Self::new(vec![method].into()),
        }
    }

    #[inline]
    pub(crate) fn new(methods: Cow<'static, [Method]>) -> Self {
        let mut classes = methods.iter().fold(0, |classes, method| classes | 1 << MethodClass::of(method).0);
        if classes & (1 << MethodClass::GET.0 | 1 << MethodClass::HEAD.0) != 0 {
            classes |= 1 << MethodClass::HEAD_OR_GET.0;
        }
        Self { methods, classes }
    }

    /// Whether a request of this class may pass. For [`MethodClass::OTHER`] its method decides.
    #[inline]
    pub(crate) fn has_class(&self, class: MethodClass) -> bool {
        self.classes >> class.0 & 1 != 0
    }

    #[inline]
    pub(crate) fn admits(&self, class: MethodClass, method: &Method) -> bool {
        self.has_class(class) && (class != MethodClass::OTHER || self.methods.contains(method))
    }
}
