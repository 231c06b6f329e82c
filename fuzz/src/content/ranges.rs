//! `Range`, through `with_range_support`. The model marks each wanted byte.

use pathrail::prelude::*;
use std::sync::LazyLock;

const LENGTH: u64 = 250;

/// Whether each byte is wanted, or the status that stands in for a 206.
fn model(field: &str) -> Result<Vec<bool>, u16> {
    let number = |text: &str| {
        let digits: Option<Vec<u32>> = text.chars().map(|c| c.to_digit(10)).collect();
        let digits = digits.filter(|digits| !digits.is_empty()).ok_or(200u16)?;
        Ok::<_, u16>(digits.iter().fold(0u64, |sum, &digit| sum.saturating_mul(10).saturating_add(digit.into())))
    };
    let field = field.trim_ascii().to_ascii_lowercase();
    let members = field.strip_prefix("bytes=").ok_or(200u16)?.split(',').map(str::trim_ascii);
    let mut wanted = Err(200);
    for (position, member) in members.filter(|member| !member.is_empty()).enumerate() {
        let (first, last) = match member.split_once('-').ok_or(200u16)? {
            ("", suffix) => (LENGTH.saturating_sub(number(suffix)?), u64::MAX),
            (first, last) => (number(first)?, if last.is_empty() { u64::MAX } else { number(last)? }),
        };
        if last < first || position == 16 {
            return Err(if last < first { 200 } else { 416 });
        }
        let before = wanted.unwrap_or(vec![false; LENGTH as usize]);
        wanted = Ok((0..).zip(before).map(|(byte, was)| was || (first..=last).contains(&byte)).collect());
    }
    wanted.and_then(|wanted| if wanted.contains(&true) { Ok(wanted) } else { Err(416) })
}

pub(super) fn check(input: &[u8]) {
    static ROUTE: LazyLock<Route> = LazyLock::new(|| with_range_support().complete("x".repeat(LENGTH as usize)));
    let Some(answer) = super::send("range", input, &ROUTE) else { return };
    let wanted = match str::from_utf8(input).map_or(Err(200), model) {
        Ok(wanted) => wanted,
        Err(status) => return assert_eq!(answer.status(), status, "{input:?}"),
    };
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for byte in (0..wanted.len()).filter(|&byte| wanted[byte]) {
        match runs.last_mut() {
            Some((_, last)) if byte - *last <= 81 => *last = byte,
            _ => runs.push((byte, byte)),
        }
    }
    let in_parts = answer.text().lines().filter_map(|line| line.strip_prefix("Content-Range: "));
    let stated: Vec<&str> = answer.header("content-range").into_iter().chain(in_parts).collect();
    assert_eq!(stated, Vec::from_iter(runs.iter().map(|(first, last)| format!("bytes {first}-{last}/{LENGTH}"))));
    assert_eq!(answer.text().matches('x').count(), {
        let of_types = answer.text().matches("text/plain").count();
        of_types + runs.iter().map(|(first, last)| last - first + 1).sum::<usize>()
    });
}
