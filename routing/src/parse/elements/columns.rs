//! Giving the fields of CSV records to serde, with allowance for how spreadsheets spell names and booleans.

use csv::StringRecord;
use serde::de::value::Error;
use serde::de::{DeserializeOwned, Deserializer, Error as _, Visitor};

/// The most columns that are found to hold booleans in capitals. Finding one takes a second reading of a record.
const MOST_BOOLEANS: usize = 256;

#[derive(Default)]
pub(super) struct Columns {
    names: Option<StringRecord>,
    /// Those whose `TRUE` or `False` the type has refused, so that they are lowered from then on.
    booleans: Vec<usize>,
}

impl Columns {
    pub(super) fn names(&self) -> Option<&StringRecord> {
        self.names.as_ref()
    }

    /// Takes the names from `header`. One that differs only in case from a field that has no other column means it.
    pub(super) fn name<T: DeserializeOwned>(&mut self, header: &StringRecord) {
        let mut fields: &[&str] = &[];
        let _ = T::deserialize(FieldNames(&mut fields));
        let names = || header.iter().map(str::trim);
        let unmatched: Vec<&str> = fields.iter().copied().filter(|&field| names().all(|name| name != field)).collect();
        let meant = |name: &str| {
            unmatched.iter().copied().find(|field| field.eq_ignore_ascii_case(name) && !fields.contains(&name))
        };
        self.names = Some(names().map(|name| meant(name).unwrap_or(name)).collect());
    }

    pub(super) fn read<T: DeserializeOwned>(&mut self, record: &mut StringRecord) -> csv::Result<T> {
        loop {
            if !self.booleans.is_empty() {
                let mut fields: Vec<&str> = record.iter().collect();
                for &column in &self.booleans {
                    fields[column] = lowered(fields[column]).unwrap_or(fields[column]);
                }
                *record = fields.into();
            }
            let error = match record.deserialize(self.names.as_ref()) {
                Err(error) if self.booleans.len() < MOST_BOOLEANS => error,
                done => return done,
            };
            let csv::ErrorKind::Deserialize { err: cause, .. } = error.kind() else { return Err(error) };
            match cause.field().map(|column| column as usize) {
                Some(column) if record.get(column).and_then(lowered).is_some() => self.booleans.push(column),
                _ => return Err(error),
            }
        }
    }
}

/// The boolean that `text` spells with capitals.
fn lowered(text: &str) -> Option<&'static str> {
    ["true", "false"].into_iter().find(|&word| word != text && word.eq_ignore_ascii_case(text))
}

/// Asks a type for the names of its fields, if it is a struct.
struct FieldNames<'found>(&'found mut &'static [&'static str]);

impl<'de> Deserializer<'de> for FieldNames<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(Error::custom("there are only names"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        *self.0 = fields;
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
