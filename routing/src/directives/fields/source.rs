//! What query parameters and form fields have in common.

use crate::context::RequestContext;
use crate::directives::body::marshalling::{content, shortened};
use crate::dsl::Directive;
use crate::message::charset::{Charset, labelled};
use crate::message::media_type::MediaType;
use crate::parse::urlencoded::{Encoding, Piece, pairs};
use crate::rejection::{
    InvalidRequiredValueForQueryParam, MalformedFormField, MalformedQueryParam, MalformedRequestContent,
    MissingFormField, MissingQueryParam, Rejection, UnsupportedRequestContentType,
};
use crate::result::{Error, Stop};
use crate::tree::{Need, Place};
use pathrail_matcher::value::{Group, List, Values};
use pathrail_matcher::{Encoded, Text};
use std::any::type_name;
use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;
use std::sync::Arc;

const FORM_TYPE: &str = "application/x-www-form-urlencoded";

/// The most values that are collected. Each takes far more memory than the two bytes that can spell it.
const MOST_VALUES: usize = 100_000;

type Name = Cow<'static, str>;

/// Names and their values, which a function takes as `Vec<(&str, &str)>`.
pub(in crate::directives) type Pairs = List<Group<(Text, Text)>>;

/// Where the fields are.
#[derive(Clone, Copy, Debug)]
pub(in crate::directives) enum Source {
    Query,
    Form,
}

