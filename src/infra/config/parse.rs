//! Parsers for the values of settings.

use std::{
    ffi::OsStr,
    fmt::Display,
    net::{IpAddr, SocketAddr, ToSocketAddrs},
    str::FromStr,
};

use clap::{Arg, Command, builder::TypedValueParser, error::ErrorKind};
use ipnet::IpNet;
use openidconnect::IssuerUrl;
use url::Url;

use super::bad_setting;
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;
use crate::types::values::text;

/// Makes a clap parser of a function. Its error names both the variable and the flag, and never echoes the value, which
/// may be a secret.
#[derive(Clone)]
pub struct Setting<F>(pub F);

impl<F, T, E> TypedValueParser for Setting<F>
where
    F: Fn(&str) -> Result<T, E> + Clone + Send + Sync + 'static,
    T: Clone + Send + Sync + 'static,
    E: Display,
{
    type Value = T;

    fn parse_ref(&self, _: &Command, flag: Option<&Arg>, value: &OsStr) -> Result<T, clap::Error> {
        let name = flag.map_or("", |flag| flag.get_id().as_str());
        let invalid =
            |why: &dyn Display| clap::Error::raw(ErrorKind::ValueValidation, format!("{}\n", bad_setting(name, why)));
        let text = value.to_str().ok_or_else(|| invalid(&"it must be UTF-8"))?;
        (self.0)(text.trim()).map_err(|why| invalid(&why))
    }
}

pub fn from_str<T: FromStr>(text: &str) -> Result<T, T::Err> {
    text.parse()
}

/// A comma-separated list.
pub fn list<T: FromStr>(text: &str) -> Result<Vec<T>, T::Err> {
    text.split(',').map(str::parse).collect()
}

pub fn number<const MIN: i64, const MAX: i64>(input: &str) -> Parsed<i64> {
    text::number(input, MIN..=MAX)
}

pub fn line<const MAX_LENGTH: usize>(input: &str) -> Parsed<String> {
    text::line(input, MAX_LENGTH)
}

pub fn issuer(url: &str) -> Parsed<IssuerUrl> {
    text::web_url(url).and_then(|_| IssuerUrl::new(url.into()).map_err(Phrase::verbatim))
}

pub fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let address = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    address.ok_or("it must be an address and a port, such as 127.0.0.1:8080")
}

pub fn origin(text: &str) -> Result<String, &'static str> {
    let is_origin_only = |url: &Url| url.as_str().trim_end_matches('/') == url.origin().ascii_serialization();
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https") && is_origin_only(url));
    let origin = url.map(|url| url.origin().ascii_serialization());
    origin.ok_or("it must be an http or https URL without a path, such as https://pay.example.com")
}

pub fn on_or_off(text: &str) -> Result<bool, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "on" | "true" | "1" => Ok(true),
        "off" | "false" | "0" => Ok(false),
        _ => Err("it must be on or off, or true or false"),
    }
}

pub fn is_sign_up_open(text: &str) -> Result<bool, &'static str> {
    ["open", "invited"].contains(&text).then_some(text == "open").ok_or("it must be open or invited")
}

pub fn is_json(text: &str) -> Result<bool, &'static str> {
    ["text", "json"].contains(&text).then_some(text == "json").ok_or("it must be text or json")
}

pub fn networks(text: &str) -> Result<Vec<IpNet>, &'static str> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Vec::new());
    }
    let network = |part: &str| part.parse().ok().or_else(|| part.parse::<IpAddr>().ok().map(IpNet::from));
    text.split(',')
        .map(|part| network(part.trim()))
        .collect::<Option<_>>()
        .ok_or("it must be none, or list addresses or networks, such as 127.0.0.1,10.0.0.0/8")
}

pub fn connections(text: &str) -> Result<u32, &'static str> {
    text.parse().ok().filter(|number| (6..=1000).contains(number)).ok_or("it must be a whole number from 6 to 1000")
}
