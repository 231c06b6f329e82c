//! What query parameters and form fields have in common.

use crate::context::RequestContext;
use crate::directives::body::marshalling::{Format, shortened};
#[cfg(feature = "multipart")]
use crate::directives::uploads::text_fields::TextFields;
use crate::dsl::Directive;
use crate::message::Type;
use crate::message::charset::{Charset, labelled};
use crate::parse::name_index::{self, NameIndex};
use crate::parse::scalar::{self, MOST_VALUES};
use crate::parse::urlencoded::{self, BadEscape, Encoding, Piece};
use crate::rejection::{
    InvalidRequiredValueForQueryParam, MalformedFormField, MalformedQueryParam, MalformedRequestContent,
    MissingFormField, MissingQueryParam, Rejection, UnsupportedRequestContentType,
};
use crate::result::{Error, Stop};
use crate::tree::{Need, Place};
use pathrail_matcher::value::{Group, List, Values};
use pathrail_matcher::{Encoded, Text};
use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;
use std::str::FromStr;
use std::task::{Context, Poll, ready};

const FORM_TYPE: &str = "application/x-www-form-urlencoded";

/// The sizes of the forms that get an index. A smaller one is read faster than an index is made.
const INDEXED: Range<usize> = 1024..u32::MAX as usize;

type Name = Cow<'static, str>;

/// Names and their values, which a function takes as `Vec<(&str, &str)>`.
pub(in crate::directives) type Pairs = List<Group<(Text, Text)>>;

/// Where the fields are.
#[derive(Clone, Copy, Debug)]
pub(in crate::directives) enum Source {
    Query,
    Form,
}

/// Whose code a directive runs.
#[derive(Clone, Copy)]
pub(in crate::directives) enum Work {
    Ours,
    Users,
}

impl Work {
    fn of_parsing<T: 'static>() -> Self {
        if scalar::is_standard::<T>() { Self::Ours } else { Self::Users }
    }
}

/// The directives, each under the name of its public function.
impl Source {
    #[track_caller]
    pub(in crate::directives) fn text(self, directive: &'static str, name: Name) -> Directive<(Text,)> {
        let need = self.need::<String>(&name, false);
        self.read(directive, Some(&need), Work::Ours, move |fields| Ok((fields.text(&name, fields.first(&name)?)?,)))
            .needing_only(need)
    }

