use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

use super::catalogue::{self, split_at_byte};

/// Text that is translated when it is rendered. It is stored as JSON, where a bare string is a `Verbatim` phrase.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Phrase {
    /// Text that is the same in every language: a name, an id, or user input.
    Verbatim(String),
    Message(Message),
    /// A number or amount with English separators, which are localised when it is rendered.
    Figure {
        figure: String,
    },
    /// The items one after another, with `by` as the separator.
    Joined {
        items: Vec<Phrase>,
        by: Cow<'static, str>,
    },
    /// A phrase that is put in lower case after it is translated.
    Lowered {
        lowered: Box<Phrase>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Message {
    pub(super) id: Cow<'static, str>,
    /// The arguments, each with the name of its placeholder.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) parts: Vec<(Cow<'static, str>, Phrase)>,
}

/// An audit log message whose `{actor}` is not filled in yet.
#[derive(Clone)]
pub struct AuditMessage(pub Message);

/// A value that can be an argument of a message.
pub trait ToPhrase {
    fn to_phrase(&self) -> Phrase;
}

impl Phrase {
    pub fn verbatim(text: impl ToString) -> Self {
        Self::Verbatim(text.to_string())
    }

    pub fn joined(items: impl IntoIterator<Item = impl ToPhrase>, by: &'static str) -> Self {
        Self::Joined { items: items.into_iter().map(|item| item.to_phrase()).collect(), by: by.into() }
    }

    /// Joins the items with "and".
    pub fn joined_with_and(items: impl IntoIterator<Item = impl ToPhrase>) -> Self {
        let items = items.into_iter().map(|item| item.to_phrase());
        items.reduce(|first, second| t!("{first} and {second}", first, second)).unwrap_or_default()
    }

    /// Appends another sentence, if there is one.
    pub fn then(self, next: impl Into<Option<Self>>) -> Self {
        match next.into() {
            Some(next) => Self::Joined { items: vec![self, next], by: " ".into() },
            None => self,
        }
    }

    /// The phrase with `replacement` as the argument of each of those placeholders.
    pub fn with_parts_replaced(mut self, names: &[&str], replacement: &Self) -> Self {
        if let Self::Message(message) = &mut self {
            let parts = message.parts.iter_mut().filter(|(name, _)| names.contains(&name.as_ref()));
            parts.for_each(|(_, part)| *part = replacement.clone());
        }
        self
    }

    /// The phrase in lower case, for a label in the middle of a sentence.
    pub fn lowered(self) -> Self {
        Self::Lowered { lowered: Box::new(self) }
    }
}

impl Message {
    pub const fn new(id: &'static str) -> Self {
        Self { id: Cow::Borrowed(id), parts: Vec::new() }
    }

    /// A message with arguments, each paired with the name of its placeholder.
    pub fn with(id: &'static str, parts: &[(&'static str, &dyn ToPhrase)]) -> Self {
        Self { id: id.into(), parts: parts.iter().map(|(name, part)| ((*name).into(), part.to_phrase())).collect() }
    }

    /// A message whose English text comes from a library at run time, such as a currency's name.
    pub fn in_context(context: &str, text: &str) -> Self {
        Self { id: format!("{context}\u{4}{text}").into(), parts: Vec::new() }
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    /// Writes the message in the current language, calling `write_part` for the argument of each placeholder.
    pub(super) fn write(
        &self,
        out: &mut fmt::Formatter<'_>,
        write_part: fn(&Phrase, &mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        let mut rest = catalogue::pattern(&self.id, self.count());
        while let Some((before, (name, after))) =
            split_at_byte(rest, b'{').and_then(|(before, tail)| Some((before, split_at_byte(tail, b'}')?)))
        {
            out.write_str(before)?;
            let part = self.part(name);
            part.map_or(Ok(()), |part| write_part(part, out))?;
            // An argument such as "Acme Inc." already ends the sentence, so the second full stop is dropped.
            let ends_sentence = after == "." && part.is_some_and(|part| part.to_string().ends_with('.'));
            rest = if ends_sentence { "" } else { after };
        }
        out.write_str(rest)
    }

    fn part(&self, name: &str) -> Option<&Phrase> {
        self.parts.iter().find(|(part_name, _)| part_name == name).map(|(_, part)| part)
    }

    /// The `count` argument, which picks the plural form. It is 0 if there is none.
    fn count(&self) -> u64 {
        if let Some(Phrase::Verbatim(digits)) = self.part("count") { digits.parse().unwrap_or(0) } else { 0 }
    }
}

impl AuditMessage {
    /// Fills in the `{actor}` placeholder.
    pub fn by(mut self, actor: Phrase) -> Phrase {
        self.0.parts.push(("actor".into(), actor));
        Phrase::Message(self.0)
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Verbatim(text) => out.write_str(text),
            Self::Message(message) => message.write(out, Self::fmt),
            Self::Figure { figure } => figure.split_inclusive([',', '.']).try_for_each(|digits| {
                match (digits.strip_suffix(','), digits.strip_suffix('.')) {
                    (Some(digits), _) => write!(out, "{digits}{}", t!("between thousands" | ",")),
                    (_, Some(digits)) => write!(out, "{digits}{}", t!("before decimals" | ".")),
                    _ => out.write_str(digits),
                }
            }),
            Self::Joined { items, by } => items
                .iter()
                .enumerate()
                .try_for_each(|(index, item)| write!(out, "{}{item}", if index == 0 { "" } else { by })),
            Self::Lowered { lowered } => out.write_str(&lowered.to_string().to_lowercase()),
        }
    }
}

impl Default for Phrase {
    fn default() -> Self {
        Self::Verbatim(String::new())
    }
}

/// Parsers use a phrase as their error type.
impl std::error::Error for Phrase {}
