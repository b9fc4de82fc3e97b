//! Finds the client's address behind reverse proxies.

use std::net::{IpAddr, SocketAddr};

use actix_web::HttpRequest;
use ipnet::IpNet;

#[derive(Clone, Copy)]
pub struct Client {
    /// The client's address. An IPv6 client is its /64, since it can use any address in that.
    pub network: IpNet,
    /// Whether the address came from a proxy on loopback that is not configured as trusted, and so could be forged.
    pub is_unverified: bool,
}

/// The client is the last hop of `X-Forwarded-For` that is not a trusted proxy; earlier hops could be forged. With no
/// list of proxies, only a peer on loopback is treated as one.
pub fn client_of(http: &HttpRequest, trusted: Option<&[IpNet]>) -> Option<Client> {
    let forwarded =
        http.headers().get_all("x-forwarded-for").flat_map(|header| header.to_str().unwrap_or_default().split(','));
    let mut hops = forwarded.collect::<Vec<_>>().into_iter().rev().map_while(|hop| address_in(hop.trim()));
    let mut address = http.peer_addr()?.ip().to_canonical();
    let mut is_unverified = false;
    match trusted {
        Some(proxies) => {
            while proxies.iter().any(|network| network.contains(&address))
                && let Some(earlier) = hops.next()
            {
                address = earlier;
            }
        }
        None => {
            if let Some(earlier) = hops.next().filter(|_| address.is_loopback()) {
                address = earlier;
                is_unverified = true;
            }
        }
    }
    let network = IpNet::new(address, if address.is_ipv4() { 32 } else { 64 }).ok()?.trunc();
    Some(Client { network, is_unverified })
}

/// Parses one hop. Some proxies add the client's port, and brackets around an IPv6 address.
fn address_in(hop: &str) -> Option<IpAddr> {
    let address = hop.parse().map(|socket: SocketAddr| socket.ip()).or_else(|_| hop.trim_matches(['[', ']']).parse());
    address.ok().map(|address| address.to_canonical())
}
