/// A [`super::Phrase`] from the catalogue.
///
/// ```text
/// t!("{name} is no longer a member.", name = person.name)
/// t!("The invitation to {email} is revoked.", email)
/// t!("{count} member" / "{count} members", count)
/// t!("verb" | "Refund")
/// ```
///
/// The words before a bar tell apart two meanings of the same English, and are shown to translators alone.
macro_rules! t {
    ($($message:tt)+) => {
        $crate::types::i18n::Phrase::Message(message!([] $($message)+))
    };
}

/// Like [`t`], for text that stands in a template. It may have tags in it, and its parts are escaped.
macro_rules! say {
    ($text:literal) => {
        askama::filters::Safe($crate::types::i18n::wording($text))
    };
    ($($message:tt)+) => {
        $crate::types::i18n::Markup(message!([] $($message)+))
    };
}

/// Like [`t`], for a sentence whose `{actor}` is filled in later.
macro_rules! audit_msg {
    ($($message:tt)+) => {
        $crate::types::i18n::AuditMessage(message!([actor] $($message)+))
    };
}

/// Like `format!`, for what only a program or the operator is told. It is never translated.
macro_rules! english {
    ($($format:tt)+) => {
        $crate::types::i18n::Phrase::Verbatim(std::fmt::format(format_args!($($format)+)))
    };
}

/// The id is the one that gettext makes: the context, a U+0004, the singular, a NUL and the plural.
macro_rules! message {
    ([$($open:ident)?] $context:literal | $text:literal $($parts:tt)*) => {
        message!([$($open)?] concat!($context, "\u{4}", $text) $($parts)*)
    };
    ([$($open:ident)?] $one:literal / $many:literal $($parts:tt)*) => {
        message!([$($open)?] concat!($one, "\0", $many) $($parts)*)
    };
    ([] $id:expr $(,)?) => {
        $crate::types::i18n::Message::new($id)
    };
    ([$($open:ident)?] $id:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        // So that a part which is missing, or has no place, does not compile.
        if false {
            let _ = format_args!(concat!($id), $($open = "",)? $($name = ""),*);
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
