//! The `Accept` fields. Whatever they hold, the choice among several offers is acceptable alone, and is the same
//! once the offers that lost are gone.

use pathrail::prelude::*;

fn check_offers<T: Copy>(input: &[u8], name: &str, offers: [(T, &str); 3], route: fn(Vec<T>) -> Route) {
    let choice = |offers: &[(T, &str)]| {
        let answer = super::send(name, input, &route(offers.iter().map(|offer| offer.0).collect()))?;
        assert!([200, 406].contains(&answer.status().as_u16()), "{answer:?}");
        answer.handled().then(|| answer.header("content-encoding").unwrap_or_else(|| answer.text()).to_owned())
    };
    let chosen = choice(&offers);
    for left_out in 0..offers.len() {
        let mut fewer = offers.to_vec();
        if Some(fewer.remove(left_out).1) != chosen.as_deref() {
            assert_eq!(choice(&fewer), chosen, "{name}: {input:?}");
        }
    }
    let is_acceptable = |offer: &(T, &str)| choice(&[*offer]).is_some();
    assert_eq!(chosen.is_some(), offers.iter().any(is_acceptable), "{name}: {input:?}");
    assert!(offers.iter().filter(|offer| Some(offer.1) == chosen.as_deref()).all(is_acceptable));
}

pub(super) fn check(input: &[u8]) {
    check_offers(input, "accept", ["a/b", "a/b;v=1", "c/d;charset=utf-8"].map(|it| (it, it)), |offers| {
        select_preferred_media_type(offers).handle(|chosen: String| chosen)
    });
    check_offers(input, "accept-language", ["en", "en-US", "de"].map(|it| (it, it)), |offers| {
        select_preferred_language(offers).handle(|chosen: String| chosen)
    });
    let codings = [(Coding::Gzip, "gzip"), (Coding::Deflate, "deflate"), (Coding::Identity, "identity")];
    let text = |offers: Vec<Coding>| {
        let checks = offers.iter().map(|&coding| (coding, response_encoding_accepted(coding)));
        concat(checks.map(|(coding, check)| check.complete(format!("{coding:?}").to_lowercase())))
    };
    check_offers(input, "accept-encoding", codings, text);
}
