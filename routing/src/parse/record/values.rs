//! The values of one name, as whatever a field asks for.

use super::complaint::Complaint;
use super::entries::Entry;
use super::text::{Text, forward, is_optional_primitive};
use super::whole::Reading;
use crate::parse::scalar::boolean;
use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};

/// How values are given to a type that does not say what it wants.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    kind: Kind,
    /// Whether even a single value is given as a list.
    is_list: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Number,
    Boolean,
}

impl Shape {
    pub(super) const AS_SENT: Self = Self { kind: Kind::Text, is_list: false };

    /// The shape to try after this one, for values of which `first` is the first.
    pub(super) fn after(self, first: &str) -> Option<Self> {
        let kinds =
            [(Kind::Text, true), (Kind::Number, first.parse::<f64>().is_ok()), (Kind::Boolean, boolean(first).is_ok())];
        let possible = kinds.into_iter().filter_map(|(kind, fits)| fits.then_some(kind));
        let all =
            [false, true].into_iter().flat_map(|is_list| possible.clone().map(move |kind| Self { kind, is_list }));
        all.skip_while(|&shape| shape != self).nth(1)
    }
}

/// Text that presents itself as that kind, if it can.
struct Shaped<'de>(Text<'de>, Kind);

impl<'de> IntoDeserializer<'de, Complaint> for Shaped<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Shaped<'de> {
    type Error = Complaint;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        let text = &*self.0.0;
        match self.1 {
            Kind::Number if let Ok(number) = text.parse() => visitor.visit_u64(number),
            Kind::Number if let Ok(number) = text.parse() => visitor.visit_i64(number),
            Kind::Number if let Ok(number) = text.parse() => visitor.visit_f64(number),
            Kind::Boolean if let Ok(value) = boolean(text) => visitor.visit_bool(value),
            _ => self.0.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// The values of the name that first stands at `position`.
pub(super) struct Values<'a, 'de> {
    pub(super) reading: &'a Reading<'a, 'de>,
    pub(super) entry: &'a Entry<'de>,
    pub(super) position: usize,
}

impl<'de> Values<'_, 'de> {
    #[inline]
    fn is_repeated(&self) -> bool {
        self.entry.next.get().is_some()
    }

    #[inline]
    fn first(&self) -> Text<'de> {
        Text(self.entry.value.decode_leniently())
    }

    /// The value for a type that takes one.
    #[inline]
    fn one(&self) -> Result<Text<'de>, Complaint> {
        if self.is_repeated() && !self.reading.lists_fields.get() {
            return Err(Complaint::custom("it must be given only once"));
        }
        Ok(self.first())
    }

    fn all(&self) -> impl Iterator<Item = Text<'de>> {
        self.reading.took_all.set(true);
        self.reading.entries.values(self.position).map(|value| Text(value.decode_leniently()))
    }
}

impl<'de> Deserializer<'de> for Values<'_, 'de> {
    type Error = Complaint;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        self.entry.is_buffered.set(true);
        self.reading.buffered.set(!self.reading.lists_fields.get());
        match self.entry.shape {
            _ if self.reading.spoils(self.position) => visitor.visit_bytes(b"\xff"),
            Shape::AS_SENT if self.is_repeated() => self.deserialize_seq(visitor),
            Shape { kind, is_list } if is_list || self.is_repeated() => {
                visitor.visit_seq(SeqDeserializer::new(self.all().map(|text| Shaped(text, kind))))
            }
            Shape { kind, .. } => Shaped(self.first(), kind).deserialize_any(visitor),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        visitor.visit_seq(SeqDeserializer::new(self.all()))
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        let only_first_counts = !self.is_repeated() || self.reading.lists_fields.get();
        if self.entry.value.is_empty() && only_first_counts && is_optional_primitive::<V::Value>() {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Complaint> {
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        visitor.visit_unit()
    }

    forward! { |values| values.one()?; deserialize_identifier() }
}