    #[track_caller]
    pub(in crate::directives) fn parsed<T>(self, directive: &'static str, name: Name) -> Directive<(T,)>
    where
        T: FromStr<Err: Display> + Send + 'static,
    {
        let need = self.need::<T>(&name, false);
        let parsed = self.read::<(T,)>(directive, Some(&need), Work::of_parsing::<T>(), move |fields| {
            match fields.first(&name)? {
                value if value.is_empty() => Err(self.missing(name.clone())),
                value => Ok((fields.parse(&name, value)?,)),
            }
        });
        parsed.needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn repeated(self, directive: &'static str, name: Name) -> Directive<(List<Text>,)> {
        let need = self.need::<String>(&name, true);
        self.read(directive, Some(&need), Work::Ours, move |fields| {
            Ok((collect(fields.all(&name).map(|value| fields.text(&name, value)))?,))
        })
        .needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn repeated_parsed<T>(self, directive: &'static str, name: Name) -> Directive<(Vec<T>,)>
    where
        T: FromStr<Err: Display> + Send + 'static,
    {
        let need = self.need::<T>(&name, true);
        let parsed = self.read::<(Vec<T>,)>(directive, Some(&need), Work::of_parsing::<T>(), move |fields| {
            let values = fields.all(&name).filter(|value| !value.is_empty());
            Ok((collect(values.map(|value| fields.parse(&name, value)))?,))
        });
        parsed.needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn equals(self, directive: &'static str, name: Name, expected: Name) -> Directive {
        let need = self.need::<String>(&name, false);
        let equals = self.read::<()>(directive, Some(&need), Work::Ours, move |fields| match self {
            _ if fields.first(&name)?.is(&expected) => Ok(()),
            Self::Query => Err(Error::reject(InvalidRequiredValueForQueryParam::new(name.clone(), expected.clone()))),
            Self::Form => Err(Error::not_found()),
        });
        equals.needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn pairs(self, directive: &'static str) -> Directive<(Pairs,)> {
        self.read(directive, None, Work::Ours, move |fields| {
            let pairs = fields.pairs().map(|(name, value)| {
                let malformed = |reason: BadEscape| {
                    self.malformed(shortened(name.decode_leniently().into_owned()), reason.to_string())
                };
                let text = |piece| Piece::decode(piece).map(|text| fields.cx.keep_text(text)).map_err(malformed);
                Ok((text(name)?, text(value)?))
            });
            Ok((collect(pairs)?,))
        })
    }

    /// A directive that extracts what `extract` makes of the fields.
    #[track_caller]
    pub(in crate::directives) fn read<V: Values>(
        self,
        directive: &'static str,
        #[cfg_attr(not(feature = "multipart"), expect(unused_variables))] need: Option<&Need>,
        work: Work,
        extract: impl for<'r> Fn(Fields<'r>) -> Result<V::At<'r>, Error> + Send + Sync + 'static,
    ) -> Directive<V> {
        match (self, work) {
            (Self::Query, Work::Ours) => Directive::from_test(directive, move |cx| extract(Fields::of_query(cx))),
            (Self::Query, Work::Users) => Directive::from_filter(directive, move |cx| extract(Fields::of_query(*cx))),
            (Self::Form, _) => {
                let format = Format::new(FORM_TYPE);
                #[cfg(feature = "multipart")]
                let name = if let Some(Need::Value { name, .. }) = need { Some(name.clone()) } else { None };
                let form = Directive::from_polling(directive, move |cx, task| {
                    let is_known = cx.has_plain_form();
                    #[cfg(feature = "multipart")]
                    if !is_known && TextFields::are_sent(cx) {
                        let sent = ready!(TextFields::poll(cx, task)).map_err(|error| blame(name.as_ref(), error))?;
                        let fields = Fields { cx, source: self, data: Data::Form(sent.encoded(), Encoding::Utf8) };
                        return Poll::Ready(extract(fields).map_err(|error| sent.explain(error)));
                    }
                    Fields::poll_form(cx, &format, is_known, task).map(|fields| extract(fields?))
                });
                form.cancelling(directive, Rejection::is::<UnsupportedRequestContentType>)
            }
        }
    }

    pub(in crate::directives) fn place(self) -> Place {
        match self {
            Self::Query => Place::Query,
            Self::Form => Place::Form,
        }
    }

    fn need<T: 'static>(self, name: &Name, repeated: bool) -> Need {
        Need::Value { place: self.place(), name: name.clone(), ty: Type::of::<T>(), repeated }
    }

    pub(in crate::directives) fn missing(self, name: Name) -> Error {
        match self {
            Self::Query => Error::reject(MissingQueryParam::new(name)),
            Self::Form => Error::reject(MissingFormField::new(name)),
        }
    }

    pub(in crate::directives) fn malformed(self, name: Name, reason: impl Into<Cow<'static, str>>) -> Error {
        let reason = shortened(reason);
        match self {
            Self::Query => Error::reject(MalformedQueryParam::new(name, reason)),
            Self::Form => Error::reject(MalformedFormField::new(name, reason)),
        }
    }
}

/// A directive for one field rejects a malformed form under that field's name.
#[cfg(feature = "multipart")]
fn blame(name: Option<&Name>, error: Error) -> Error {
    match (name, error.0) {
        (Some(name), Stop::Rejection(Rejection::MalformedRequestContent(content))) => {
            Source::Form.malformed(name.clone(), content.reason)
        }
        (_, stop) => Error(stop),
    }
}

/// The fields of one request.
#[derive(Clone, Copy)]
pub(in crate::directives) struct Fields<'r> {
    cx: RequestContext<'r>,
    source: Source,
    data: Data<'r>,
}

#[derive(Clone, Copy)]
enum Data<'r> {
    Query(&'r str),
    Form(&'r [u8], Encoding),
}

impl<'r> Fields<'r> {
    #[inline]
    pub(in crate::directives) fn of_query(cx: RequestContext<'r>) -> Self {
        Self { cx, source: Source::Query, data: Data::Query(cx.uri().query().unwrap_or("")) }
    }

    #[inline]
    fn poll_form(
        cx: RequestContext<'r>,
        format: &Format,
        is_known: bool,
        task: &mut Context<'_>,
    ) -> Poll<Result<Self, Error>> {
        let (body, charset) = match is_known {
            true => (&ready!(cx.poll_body(task))?[..], None),
            false => match ready!(format.poll_content(cx, task)) {
                Err(Error(Stop::Rejection(Rejection::RequestEntityExpected(_)))) => (&[][..], None),
                Ok((body, None)) => {
                    cx.note_plain_form();
                    (body, None)
                }
                content => content?,
            },
        };
        let is_marked_utf_16 = matches!(body, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
        let encoding = match charset.map(labelled) {
            None | Some(Ok(Charset::Utf8)) if !is_marked_utf_16 => Encoding::Utf8,
            Some(Ok(Charset::Windows1252)) => Encoding::Windows1252,
            _ => {
                let supported = format!("{FORM_TYPE}; charset=UTF-8");
                return Poll::Ready(Err(Error::reject(UnsupportedRequestContentType::new(supported))));
            }
        };
        let mut data = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
        // A form that is sent from a file ends in a line break. One that belongs to a value is escaped.
        while let [rest @ .., b'\r' | b'\n'] = data {
            data = rest;
        }
        Poll::Ready(Ok(Self { cx, source: Source::Form, data: Data::Form(data, encoding) }))
    }

    /// Every pair that has a name.
    #[inline]
    pub(in crate::directives) fn pairs(self) -> urlencoded::Pairs<'r> {
        match self.data {
            Data::Query(query) => urlencoded::Pairs::of_text(query),
            Data::Form(form, encoding) => urlencoded::Pairs::of_bytes(form, encoding).checked(),
        }
    }

    /// The first value of that name as text, unless it is absent or empty.
    pub(in crate::directives) fn filled(self, name: &Name) -> Result<Option<&'r str>, Error> {
        let value = self.all(name).next().filter(|value| !value.is_empty());
        value.map(|value| self.text(name, value).map(Encoded::raw)).transpose()
    }

    #[inline(always)]
    fn all(self, name: &str) -> impl Iterator<Item = Piece<'r>> {
        let (pairs, index) = match self.data {
            Data::Query(query) => (urlencoded::Pairs::of_text(query), None),
            Data::Form(form, encoding) => {
                let pairs = || urlencoded::Pairs::of_bytes(form, encoding);
                (pairs(), INDEXED.contains(&form.len()).then(|| self.cx.memo(form, || NameIndex::new(pairs()))))
            }
        };
        name_index::values(pairs, index, name)
    }

    #[inline]
    fn first(self, name: &Name) -> Result<Piece<'r>, Error> {
        self.all(name).next().ok_or_else(|| self.source.missing(name.clone()))
    }

    #[inline]
    fn decode(self, name: &Name, value: Piece<'r>) -> Result<Cow<'r, str>, Error> {
        value.decode().map_err(|reason| self.source.malformed(name.clone(), reason.to_string()))
    }

    #[inline]
    fn text(self, name: &Name, value: Piece<'r>) -> Result<Encoded<'r>, Error> {
        self.decode(name, value).map(|text| self.cx.keep_text(text))
    }

    #[inline]
    fn parse<T: FromStr<Err: Display> + 'static>(self, name: &Name, value: Piece<'r>) -> Result<T, Error> {
        scalar::parse(&self.decode(name, value)?).map_err(|reason| self.source.malformed(name.clone(), reason))
    }
}

/// Collects up to [`MOST_VALUES`], and rejects beyond that.
fn collect<T>(mut values: impl Iterator<Item = Result<T, Error>>) -> Result<Vec<T>, Error> {
    let collected = values.by_ref().take(MOST_VALUES).collect::<Result<Vec<T>, Error>>()?;
    if collected.len() == MOST_VALUES && values.next().is_some() {
        return Err(too_many());
    }
    Ok(collected)
}

pub(super) fn too_many() -> Error {
    Error::reject(MalformedRequestContent::new(format!("it has more than {MOST_VALUES} fields")))
}
