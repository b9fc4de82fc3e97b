/// A translatable [`super::Phrase`].
///
/// ```text
/// t!("{name} is no longer a member.", name = person.name)
/// t!("The invitation to {email} is revoked.", email)
/// t!("{count} member" / "{count} members", count)
/// t!("verb" | "Refund")
/// ```
///
/// The text before a `|` is the gettext context. It separates two meanings of the same English, and only translators
/// see it.
macro_rules! t {
    ($($message:tt)+) => {
        $crate::types::i18n::Phrase::Message(message!([] $($message)+))
    };
}

/// Like [`t`], for use in a template. The message may contain HTML tags, and its arguments are escaped.
macro_rules! say {
    ($text:literal) => {
        askama::filters::Safe($crate::types::i18n::translate_static($text))
    };
    ($($message:tt)+) => {
        $crate::types::i18n::Markup(message!([] $($message)+))
    };
}

/// Like [`t`], for an audit log message. Its `{actor}` placeholder is filled in when the entry is written.
macro_rules! audit_msg {
    ($($message:tt)+) => {
        $crate::types::i18n::AuditMessage(message!([actor] $($message)+))
    };
}

/// Like `format!`, for a message that only API clients or the operator see. It is never translated.
macro_rules! english {
    ($($format:tt)+) => {
        $crate::types::i18n::Phrase::Verbatim(std::fmt::format(format_args!($($format)+)))
    };
}

/// Builds a `Message`. Its id is gettext's: the context, a U+0004, the singular, a NUL and the plural. The leading
/// `[…]` names a placeholder that is filled in later, such as `actor`.
macro_rules! message {
    ([$($deferred:ident)?] $context:literal | $text:literal $($parts:tt)*) => {
        message!([$($deferred)?] concat!($context, "\u{4}", $text) $($parts)*)
    };
    ([$($deferred:ident)?] $one:literal / $many:literal $($parts:tt)*) => {
        message!([$($deferred)?] concat!($one, "\0", $many) $($parts)*)
    };
    ([] $id:expr $(,)?) => {
        $crate::types::i18n::Message::new($id)
    };
    ([$($deferred:ident)?] $id:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        // `format_args!` makes a missing or unused argument a compile error.
        if false {
            let _ = format_args!(concat!($id), $($deferred = "",)? $($name = ""),*);
        }
        $crate::types::i18n::Message::with($id, &[$((stringify!($name), &message!(@value $name $($value)?))),*])
    }};
    (@value $name:ident) => {
        $name
    };
    (@value $name:ident $value:expr) => {
        $value
    };
}
