//! Who is calling, when proxies stand in between.

use std::net::{IpAddr, SocketAddr};

use actix_web::HttpRequest;
use ipnet::IpNet;

#[derive(Clone, Copy)]
pub struct Client {
    /// An IPv6 client is its /64, since it can take any address in that.
    pub network: IpNet,
    /// Whether it was named by a proxy on loopback that no setting vouches for, which may pass on a forged header.
    pub is_unverified: bool,
}

/// The last hop that is not a proxy of ours; whatever stands before it is the client's own claim. With no list of
/// proxies, only a caller on loopback is taken for one.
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

/// Some proxies add the client's port, and brackets around an IPv6 address.
fn address_in(hop: &str) -> Option<IpAddr> {
    let address = hop.parse().map(|socket: SocketAddr| socket.ip()).or_else(|_| hop.trim_matches(['[', ']']).parse());
    address.ok().map(|address| address.to_canonical())
}
