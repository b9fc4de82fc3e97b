//! The paths of pages, each spelt once, for routes, links, redirects and emails.

mod pages;

use std::fmt::Display;

pub use pages::*;
use url::form_urlencoded::Serializer;

use super::values::{Mode, Slug};

const NAMED_WORKSPACE: &str = "/w/";

pub trait PathPattern {
    /// Fills in the pattern's first placeholder.
    fn with(&self, value: impl Display) -> String;

    /// Adds a parameter to the query, unless its value is blank.
    fn query(&self, name: &str, value: impl Display) -> String;
}

impl PathPattern for str {
    fn with(&self, value: impl Display) -> String {
        match (self.split_once('{'), self.split_once('}')) {
            (Some((before, _)), Some((_, after))) => format!("{before}{value}{after}"),
            _ => self.into(),
        }
    }

    fn query(&self, name: &str, value: impl Display) -> String {
        let value = value.to_string();
        if value.is_empty() {
            return self.into();
        }
        let mut address = String::with_capacity(self.len() + name.len() + value.len() + 2);
        address.extend([self, if self.contains('?') { "&" } else { "?" }]);
        let start = address.len();
        Serializer::for_suffix(address, start).append_pair(name, &value).finish()
    }
}

/// The address of a dashboard page that names its workspace, as `/w/{slug}/…?mode=…`. Any other path is unchanged.
pub fn in_workspace(path: &str, slug: &Slug, mode: Option<Mode>) -> String {
    let Some(page) = path.strip_prefix(OVERVIEW) else { return path.into() };
    let parameter = if page.contains('?') { "&mode=" } else { "?mode=" };
    let [parameter, mode] = mode.map(|mode| [parameter, mode.as_str()]).unwrap_or_default();
    [NAMED_WORKSPACE, slug.as_str(), page, parameter, mode].concat()
}

/// The reverse of [`in_workspace`]: the slug that an address names, and the address as `/dashboard/…`.
pub fn split_slug(address: &str) -> Option<(&str, String)> {
    let named = address.strip_prefix(NAMED_WORKSPACE)?;
    let (slug, page) = named.split_at(named.find(['/', '?']).unwrap_or(named.len()));
    Some((slug, [OVERVIEW, if page.contains('?') { page } else { page.trim_end_matches('/') }].concat()))
}

/// The address as `/dashboard/…`, whether or not it names a workspace.
pub fn without_slug(address: &str) -> String {
    split_slug(address).map_or_else(|| address.into(), |(_, page)| page)
}
