//! The operator's proxy, from `HTTPS_PROXY` and `NO_PROXY`.

use std::env;

use hyper_util::client::proxy::matcher::Matcher;
use ureq::{Proxy, ProxyProtocol};

/// The proxy through which to reach `url`, or `None` to connect directly.
pub fn for_url(url: &str) -> Option<Proxy> {
    let address = env_var_in_either_case("HTTPS_PROXY")?;
    let Some(proxy) = parse_http_proxy(&address) else {
        tracing::error!("HTTPS_PROXY is not an http or https URL, and is ignored");
        return None;
    };
    is_proxied(url, &address, &env_var_in_either_case("NO_PROXY").unwrap_or_default()).then_some(proxy)
}

/// Rejects a SOCKS URL, which ureq would accept and then panic on as it connects.
fn parse_http_proxy(url: &str) -> Option<Proxy> {
    Proxy::new(url).ok().filter(|proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https))
}

/// Uses hyper-util's matcher, since ureq's own ignores address ranges in `NO_PROXY`.
fn is_proxied(url: &str, proxy: &str, no_proxy: &str) -> bool {
    let matcher = Matcher::builder().https(proxy).no(no_proxy).build_lossy();
    url.parse().is_ok_and(|uri| matcher.intercept(&uri).is_some())
}

fn env_var_in_either_case(name: &str) -> Option<String> {
    [name, &name.to_lowercase()].into_iter().find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_proxy_names_a_host_or_a_domain_or_range_that_holds_it() {
        // Each case is a host, the `NO_PROXY` values that exempt it, and those that do not. `|` separates the values.
        let cases = [
            (
                "api.example.com",
                "api.example.com|a.test, Example.com|a.test,.example.com,|*|a.test,\t.api.example.com.",
                "| , |.|ample.com|b.example.com|api.example|0.0.0.0/0",
            ),
            ("127.0.0.1", "127.0.0.1|a.test,127.0.0.0/8|*", "0.1|127.0.0.2|10.0.0.0/8|::/0"),
            ("[::1]", "::1|::/64", "127.0.0.1|fd00::/8"),
        ];
        for (host, exempting, others) in cases {
            let url = format!("https://{host}/v2");
            for (lists, expected) in [(exempting, true), (others, false)] {
                for list in lists.split('|') {
                    assert_eq!(!is_proxied(&url, "http://proxy.test:3128", list), expected, "{host} in {list}");
                }
            }
        }
    }

    #[test]
    fn only_a_proxy_that_speaks_http_is_used() {
        let urls = ["http://proxy.test:3128", "https://proxy.test", "proxy.test:3128", "socks5://proxy.test", "a b"];
        assert_eq!(urls.map(|url| parse_http_proxy(url).is_some()), [true, true, true, false, false]);
    }
}
