use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::paths::PathPattern;

pub struct Link {
    pub label: Phrase,
    pub path: &'static str,
    /// The SVG path of a 24 by 24 outline icon.
    pub icon: &'static str,
}

const fn link(label: Phrase, path: &'static str, icon: &'static str) -> Link {
    Link { label, path, icon }
}

/// The sidebar's groups, each as an optional heading and its links.
pub static SECTIONS: &[(Option<Phrase>, &[Link])] = &[
    (
        None,
        &[
            link(t!("Overview"), paths::OVERVIEW, "M4 20V10M10 20V4M16 20v-7M21 20H3"),
            link(t!("Payments"), paths::PAYMENTS, "M3 6h18v12H3zM3 10h18M7 15h3"),
            link(
                t!("Customers"),
                paths::CUSTOMERS,
                "M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8M5 20c1-3.5 3.5-5 7-5s6 1.5 7 5",
            ),
            link(t!("Balance"), paths::BALANCE, "M3 10h18L12 4zM6 10v7M12 10v7M18 10v7M3 20h18"),
            link(t!("Reports"), paths::REPORTS, "M12 4v11M7 11l5 5 5-5M5 20h14"),
        ],
    ),
    (
        Some(t!("heading in the menu" | "Collect")),
        &[
            link(
                t!("Checkout links"),
                paths::CHECKOUTS,
                "M10 14a4 4 0 0 0 6 0l3-3a4 4 0 0 0-6-6l-1 1M14 10a4 4 0 0 0-6 0l-3 3a4 4 0 0 0 6 6l1-1",
            ),
            link(t!("Invoices"), paths::INVOICES, "M6 3h9l4 4v14H6zM14 3v5h5M9 13h7M9 17h5"),
            link(
                t!("Subscriptions"),
                paths::SUBSCRIPTIONS,
                "M4 11a8 8 0 0 1 14-4l2 2M20 4v5h-5M20 13a8 8 0 0 1-14 4l-2-2M4 20v-5h5",
            ),
        ],
    ),
    (
        Some(t!("Workspace")),
        &[
            link(
                t!("Team"),
                paths::TEAM,
                "M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7M2 20c0-4 3-6 7-6s7 2 7 6M16 4.5a3.5 3.5 0 0 1 0 6M19 14.5c2 1 3 3 3 5.5",
            ),
            link(t!("Approvals"), paths::APPROVALS, "M12 3l8 3v6c0 4-3 7.5-8 9-5-1.5-8-5-8-9V6zM9 12l2 2 4-4"),
            link(t!("Audit log"), paths::AUDIT_LOG, "M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18M12 7v5l3 2"),
            link(t!("Developers"), paths::API_KEYS, "M8 7l-5 5 5 5M16 7l5 5-5 5M14 4l-4 16"),
            link(
                t!("Settings"),
                paths::SETTINGS,
                "M4 7h9M17 7h3M4 17h3M11 17h9M15 9a2 2 0 1 0 0-4 2 2 0 0 0 0 4M9 19a2 2 0 1 0 0-4 2 2 0 0 0 0 4",
            ),
        ],
    ),
];

/// The settings tabs. Those with an icon concern all of the user's workspaces, and form a separate group.
static SETTINGS: &[Link] = &[
    link(t!("Workspace"), paths::WORKSPACE_SETTINGS, ""),
    link(t!("Security"), paths::SECURITY, ""),
    link(t!("Billing"), paths::BILLING, ""),
    link(t!("Payment methods"), paths::PAYMENT_METHODS, ""),
    link(t!("Tax"), paths::TAX, ""),
    link(t!("Brand"), paths::BRAND, ""),
    link(t!("Setup file"), paths::SETUP, ""),
    link(t!("tab" | "Workspaces"), paths::WORKSPACES, "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z"),
    link(t!("tab" | "Archived"), paths::WORKSPACES_ARCHIVED, "M3 5h18v4H3zM5 9v10h14V9M10 13h4"),
];

static DEVELOPERS: &[Link] = &[
    link(t!("API keys"), paths::API_KEYS, ""),
    link(t!("Webhooks"), paths::WEBHOOKS, ""),
    link(t!("Events"), paths::EVENTS, ""),
];

static PAYMENTS: &[Link] = &[link(t!("Payments"), paths::PAYMENTS, ""), link(t!("Refunds"), paths::REFUNDS, "")];

static SUBSCRIPTIONS: &[Link] =
    &[link(t!("Subscriptions"), paths::SUBSCRIPTIONS, ""), link(t!("Plans"), paths::PLANS, "")];

/// Each set of tabs, with the label and path of the sidebar's link that leads to it.
static TAB_SETS: &[(Phrase, &str, &[Link])] = &[
    (t!("Payments"), paths::PAYMENTS, PAYMENTS),
    (t!("Subscriptions"), paths::SUBSCRIPTIONS, SUBSCRIPTIONS),
    (t!("Developers"), paths::API_KEYS, DEVELOPERS),
    (t!("Settings"), paths::SETTINGS, SETTINGS),
];

/// The tabs above a page.
pub struct Tabs {
    pub label: &'static Phrase,
    /// The path of the sidebar's link that leads to these tabs.
    pub section: &'static str,
    links: &'static [Link],
    /// The path of the tab that the page is under.
    pub current: &'static str,
}

impl Tabs {
    pub fn above(path: &str) -> Option<Self> {
        let path = match path {
            _ if path.starts_with(paths::TEMPLATES) => paths::BRAND,
            _ if path.ends_with("/restore") => paths::WORKSPACES_ARCHIVED,
            _ => path,
        };
        TAB_SETS.iter().find_map(|(label, section, links)| {
            let parents = links.iter().map(|tab| tab.path).filter(|tab| path.starts_with(tab));
            Some(Self { label, section, links, current: parents.max_by_key(|tab| tab.len())? })
        })
    }

    /// The tabs about the active workspace, and then any about all of the user's workspaces.
    pub fn groups(&self) -> impl Iterator<Item = &'static [Link]> {
        self.links.chunk_by(|one, next| one.icon.is_empty() == next.icon.is_empty())
    }
}

/// Pages that every workspace has, and that no list above links to.
const UNLISTED: &[&str] = &[
    paths::ACCOUNT,
    paths::ACTIVATION,
    paths::EXPORTS,
    paths::SEARCH,
    paths::TEMPLATES,
    paths::WORKSPACE_ARCHIVE,
    paths::TRANSFER,
];

/// The nearest page at or above `path` that is not about one object, and so exists in every workspace.
pub fn section_of(path: &str) -> &'static str {
    let path = paths::without_slug(path);
    let links = SECTIONS.iter().flat_map(|(_, links)| *links).chain(TAB_SETS.iter().flat_map(|(.., links)| *links));
    let pages = links.map(|link| link.path).chain(UNLISTED.iter().copied());
    pages
        .filter(|page| path.strip_prefix(page).is_some_and(|rest| rest.is_empty() || rest.starts_with(['/', '?', '.'])))
        .max_by_key(|page| page.len())
        .unwrap_or(paths::OVERVIEW)
}

/// The page that stands for `address` in another workspace or mode: its section, with its month and date filters.
pub fn after_switch(address: &str) -> String {
    let query = address.split_once('?').map_or("", |(_, query)| query);
    let kept = url::form_urlencoded::parse(query.as_bytes())
        .filter(|(name, value)| ["month", "from", "to"].contains(&&**name) && value.len() <= "2027-01-31".len());
    kept.take(3).fold(section_of(address).into(), |path: String, (name, value)| path.query(&name, value))
}
