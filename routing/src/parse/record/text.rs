//! One decoded name or value, as whatever a type asks for.

use super::complaint::Complaint;
use crate::parse::scalar::boolean;
use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};
use std::any::type_name;
use std::borrow::Cow;
use std::num::NonZero;

pub(super) struct Text<'de>(pub(super) Cow<'de, str>);

impl<'de> IntoDeserializer<'de, Complaint> for Text<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// Whether `T` is an `Option` of a number or a boolean. A visitor's value need not be `'static`, so it has no `TypeId`.
#[inline]
pub(super) fn is_optional_primitive<T>() -> bool {
    macro_rules! is_among {
        ($($type:ty),*) => { $(type_name::<T>() == type_name::<Option<$type>>())||* };
    }
    macro_rules! is_integer {
        ($($type:ty),*) => { is_among!($($type, NonZero<$type>),*) };
    }
    is_among!(bool, f32, f64) || is_integer!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize)
}

macro_rules! numbers {
    ($($method:ident $visit:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
            visitor.$visit(self.0.parse().map_err(Complaint::custom)?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Text<'de> {
    type Error = Complaint;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        match self.0 {
            Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
            Cow::Owned(text) => visitor.visit_string(text),
        }
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        visitor.visit_bool(boolean(&self.0).map_err(Complaint::custom)?)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        if self.0.is_empty() && is_optional_primitive::<V::Value>() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Complaint> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        visitor.visit_seq(SeqDeserializer::new(std::iter::once(self)))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Complaint> {
        visitor.visit_enum(self.0.into_deserializer())
    }

    numbers! {
        deserialize_u8 visit_u8 deserialize_u16 visit_u16 deserialize_u32 visit_u32 deserialize_u64 visit_u64
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32 deserialize_i64 visit_i64
        deserialize_u128 visit_u128 deserialize_i128 visit_i128 deserialize_f32 visit_f32 deserialize_f64 visit_f64
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct tuple tuple_struct map struct identifier ignored_any
    }
}

/// Leaves the given methods of a deserializer, and all that read one plain value, to the [`Text`] that it holds.
macro_rules! forward {
    (|$this:ident| $text:expr; $($more:tt)*) => {
        forward! { @each |$this| $text; $($more)*
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            deserialize_f32() deserialize_f64() deserialize_bool() deserialize_char() deserialize_str()
            deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_unit() deserialize_map()
            deserialize_unit_struct(name: &'static str)
            deserialize_tuple(length: usize)
            deserialize_tuple_struct(name: &'static str, length: usize)
            deserialize_struct(name: &'static str, fields: &'static [&'static str])
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }
    };
    (@each |$this:ident| $text:expr; $($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Complaint> {
            let $this = self;
            $text.$method($($argument,)* visitor)
        }
    )*};
}
pub(super) use forward;
