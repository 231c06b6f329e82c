use http::Uri;
use std::fmt;

/// A request's target, which prints without what may be secret: user information, and the values of the query.
pub(crate) struct Target(pub(crate) Uri);

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.scheme().iter().try_for_each(|scheme| write!(f, "{scheme}://"))?;
        let host = self.0.authority().and_then(|authority| authority.as_str().rsplit('@').next());
        write!(f, "{}{}", host.unwrap_or_default(), self.0.path())?;
        for (position, pair) in self.0.query().into_iter().flat_map(|query| query.split('&')).enumerate() {
            f.write_str(if position == 0 { "?" } else { "&" })?;
            match pair.split_once('=') {
                Some((name, value)) if !value.is_empty() => write!(f, "{name}=***")?,
                _ => f.write_str(pair)?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
