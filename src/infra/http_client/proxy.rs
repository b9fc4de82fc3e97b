//! The operator's proxy, from `HTTPS_PROXY` and `NO_PROXY`.

use std::{env, net::IpAddr};

use ipnet::IpNet;
use ureq::{Proxy, ProxyProtocol};
use url::{Host, Url};

pub fn for_url(url: &str) -> Option<Proxy> {
    let named = variable("HTTPS_PROXY")?;
    let url = Url::parse(url).ok().filter(|url| url.scheme() == "https")?;
    if is_exempt(&url.host()?, &variable("NO_PROXY").unwrap_or_default()) {
        return None;
    }
    let proxy = usable(&named);
    if proxy.is_none() {
        tracing::error!("HTTPS_PROXY is not an http or https URL, and is ignored");
    }
    proxy
}

/// ureq also reads a SOCKS URL, and then panics as it connects.
fn usable(url: &str) -> Option<Proxy> {
    Proxy::new(url).ok().filter(|proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https))
}

/// ureq's own reading of `NO_PROXY` allows no spaces or ranges, and does not take a name for the hosts under it.
fn is_exempt(host: &Host<&str>, list: &str) -> bool {
    let covers = |entry: &str| match *host {
        Host::Domain(name) => is_within(name, entry),
        Host::Ipv4(address) => is_in_range(address.into(), entry),
        Host::Ipv6(address) => is_in_range(address.into(), entry),
    };
    list.split(',').flat_map(str::split_whitespace).any(|entry| entry == "*" || covers(entry))
}

fn is_within(name: &str, domain: &str) -> bool {
    let dotted = |name: &str| format!(".{}", name.trim_start_matches('*').trim_matches('.').to_lowercase());
    dotted(name).ends_with(&dotted(domain))
}

fn is_in_range(address: IpAddr, range: &str) -> bool {
    range.trim_matches(['[', ']']).parse() == Ok(address)
        || range.parse().is_ok_and(|range: IpNet| range.contains(&address))
}

fn variable(name: &str) -> Option<String> {
    [name, &name.to_lowercase()].into_iter().find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_proxy_names_a_host_or_a_domain_or_range_that_holds_it() {
        let cases = [
            (
                "api.example.com",
                "api.example.com|a.test, Example.com|a.test .example.com|*.example.com,|*|a.test,\t.api.example.com.",
                "| , |.|ample.com|b.example.com|api.example|0.0.0.0/0",
            ),
            ("127.0.0.1", "127.0.0.1|a.test,127.0.0.0/8|*", "0.1|127.0.0.2|10.0.0.0/8|::/0"),
            ("[::1]", "::1|[::1]|::/64", "127.0.0.1|fd00::/8"),
        ];
        for (host, exempting, others) in cases {
            let url = Url::parse(&format!("https://{host}/v2")).unwrap();
            for (lists, expected) in [(exempting, true), (others, false)] {
                for list in lists.split('|') {
                    assert_eq!(is_exempt(&url.host().unwrap(), list), expected, "{host} in {list}");
                }
            }
        }
    }

    #[test]
    fn only_a_proxy_that_speaks_http_is_used() {
        let urls = ["http://proxy.test:3128", "https://proxy.test", "proxy.test:3128", "socks5://proxy.test", "a b"];
        assert_eq!(urls.map(|url| usable(url).is_some()), [true, true, true, false, false]);
    }
}
