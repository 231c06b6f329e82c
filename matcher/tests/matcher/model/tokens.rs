//! A path decoded ahead of matching, and the ways to spell it again.

use super::Source;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    /// A separator. An escaped slash is a `Char`.
    Slash,
    Char(char),
}

/// Decodes each escape once. A malformed one stands for itself, and invalid UTF-8 becomes U+FFFD.
pub fn decode(raw: &str) -> String {
    let (mut bytes, mut at) = (Vec::new(), 0);
    while let Some(&byte) = raw.as_bytes().get(at) {
        let digits = raw.get(at + 1..at + 3).filter(|hex| byte == b'%' && hex.bytes().all(|b| b.is_ascii_hexdigit()));
        bytes.push(digits.map_or(byte, |hex| u8::from_str_radix(hex, 16).unwrap()));
        at += if digits.is_some() { 3 } else { 1 };
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn chars(text: &str) -> Vec<Token> {
    text.chars().map(Token::Char).collect()
}

/// Splits at the raw slashes, then decodes.
pub fn tokens(raw: &str) -> Vec<Token> {
    raw.split('/').map(|segment| chars(&decode(segment))).collect::<Vec<_>>().join(&Token::Slash)
}

/// The decoded text, in which the two kinds of slash look alike.
pub fn text(tokens: &[Token]) -> String {
    tokens.iter().map(|token| if let Token::Char(c) = token { *c } else { '/' }).collect()
}

/// One of the raw paths that decode to `tokens`.
pub fn spell(tokens: &[Token], source: &mut Source) -> String {
    let rarity = source.pick(&[0, 0, 0, 1, 3, 20]);
    let mut raw = String::new();
    for &token in tokens {
        match token {
            Token::Slash => raw.push('/'),
            Token::Char(char::REPLACEMENT_CHARACTER) if source.one_in(2) => {
                raw.push_str(source.pick(&["%FF", "%c3", "%E2%82", "%F0%9F%98"]));
            }
            Token::Char(c) if matches!(c, '/' | '%') || rarity > 0 && source.one_in(rarity) => {
                let lower_case = source.one_in(2);
                for byte in c.to_string().bytes() {
                    raw += &if lower_case { format!("%{byte:02x}") } else { format!("%{byte:02X}") };
                }
            }
            Token::Char(c) => raw.push(c),
        }
    }
    raw
}