/// The directives, each under the name of its public function.
impl Source {
    #[track_caller]
    pub(in crate::directives) fn text(self, directive: &'static str, name: Name) -> Directive<(Text,)> {
        let need = self.need::<String>(&name, false);
        self.read(directive, move |fields| Ok((fields.text(&name, fields.first(&name)?)?,))).needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn parsed<T>(self, directive: &'static str, name: Name) -> Directive<(T,)>
    where
        T: FromStr<Err: Display> + Send + 'static,
    {
        let need = self.need::<T>(&name, false);
        let parsed = self.read::<(T,)>(directive, move |fields| match fields.first(&name)? {
            value if value.is_empty() => Err(self.missing(name.clone())),
            value => Ok((fields.parse(&name, value)?,)),
        });
        parsed.needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn repeated(self, directive: &'static str, name: Name) -> Directive<(List<Text>,)> {
        let need = self.need::<String>(&name, true);
        self.read(directive, move |fields| Ok((collect(fields.all(&name).map(|value| fields.text(&name, value)))?,)))
            .needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn repeated_parsed<T>(self, directive: &'static str, name: Name) -> Directive<(Vec<T>,)>
    where
        T: FromStr<Err: Display> + Send + 'static,
    {
        let need = self.need::<T>(&name, true);
        let parsed = self.read::<(Vec<T>,)>(directive, move |fields| {
            let values = fields.all(&name).filter(|value| !value.is_empty());
            Ok((collect(values.map(|value| fields.parse(&name, value)))?,))
        });
        parsed.needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn equals(self, directive: &'static str, name: Name, expected: Name) -> Directive {
        let need = self.need::<String>(&name, false);
        let equals = self.read::<()>(directive, move |fields| match self {
            _ if fields.first(&name)?.is(&expected) => Ok(()),
            Self::Query => Err(Error::reject(InvalidRequiredValueForQueryParam::new(name.clone(), expected.clone()))),
            Self::Form => Err(Error::not_found()),
        });
        equals.needing(need)
    }

    #[track_caller]
    pub(in crate::directives) fn pairs(self, directive: &'static str) -> Directive<(Pairs,)> {
        self.read(directive, move |fields| {
            let pairs = fields.pairs().map(|(name, value)| {
                let malformed = |reason| self.malformed(shortened(name.decode_leniently().into()).into(), reason);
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
        extract: impl for<'r> Fn(Fields<'r>) -> Result<V::At<'r>, Error> + Send + Sync + 'static,
    ) -> Directive<V> {
        match self {
            Self::Query => Directive::from_filter(directive, move |cx| extract(Fields::of_query(*cx))),
            Self::Form => {
                let (format, extract) = (MediaType::expect(FORM_TYPE), Arc::new(extract));
                let form = Directive::from_async(directive, move |cx| {
                    let extract = Arc::clone(&extract);
                    Box::pin(async move { Ok((cx, extract(Fields::of_form(cx, format).await?)?)) })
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

    fn need<T>(self, name: &Name, repeated: bool) -> Need {
        Need::Value { place: self.place(), name: name.clone(), type_name: type_name::<T>(), repeated }
    }

    pub(in crate::directives) fn missing(self, name: Name) -> Error {
        match self {
            Self::Query => Error::reject(MissingQueryParam::new(name)),
            Self::Form => Error::reject(MissingFormField::new(name)),
        }
    }

    pub(in crate::directives) fn malformed(self, name: Name, reason: impl Display) -> Error {
        let reason = shortened(reason.to_string());
        match self {
            Self::Query => Error::reject(MalformedQueryParam::new(name, reason)),
            Self::Form => Error::reject(MalformedFormField::new(name, reason)),
        }
    }
}

/// The fields of one request.
#[derive(Clone, Copy)]
pub(in crate::directives) struct Fields<'r> {
    cx: RequestContext<'r>,
    source: Source,
    data: &'r [u8],
    encoding: Encoding,
}

impl<'r> Fields<'r> {
    pub(in crate::directives) fn of_query(cx: RequestContext<'r>) -> Self {
        Self { cx, source: Source::Query, data: cx.uri().query().unwrap_or("").as_bytes(), encoding: Encoding::Utf8 }
    }

    async fn of_form(cx: RequestContext<'r>, format: MediaType<'_>) -> Result<Self, Error> {
        let body = match content(cx, format, FORM_TYPE).await {
            Err(Error(Stop::Rejection(Rejection::RequestEntityExpected(_)))) => &[],
            body => body?,
        };
        let encoding = match MediaType::of(cx.headers()).and_then(MediaType::charset).map(labelled) {
            None | Some(Ok(Charset::Utf8)) => Encoding::Utf8,
            Some(Ok(Charset::Windows1252)) => Encoding::Windows1252,
            Some(_) if body.is_empty() => Encoding::Utf8,
            Some(_) => {
                return Err(Error::reject(UnsupportedRequestContentType::new(format!("{FORM_TYPE}; charset=UTF-8"))));
            }
        };
        let mut data = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body);
        // A form that is sent from a file ends in a line break. One that belongs to a value is escaped.
        while let [rest @ .., b'\r' | b'\n'] = data {
            data = rest;
        }
        Ok(Self { cx, source: Source::Form, data, encoding })
    }

    /// Every pair that has a name.
    pub(in crate::directives) fn pairs(self) -> impl Iterator<Item = (Piece<'r>, Piece<'r>)> {
        pairs(self.data, self.encoding).filter(|(name, _)| !name.is_empty())
    }

    /// The first value of that name as text, unless it is absent or empty.
    pub(in crate::directives) fn filled(self, name: &Name) -> Result<Option<&'r str>, Error> {
        let value = self.all(name).next().filter(|value| !value.is_empty());
        value.map(|value| self.text(name, value).map(Encoded::raw)).transpose()
    }

    fn all(self, name: &str) -> impl Iterator<Item = Piece<'r>> {
        self.pairs().filter(move |(found, _)| found.is(name)).map(|(_, value)| value)
    }

    fn first(self, name: &Name) -> Result<Piece<'r>, Error> {
        self.all(name).next().ok_or_else(|| self.source.missing(name.clone()))
    }

    fn decode(self, name: &Name, value: Piece<'r>) -> Result<Cow<'r, str>, Error> {
        value.decode().map_err(|reason| self.source.malformed(name.clone(), reason))
    }

    fn text(self, name: &Name, value: Piece<'r>) -> Result<Encoded<'r>, Error> {
        self.decode(name, value).map(|text| self.cx.keep_text(text))
    }

    fn parse<T: FromStr<Err: Display>>(self, name: &Name, value: Piece<'r>) -> Result<T, Error> {
        self.decode(name, value)?.parse().map_err(|reason| self.source.malformed(name.clone(), reason))
    }
}

/// Collects up to [`MOST_VALUES`], and rejects beyond that.
pub(in crate::directives) fn collect<T>(mut values: impl Iterator<Item = Result<T, Error>>) -> Result<Vec<T>, Error> {
    let collected = values.by_ref().take(MOST_VALUES).collect::<Result<Vec<T>, Error>>()?;
    if collected.len() == MOST_VALUES && values.next().is_some() {
        return Err(Error::reject(MalformedRequestContent::new(format!("it has more than {MOST_VALUES} fields"))));
    }
    Ok(collected)
}
