//! The client for outgoing HTTP requests. It never follows redirects.

mod proxy;

use std::{
    env, io,
    net::{IpAddr, Ipv4Addr},
    sync::{Arc, LazyLock},
    time::Duration,
};

use ureq::{
    Agent,
    config::Config,
    http::Uri,
    tls::{Certificate, RootCerts, TlsConfig},
    unversioned::{
        resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver},
        transport::{DefaultConnector, NextTimeout},
    },
};
use url::{Host, Url};

use crate::types::i18n::Phrase;

pub const PRIVATE_ADDRESS: Phrase = t!("This server does not send to loopback, private or link-local addresses.");

#[derive(Clone, Copy)]
pub enum Destination<'a> {
    /// For URLs that a merchant supplies. Private addresses are blocked.
    PublicOnly,
    /// Any address, private ones included, without a proxy.
    Anywhere,
    /// The URL of a service that the operator chose. Only these use `HTTPS_PROXY`, since a proxy would hide whether a
    /// merchant's URL resolves to a private address.
    Service(&'a str),
}

impl Destination<'_> {
    /// The destination for a URL that a merchant supplies, such as a webhook endpoint or an SSO issuer.
    pub fn for_merchants(allow_private: bool) -> Self {
        if allow_private { Self::Anywhere } else { Self::PublicOnly }
    }
}

/// Builds a client. `timeout` covers the whole exchange, and an error status is returned as a normal response.
pub fn agent(destination: Destination, timeout: Duration) -> Agent {
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but builds with a plain C compiler, and lettre uses it"
    )]
    let tls = TlsConfig::builder()
        .root_certs(ROOT_CERTIFICATES.clone())
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .build();
    let proxy = if let Destination::Service(url) = destination { proxy::for_url(url) } else { None };
    let config = Agent::config_builder().tls_config(tls).timeout_global(Some(timeout)).max_redirects(0).proxy(proxy);
    let config = config.http_status_as_error(false).max_idle_connections(0).user_agent("Plugipay").build();
    match destination {
        Destination::PublicOnly => Agent::with_parts(config, DefaultConnector::default(), PublicResolver),
        Destination::Anywhere | Destination::Service(_) => config.into(),
    }
}

/// Mozilla's root certificates, plus any in `SSL_CERT_FILE` or `SSL_CERT_DIR`.
static ROOT_CERTIFICATES: LazyLock<RootCerts> = LazyLock::new(|| {
    if ["SSL_CERT_FILE", "SSL_CERT_DIR"].into_iter().all(|name| env::var_os(name).is_none()) {
        return RootCerts::WebPki;
    }
    let extra_roots = rustls_native_certs::load_native_certs();
    extra_roots.errors.iter().for_each(|error| tracing::error!(%error, "cannot read SSL_CERT_FILE or SSL_CERT_DIR"));
    let all = extra_roots.certs.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    all.map(|der| Certificate::from_der(der).to_owned()).into()
});

/// Rejects private addresses at the moment of connecting, so that DNS rebinding cannot get around the check.
#[derive(Debug)]
struct PublicResolver;

impl Resolver for PublicResolver {
    fn resolve(&self, uri: &Uri, config: &Config, timeout: NextTimeout) -> Result<ResolvedSocketAddrs, ureq::Error> {
        let addresses = DefaultResolver::default().resolve(uri, config, timeout)?;
        if addresses.iter().all(|address| is_public(address.ip())) {
            Ok(addresses)
        } else {
            Err(io::Error::other(PRIVATE_ADDRESS).into())
        }
    }
}

/// Whether the URL's host is a private IP address. Host names are checked on each request, after they are resolved.
pub fn is_private_ip_literal(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => !is_public(address.into()),
        Some(Host::Ipv6(address)) => !is_public(address.into()),
        _ => false,
    }
}

fn is_public(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => {
            // "This network", multicast and reserved, carrier-grade NAT, protocol assignments, and benchmarking.
            let is_special =
                matches!(address.octets(), [0 | 224.., ..] | [100, 64..128, ..] | [192, 0, 0, _] | [198, 18 | 19, ..]);
            !(is_special
                || address.is_loopback()
                || address.is_private()
                || address.is_link_local()
                || address.is_documentation())
        }
        IpAddr::V6(address) => match address.segments() {
            // Mapped, NAT64 and 6to4 addresses lead to the IPv4 address within them.
            [0, 0, 0, 0, 0, 0xffff, high, low] | [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
                is_public(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)).into())
            }
            // Teredo and documentation addresses.
            [0x2001, 0 | 0xdb8, ..] => false,
            // Global unicast is 2000::/3.
            [first, ..] => (0x2000..0x4000).contains(&first),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::is_public;

    #[test]
    fn only_addresses_of_the_open_internet_are_public() {
        let private = "0.0.0.0 127.0.0.1 127.9.9.9 10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.0.9 100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255 \
                       :: ::1 fe80::1 fc00::1 fd12::1 ff02::1 ::ffff:127.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 2002:7f00:1:: 2001::1";
        let public = "11.0.0.1 172.32.0.1 100.128.0.1 223.255.0.1 2400:1::1 ::ffff:11.0.0.1";
        for (addresses, expected) in [(private, false), (public, true)] {
            for address in addresses.split_whitespace() {
                assert_eq!(is_public(address.parse().unwrap()), expected, "{address}");
            }
        }
    }
}
