//! All the pairs, as a struct, a map or a list.

use super::complaint::{Complaint, Ear};
use super::entries::{Entries, Entry};
use super::text::{Text, forward};
use super::values::Values;
use serde::de::value::MapDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, Visitor};
use std::cell::{Cell, OnceCell};

/// A change to one name, which shows what the type does with it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Probe {
    /// It is given twice.
    Double(usize),
    /// Its value is bytes that are not text.
    Spoil(usize),
    Omit(usize),
    /// A name that is not text comes first. Flattened structs pass over it, and flattened maps and enums fail.
    Stranger,
}

/// What of an entry was being read.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Name,
    Value { took_all: bool },
}

/// What happened while a type read the entries.
pub(super) struct Trace {
    /// The entry whose reading failed. There is none if the type gave up on its own.
    pub(super) failure: Option<(usize, Stage)>,
    /// Whether the type is a struct, with flattened fields or without.
    pub(super) is_struct: bool,
    /// Whether it is a struct without flattened fields.
    pub(super) lists_fields: bool,
    /// Whether a type that lists no fields took values without saying as what.
    pub(super) buffered: bool,
    /// Every complaint of a type that lists no fields.
    pub(super) heard: Vec<Complaint>,
}

/// One reading of the entries by a type.
pub(super) struct Reading<'a, 'de> {
    pub(super) entries: &'a Entries<'de>,
    /// Whether the type is a struct without flattened fields.
    pub(super) lists_fields: Cell<bool>,
    /// Whether the latest value was read as a list.
    pub(super) took_all: Cell<bool>,
    pub(super) buffered: Cell<bool>,
    probe: Option<Probe>,
    failure: Cell<Option<(usize, Stage)>>,
    is_struct: Cell<bool>,
    ear: OnceCell<Ear>,
}

impl<'a, 'de> Reading<'a, 'de> {
    #[inline]
    pub(super) fn new(entries: &'a Entries<'de>, probe: Option<Probe>) -> Self {
        let (lists_fields, took_all, buffered, failure, is_struct, ear) = Default::default();
        Self { entries, lists_fields, took_all, buffered, probe, failure, is_struct, ear }
    }

    #[inline]
    pub(super) fn trace(self) -> Trace {
        Trace {
            failure: self.failure.get(),
            is_struct: self.is_struct.get(),
            lists_fields: self.lists_fields.get(),
            buffered: self.buffered.get(),
            heard: self.ear.into_inner().map(Ear::heard).unwrap_or_default(),
        }
    }

    pub(super) fn spoils(&self, position: usize) -> bool {
        self.probe == Some(Probe::Spoil(position))
    }

    /// Fails on a malformed escape in a value of one of `fields`, or of any name if there is no such list.
    #[inline]
    fn check_escapes(&self, fields: Option<&[&str]>) -> Result<(), Complaint> {
        if self.entries.has_bad_escape { self.find_bad_escape(fields) } else { Ok(()) }
    }

    #[cold]
    fn find_bad_escape(&self, fields: Option<&[&str]>) -> Result<(), Complaint> {
        let is_read = |entry: &Entry<'_>| fields.is_none_or(|fields| fields.contains(&&*entry.name));
        self.entries.all.iter().enumerate().filter(|(_, entry)| is_read(entry)).try_for_each(|(position, entry)| {
            entry.value.check().map_err(|escape| self.failed(position, Stage::Name, Complaint::custom(escape)))
        })
    }

    #[cold]
    fn failed(&self, position: usize, stage: Stage, complaint: Complaint) -> Complaint {
        self.failure.set(Some((position, stage)));
        complaint
    }

    fn pairs(&self) -> MapDeserializer<'de, impl Iterator<Item = (Text<'de>, Text<'de>)>, Complaint> {
        let all = self.entries.all.iter();
        MapDeserializer::new(all.map(|entry| (Text(entry.name.clone()), Text(entry.value.decode_leniently()))))
    }

    #[inline]
    fn names(&'a self) -> Names<'a, 'de> {
        Names { reading: self, all: &self.entries.all, current: 0, next: 0, probe: self.probe }
    }
}

impl<'a, 'de> Deserializer<'de> for &'a Reading<'a, 'de> {
    type Error = Complaint;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        self.check_escapes(None)?;
        self.ear.get_or_init(Ear::new);
        visitor.visit_map(self.names())
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Complaint> {
        self.check_escapes(Some(fields))?;
        self.lists_fields.set(true);
        self.is_struct.set(true);
        visitor.visit_map(self.names())
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        self.check_escapes(None)?;
        visitor.visit_seq(self.pairs())
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        self.check_escapes(None)?;
        self.pairs().end()?;
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Complaint> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64 char str string bytes byte_buf option unit_struct
        tuple tuple_struct map enum identifier ignored_any
    }
}

/// Each name once, with its values.
struct Names<'a, 'de> {
    reading: &'a Reading<'a, 'de>,
    all: &'a [Entry<'de>],
    current: usize,
    next: usize,
    probe: Option<Probe>,
}

impl<'a, 'de> Names<'a, 'de> {
    #[inline]
    fn advance(&mut self) -> Option<&'a Entry<'de>> {
        loop {
            let entry = self.all.get(self.next)?;
            self.current = self.next;
            self.next += 1;
            match self.probe {
                _ if entry.is_repeat.get() => continue,
                Some(Probe::Omit(position)) if position == self.current => continue,
                Some(Probe::Double(position)) if position == self.current => (self.next, self.probe) = (position, None),
                _ => {}
            }
            return Some(entry);
        }
    }
}

impl<'de> MapAccess<'de> for Names<'_, 'de> {
    type Error = Complaint;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Complaint> {
        let is_stranger = self.probe.take_if(|probe| matches!(probe, Probe::Stranger)).is_some();
        let Some(entry) = (if is_stranger { self.all.first() } else { self.advance() }) else { return Ok(None) };
        let name = Name { text: Text(entry.name.clone()), is_stranger, is_struct: &self.reading.is_struct };
        seed.deserialize(name).map(Some).map_err(|complaint| self.reading.failed(self.current, Stage::Name, complaint))
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Complaint> {
        let (reading, position) = (self.reading, self.current);
        let Some(entry) = self.all.get(position) else { return Err(Complaint::custom("there is no value")) };
        reading.took_all.set(false);
        seed.deserialize(Values { reading, entry, position })
            .map_err(|complaint| reading.failed(position, Stage::Value { took_all: reading.took_all.get() }, complaint))
    }
}

/// A name. Only a struct asks for it as an identifier, which tells one with flattened fields from a map.
struct Name<'a, 'de> {
    text: Text<'de>,
    is_stranger: bool,
    is_struct: &'a Cell<bool>,
}

impl<'de> Deserializer<'de> for Name<'_, 'de> {
    type Error = Complaint;

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Complaint> {
        self.is_struct.set(true);
        if self.is_stranger { visitor.visit_bool(true) } else { self.text.deserialize_any(visitor) }
    }

    forward! { |this| this.text;
        deserialize_any() deserialize_option() deserialize_seq() deserialize_ignored_any()
        deserialize_newtype_struct(name: &'static str)
    }
}
