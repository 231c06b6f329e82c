//! Writes a path from a shape and values.
//!
//! A matcher looks only forwards. So the path is written from its end, and each part is matched as
//! soon as it is written, with all that follows it in place. That finds the part at fault, and lets
//! a choice go on to its next alternative.

use super::given::Given;
use crate::shape::{Element, Form, Part, Shape, WayBack};
use crate::text::escape;
use crate::value::stack::Stack;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// An error is the reason, in words.
type Written<T = ()> = Result<T, String>;

/// The end of the path, as far as it has been written.
pub(super) struct Writer(String);

impl Writer {
    pub(super) fn write(shape: &Shape, values: &[Given<'_>]) -> Written<String> {
        let mut writer = Self(String::new());
        writer.shape(shape, values.iter().collect())?;
        Ok(writer.0)
    }

    fn prepend(&mut self, raw: &str) {
        self.0.insert_str(0, raw);
    }

    /// How many bytes `shape` would take of what is written, if it matches.
    fn taken_by(&self, shape: &Shape) -> Option<usize> {
        shape.apply(&self.0, &mut Stack::default()).map(|rest| self.0.len() - rest.len())
    }

    fn shape(&mut self, shape: &Shape, mut values: Vec<&Given<'_>>) -> Written {
        for part in shape.parts.iter().rev() {
            let following = self.0.len();
            match part {
                Part::Literal { text, .. } => self.prepend(&escape::encode_segment(text).to_string()),
                Part::Slash => self.prepend("/"),
                Part::End | Part::Boundary => {}
                Part::Count(count) => match values.pop() {
                    Some(Given::Many(texts)) if texts.len() == *count => values.extend(texts),
                    Some(Given::Many(texts)) => {
                        return Err(format!("the template needs {count} texts, but was given {}", texts.len()));
                    }
                    _ => return Err("a template needs a list of texts".into()),
                },
                Part::Element(element) => {
                    let own = values.split_off(values.len().saturating_sub(element.value_count));
                    self.element(element, own)?;
                }
            }
            self.confirm(part, following)?;
        }
        Ok(())
    }

    /// Checks that `part` takes all that is written except the last `following` bytes.
    fn confirm(&self, part: &Part, following: usize) -> Written {
        let (own, next) = self.0.split_at(self.0.len() - following);
        let rest = part.apply(&self.0, &mut Stack::default());
        Err(match (rest.map(|rest| rest.len().cmp(&following)), part) {
            (Some(Ordering::Equal), _) => return Ok(()),
            (Some(Ordering::Less), _) => format!("`{part}` would also take from the {next:?} that follows it"),
            (Some(Ordering::Greater), _) => format!("`{part}` would take only a part of {own:?}"),
            (None, Part::Element(element)) => match &element.form {
                Form::Not(refused) => format!("`!{refused}` refuses the {next:?} that follows it"),
                _ if next.is_empty() || next.starts_with('/') => format!("`{part}` does not match {own:?}"),
                _ => format!("`{part}` does not match {own:?} in front of {next:?}"),
            },
            (None, _) => format!("{next:?} follows where the path or a segment must end"),
        })
    }

    fn element(&mut self, element: &Element, values: Vec<&Given<'_>>) -> Written {
        match (&element.way_back, &element.form, &values[..]) {
            (WayBack::Spelling(spell), form, [value]) => {
                let text = match value {
                    Given::Owned(value) => spell(*value),
                    Given::Text(text) => spell(&text.to_string()),
                    _ => return Err(no_way_back(element)),
                };
                self.text(&text.map_err(|reason| format!("`{element}` {reason}"))?, form);
            }
            (WayBack::Members(members_of), _, [Given::Owned(value)]) => {
                let members = members_of(*value).ok_or_else(|| no_way_back(element))?;
                self.members(element, &members.into_iter().map(Given::Owned).collect::<Vec<_>>())?;
            }
            (_, Form::Either(shapes), _) => self.either(shapes, &values)?,
            (_, Form::Not(_), _) => {}
            (_, Form::Mapped { inner, .. }, []) if inner.captures().next().is_none() => self.shape(inner, values)?,
            (_, Form::Mapped { .. }, []) => return Err(format!("`{element}` ignores its values, so it has no text")),
            (_, Form::Optional(inner), []) if self.taken_by(inner).unwrap_or(0) > 0 => self.shape(inner, values)?,
            (_, Form::Optional(_), []) => {}
            (_, Form::Repeat { element, separator, min, .. }, []) => {
                self.list(element, separator, (0..*min).map(|_| Vec::new()))?;
            }
            (_, _, [Given::Many(members)]) => self.members(element, members)?,
            (_, Form::Segment | Form::Suffixed(_), [Given::Text(text)]) if text.is_empty() => {
                return Err(format!("`{element}` takes no empty text"));
            }
            (_, Form::Suffixed(suffix), [Given::Text(text)]) => self.text(&[text, &**suffix].concat(), &element.form),
            (_, Form::Remaining, [Given::Text(raw)]) if escape::is_well_formed(raw) => self.prepend(raw),
            (_, Form::Remaining, [Given::Text(raw)]) => {
                return Err(format!("`{element}` is not decoded, so {raw:?} must be escaped already"));
            }
            (_, form, [Given::Text(text)]) => self.text(text, form),
            (_, _, [Given::Path(path)]) => self.segments(path.raw(), escape::respell),
            _ => return Err(no_way_back(element)),
        }
        Ok(())
    }

    /// Escapes decoded text. Its slashes separate, if `form` can take a separator.
    fn text(&mut self, text: &str, form: &Form) {
        let encode = |text: &str| escape::encode_segment(text).to_string();
        if form.stays_in_segment() { self.prepend(&encode(text)) } else { self.segments(text, encode) }
    }

    fn segments(&mut self, path: &str, encode: impl Fn(&str) -> String) {
        self.prepend(&path.split('/').map(encode).collect::<Vec<_>>().join("/"));
    }

    fn either(&mut self, shapes: &[Shape], values: &[&Given<'_>]) -> Written {
        let (following, mut unfit, mut shadowed) = (self.0.len(), None, None);
        for (position, shape) in shapes.iter().enumerate() {
            if let Err(reason) = self.shape(shape, values.into()) {
                unfit.get_or_insert(reason);
            } else if let Some(earlier) = shapes[..position].iter().find(|earlier| self.taken_by(earlier).is_some()) {
                shadowed.get_or_insert(format!("the earlier alternative `{earlier}` would match {:?}", self.0));
            } else {
                return Ok(());
            }
            self.0.drain(..self.0.len() - following);
        }
        Err(shadowed.or(unfit).unwrap_or_else(|| "`nothing()` matches no path".into()))
    }

    /// Writes an option or a list.
    fn members(&mut self, element: &Element, members: &[Given<'_>]) -> Written {
        match (&element.form, members) {
            (Form::Optional(inner), [member]) => self.shape(inner, values_of(member)),
            (Form::Optional(inner), _) if self.taken_by(inner).is_none() => Ok(()),
            (Form::Optional(_), _) => {
                Err(format!("`{element}` cannot be absent, as it matches in front of {:?}", self.0))
            }
            (Form::Repeat { min, max, .. }, _) if !(*min..=*max).contains(&members.len()) => {
                let (side, bound) = if members.len() < *min { ("least", min) } else { ("most", max) };
                Err(format!("`{element}` takes at {side} {bound} elements, but was given {}", members.len()))
            }
            (Form::Repeat { element, separator, .. }, _) => {
                self.list(element, separator, members.iter().map(values_of))
            }
            _ => Err(no_way_back(element)),
        }
    }

    fn list<'v>(
        &mut self,
        element: &Shape,
        separator: &Shape,
        members: impl DoubleEndedIterator<Item = Vec<&'v Given<'v>>>,
    ) -> Written {
        for (from_end, values) in members.rev().enumerate() {
            if from_end > 0 {
                self.shape(separator, Vec::new())?;
            }
            self.shape(element, values)?;
        }
        Ok(())
    }
}

fn values_of<'v>(member: &'v Given<'v>) -> Vec<&'v Given<'v>> {
    if let Given::Group(values) = member { values.iter().collect() } else { [member].into() }
}

fn no_way_back(element: &Element) -> String {
    format!("`{element}` has no way back from its value to text; give it one with `link_with`")
}
