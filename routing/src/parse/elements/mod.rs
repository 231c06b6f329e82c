//! Cutting a text that arrives in pieces into values. Each byte is scanned once, and only one value is held.

#[cfg(feature = "csv")]
mod columns;
#[cfg(feature = "csv")]
pub(crate) mod csv;
#[cfg(feature = "json-stream")]
pub(crate) mod json;

const NOT_UTF_8: &str = "it is not valid UTF-8; send UTF-8, or name the charset in Content-Type";

/// A reader of one format.
pub(crate) trait Framing<T>: Send + Sync {
    /// Consumes `input` up to the end of the next value, or all of it if none ends there.
    fn read(&mut self, input: &mut &[u8]) -> Result<Option<T>, Fault>;

    /// Gives a value that only the end of the text ends. It is called until there is none.
    fn finish(&mut self) -> Result<Option<T>, Fault>;
}

/// Why there are no more values. The texts are for the client.
pub(crate) enum Fault {
    Malformed(String),
    TooLong { place: String, limit: usize },
}

/// Counts lines, which may end in LF, CRLF or CR.
#[derive(Default)]
struct Lines {
    ended: u64,
    after_cr: bool,
}

impl Lines {
    /// Consumes `count` bytes of `input`, and gives them.
    fn pass<'text>(&mut self, input: &mut &'text [u8], count: usize) -> &'text [u8] {
        let (passed, rest) = input.split_at(count);
        for at in memchr::memchr2_iter(b'\r', b'\n', passed) {
            let after_cr = at.checked_sub(1).map_or(self.after_cr, |before| passed[before] == b'\r');
            self.ended += u64::from(passed[at] == b'\r' || !after_cr);
        }
        self.after_cr = passed.last().map_or(self.after_cr, |&last| last == b'\r');
        *input = rest;
        passed
    }

    /// Consumes the bytes at the start of `input` for which `is_blank` holds.
    fn skip(&mut self, input: &mut &[u8], is_blank: impl Fn(u8) -> bool) {
        self.pass(input, input.iter().take_while(|&&byte| is_blank(byte)).count());
    }

    fn current(&self) -> u64 {
        self.ended + 1
    }
}
