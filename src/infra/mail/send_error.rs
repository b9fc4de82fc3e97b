//! Sorts SMTP errors into permanent and temporary ones. Most 5xx replies concern our own account, and stop once the
//! operator fixes a setting or a quota resets, so they count as temporary.

use std::fmt::Display;

use lettre::transport::smtp;

pub enum SendError {
    /// Retrying cannot help.
    Permanent(String),
    Temporary(String),
}

impl SendError {
    pub(super) fn temporary(cause: impl Display) -> Self {
        Self::Temporary(cause.to_string())
    }

    pub(super) fn from_rcpt_reply(reply: &smtp::Error) -> Self {
        // These codes say that the recipient's address is malformed or has no mailbox there.
        Self::classify(reply, [501, 550, 551, 553, 556].contains(&reply.status().map_or(0, u16::from)))
    }

    pub(super) fn from_data_reply(reply: &smtp::Error) -> Self {
        Self::classify(reply, false)
    }

    /// Classifies a reply. The enhanced status code of RFC 3463 decides, where there is one.
    fn classify(reply: &smtp::Error, is_bad_recipient_code: bool) -> Self {
        let text = reply.to_string();
        let lowercase_text = text.to_lowercase();
        // The subject and detail of a code such as `5.1.1`.
        let enhanced_code =
            lowercase_text.split([' ', '#', '(', ')']).find_map(|word| word.strip_prefix("5.")?.split_once('.'));
        let is_undeliverable = match enhanced_code {
            // A bad address, a closed mailbox, a message that is too big or malformed. Other codes under 5.1 are about
            // the sender, such as 5.1.90, which is Microsoft 365's daily quota.
            Some(("1", "1" | "2" | "3" | "4" | "6" | "10") | ("6", _) | ("2", "1" | "3") | ("3", "4")) => true,
            Some(("0" | "1", "0")) | None => is_bad_recipient_code && !blames_our_account(&lowercase_text),
            Some(_) => false,
        };
        // Postfix reports errors about the HELO name and the sender only in its reply to RCPT.
        let phrases = [
            "sender address",
            "sender verify",
            "helo command",
            "relaying",
            "relay access",
            "relay not",
            "over quota",
            "quota exceeded",
        ];
        let is_about_our_account = phrases.iter().any(|phrase| lowercase_text.contains(phrase));
        if reply.is_permanent() && is_undeliverable && !is_about_our_account {
            Self::Permanent(text)
        } else {
            Self::Temporary(text)
        }
    }
}

/// Exim gives a plain 550 at RCPT when it wants a password, or when the sending account is suspended or over a limit.
fn blames_our_account(reply: &str) -> bool {
    let stems =
        ["auth", "suspend", "outgoing", "limit", "quota", "exceed", "blocked", "blacklist", "blocklist", "spam"];
    reply.split(' ').filter(|word| !word.contains('@')).any(|word| stems.iter().any(|stem| word.contains(stem)))
}
