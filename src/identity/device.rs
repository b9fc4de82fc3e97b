use super::sign_ins::SignIn;
use crate::types::i18n::Phrase;

impl SignIn {
    /// A description such as "Firefox on Android". A user agent also names related browsers, so the order of checks
    /// matters.
    pub fn device(&self) -> Phrase {
        // Each pair is a substring of the user agent, and the name to show for it.
        let first_match = |patterns: &[(&str, &'static str)]| {
            patterns.iter().find(|(pattern, _)| self.user_agent.contains(pattern)).map(|(_, name)| *name)
        };
        let browser = first_match(&[
            ("Edg", "Edge"),
            ("OPR", "Opera"),
            ("Firefox", "Firefox"),
            ("Chrome", "Chrome"),
            ("CriOS", "Chrome"),
            ("Safari", "Safari"),
        ]);
        let system = first_match(&[
            ("Android", "Android"),
            ("iPhone", "iPhone"),
            ("iPad", "iPad"),
            ("Windows", "Windows"),
            ("Mac OS", "macOS"),
            ("Linux", "Linux"),
        ]);
        let browser = browser.map_or(t!("An unknown browser"), Phrase::verbatim);
        system.map_or(browser.clone(), |system| t!("{browser} on {system}", browser, system))
    }
}
