//! Who is calling, when proxies stand in between.

use std::net::{IpAddr, SocketAddr};

use actix_web::HttpRequest;
use ipnet::IpNet;

/// The last hop that is not a proxy of ours; whatever stands before it is the client's own claim. An IPv6 client is
/// its /64, since it can take any address in that.
pub fn client_of(http: &HttpRequest, trusted: &[IpNet]) -> Option<IpNet> {
    let forwarded =
        http.headers().get_all("x-forwarded-for").flat_map(|header| header.to_str().unwrap_or_default().split(','));
    let mut hops = forwarded.collect::<Vec<_>>().into_iter().rev().map_while(|hop| address_in(hop.trim()));
    let mut client = http.peer_addr()?.ip().to_canonical();
    while trusted.iter().any(|network| network.contains(&client))
        && let Some(earlier) = hops.next()
    {
        client = earlier.to_canonical();
    }
    IpNet::new(client, if client.is_ipv4() { 32 } else { 64 }).ok().map(|network| network.trunc())
}

/// Some proxies add the client's port, and brackets around an IPv6 address.
fn address_in(hop: &str) -> Option<IpAddr> {
    hop.parse().map(|socket: SocketAddr| socket.ip()).or_else(|_| hop.trim_matches(['[', ']']).parse()).ok()
}
