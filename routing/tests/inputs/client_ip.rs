use pathrail::Connection;
use pathrail::prelude::*;
use std::net::IpAddr;

#[test]
fn the_client_ip_is_the_first_readable_claim_or_the_peer() {
    let route = extract_client_ip().handle(|ip: Option<IpAddr>| ip.map(|ip| ip.to_string()));
    let peer = Connection::new().with_peer("[::ffff:192.0.2.9]:80".parse().unwrap());
    let cases = [
        ("192.0.2.1 , 10.0.0.1", "192.0.2.2", "192.0.2.1"),
        ("192.0.2.1:4711", "", "192.0.2.1"),
        ("2001:db8::1", "", "2001:db8::1"),
        ("[2001:db8::1]", "", "2001:db8::1"),
        ("[2001:db8::1]:443", "", "2001:db8::1"),
        ("unknown, 10.0.0.1", "192.0.2.2", "192.0.2.2"),
        ("", "é", "192.0.2.9"),
    ];
    for (forwarded, real, ip) in cases {
        let request = testkit::get("/").header("X-Forwarded-For", forwarded).header("X-Real-IP", real);
        assert_eq!(request.connection(peer).run(&route).text(), ip, "{forwarded}");
    }
    assert_eq!(testkit::get("/").run(&route).status(), 404);
}
