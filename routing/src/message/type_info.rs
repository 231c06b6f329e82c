//! What inspection knows of a Rust type.

use std::any::{TypeId, type_name};
use std::hash::{Hash, Hasher};

/// Writes a type's schema, or a reference to it.
#[cfg(feature = "openapi")]
pub(crate) type Describe = fn(&mut schemars::SchemaGenerator) -> schemars::Schema;

/// A type that a route reads, writes or fails with.
#[derive(Clone, Copy, Debug)]
pub struct Type {
    pub(crate) name: &'static str,
    /// That of `(T,)`, which is what a matcher knows of its capture.
    pub(crate) id: Option<TypeId>,
    #[cfg(feature = "openapi")]
    pub(crate) schema: Option<Describe>,
}

impl Type {
    pub(crate) fn of<T: ?Sized + 'static>() -> Self {
        Self { id: Some(TypeId::of::<(T,)>()), ..Self::named(type_name::<T>()) }
    }

    /// Like [`of`](Self::of), for a type that may borrow. Only OpenAPI asks for the identity of such a type.
    pub(crate) fn borrowing<T: ?Sized>() -> Self {
        Self {
            #[cfg(feature = "openapi")]
            id: Some(typeid::of::<(T,)>()),
            ..Self::named(type_name::<T>())
        }
    }

    /// A type that brings its schema along.
    #[cfg(feature = "openapi")]
    pub(crate) fn described<T: ?Sized + schemars::JsonSchema>() -> Self {
        Self { schema: Some(schemars::SchemaGenerator::subschema_for::<T>), ..Self::borrowing::<T>() }
    }

    /// A type of which only the name is left, such as the `T` of a `Vec<T>`.
    pub(crate) fn named(name: &'static str) -> Self {
        Self {
            name,
            id: None,
            #[cfg(feature = "openapi")]
            schema: None,
        }
    }

    pub(crate) fn is<T: ?Sized + 'static>(self) -> bool {
        self == Self::of::<T>()
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        match (self.id, other.id) {
            (Some(own), Some(other)) => own == other,
            _ => self.name == other.name,
        }
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
