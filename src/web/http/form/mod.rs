//! Form builders for templates. A refused form is rendered with its input and errors automatically.

mod field;

use std::{fmt, fmt::Display};

use askama::{Template, filters::HtmlSafe};
use field::{Control, Field};

use super::fields::Fields;
use super::request::Request;
use crate::identity::MIN_PASSWORD_LENGTH;
use crate::types::error::Error;
use crate::types::i18n::{Language, Phrase, ToPhrase};
use crate::types::values::text::Choice;
use crate::types::values::{Currency, Mode, UserId, WorkspaceId, Zone};

/// The user, workspace and mode that a form was rendered for.
#[derive(Clone, Copy, Default)]
pub struct FormContext {
    pub person: Option<UserId>,
    pub place: Option<(WorkspaceId, Mode)>,
}

/// A form in a template. Displaying it renders its hidden fields.
pub struct Form<'a> {
    request: &'a Request,
    pub action: String,
    drawn_for: FormContext,
    /// The submitted input, if this is the form that was submitted.
    input: Option<&'a Fields>,
}

#[derive(Template)]
#[template(path = "components/button.jinja")]
pub struct Button<'a> {
    form: Form<'a>,
    label: Phrase,
    class: &'a str,
    question: Option<Phrase>,
    is_asked_by_script: bool,
}

impl<'a> Form<'a> {
    pub fn post(request: &'a Request, action: String, drawn_for: FormContext) -> Self {
        let input = request.input_for(&action);
        Self { request, action, drawn_for, input }
    }

    pub fn filters(request: &'a Request) -> Self {
        Self { request, action: String::new(), drawn_for: FormContext::default(), input: Some(&request.query) }
    }

    /// The whole form as one button.
    pub fn button(self, label: Phrase, class: &'a str) -> Button<'a> {
        Button { form: self, label, class, question: None, is_asked_by_script: false }
    }

    /// Whether the form has submitted input, or a draft kept during reauthentication.
    pub fn has_input(&self) -> bool {
        self.input.is_some()
    }

    pub fn problem(&self, name: &str) -> Option<&'a Phrase> {
        let Some(Error::Invalid(problems)) = self.input.and(self.request.refusal()) else { return None };
        problems.iter().find(|problem| problem.field == name).map(|problem| &problem.message)
    }

    pub fn text(&self, name: &'a str, label: Phrase) -> Field<'_> {
        self.input("text", name, label)
    }

    /// An `<input>` of that type.
    pub fn input(&self, kind: &'a str, name: &'a str, label: Phrase) -> Field<'_> {
        Field::new(self, Control::Input(kind), name, label)
    }

    pub fn new_password(&self, label: Phrase) -> Field<'_> {
        let hint = t!("At least {least} characters. A few words work well.", least = MIN_PASSWORD_LENGTH);
        self.input("password", "password", label).hint(hint).autocomplete("new-password")
    }

    pub fn amount(&self, name: &'a str, label: Phrase) -> Field<'_> {
        self.text(name, label).attribute("inputmode", "decimal").autocomplete("off")
    }

    /// Whether a list field such as `lines.2.quantity` has input in row `first` or later.
    pub fn has_rows_from(&self, list: &str, first: usize) -> bool {
        let row_of = |name: &str| name.strip_prefix(list)?.split('.').nth(1)?.parse::<usize>().ok();
        let mut sent = self.input.into_iter().flat_map(|input| &input.0);
        sent.any(|(name, value)| !value.is_empty() && row_of(name).is_some_and(|row| row >= first))
    }

    pub fn textarea(&self, name: &'a str, label: Phrase) -> Field<'_> {
        Field::new(self, Control::Textarea, name, label)
    }

    pub fn checkbox(&self, name: &'a str, label: Phrase) -> Field<'_> {
        Field::new(self, Control::Checkbox, name, label)
    }

    pub fn select(&self, name: &'a str, label: Phrase) -> Field<'_> {
        Field::new(self, Control::Select, name, label)
    }

    pub fn choice<T: Choice>(&self, name: &'a str, label: Phrase, choices: &[T]) -> Field<'_> {
        self.select(name, label).choices(choices)
    }

    pub fn currency(&self, name: &'a str, label: Phrase) -> Field<'_> {
        Currency::current().iter().fold(self.select(name, label), |field, each| {
            field.option(each, Phrase::joined([each.to_phrase(), each.name()], " · "))
        })
    }

    pub fn language(&self, label: Phrase) -> Field<'_> {
        Language::ALL
            .iter()
            .fold(self.select("language", label), |field, each| field.option(each, Phrase::verbatim(each.name())))
    }

    pub fn timezone(&self) -> Field<'_> {
        Zone::all().fold(self.select("timezone", t!("Timezone")), |field, zone| field.option(zone, zone.to_phrase()))
    }
}

impl Button<'_> {
    /// Asks for confirmation first: in a dialog, or with a checkbox when scripts are off.
    pub fn ask(self, question: Phrase) -> Self {
        Self { is_asked_by_script: true, ..self.guard(question) }
    }

    /// Asks for confirmation with a checkbox only, for a routine action that a dialog would slow down.
    pub fn guard(self, question: Phrase) -> Self {
        Self { question: Some(question), ..self }
    }
}

impl Display for Form<'_> {
    /// The values are our own tokens and ids, so they need no escaping.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut hidden = |name: &str, value: &str| {
            ["<input type=\"hidden\" name=\"", name, "\" value=\"", value, "\">"]
                .iter()
                .try_for_each(|part| out.write_str(part))
        };
        hidden("_csrf", &self.request.jar.borrow_mut().csrf_for(self.drawn_for.person))?;
        if let Some((workspace, mode)) = self.drawn_for.place {
            hidden("_workspace", workspace.as_str())?;
            hidden("_mode", mode.as_str())?;
        }
        hidden("_once", self.request.once_for_forms())
    }
}

impl HtmlSafe for Form<'_> {}
impl HtmlSafe for Button<'_> {}
