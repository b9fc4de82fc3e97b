use askama::{Template, filters::HtmlSafe};

use super::Form;
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::text::Choice;
use crate::web::http::fields::Fields;

#[derive(PartialEq)]
pub enum Control<'a> {
    Input(&'a str),
    Textarea,
    Select,
    Checkbox,
}

/// A labelled form control, with its hint and its error.
#[derive(Template)]
#[template(path = "components/field.jinja")]
pub struct Field<'a> {
    form: &'a Form<'a>,
    input: Option<&'a Fields>,
    control: Control<'a>,
    name: &'a str,
    label: Phrase,
    initial: String,
    hint: Option<Phrase>,
    options: Vec<(String, Phrase)>,
    attributes: Vec<(&'a str, String)>,
    is_optional: bool,
    is_unmarked: bool,
    is_tracked: bool,
}

impl<'a> Field<'a> {
    pub(super) fn new(form: &'a Form<'a>, control: Control<'a>, name: &'a str, label: Phrase) -> Self {
        let initial = String::new();
        let options = Vec::new();
        let attributes = Vec::new();
        Self {
            form,
            input: form.input,
            control,
            name,
            label,
            initial,
            hint: None,
            options,
            attributes,
            is_optional: false,
            is_unmarked: false,
            is_tracked: false,
        }
    }

    /// Sets the initial value.
    pub fn value(self, initial: impl ToString) -> Self {
        Self { initial: initial.to_string(), ..self }
    }

    /// An optional field, with its value if it has one.
    pub fn maybe(self, initial: &Option<impl ToString>) -> Self {
        Self { initial: initial.as_ref().map(ToString::to_string).unwrap_or_default(), ..self.optional() }
    }

    /// Also submits the initial value, for [`crate::web::http::fields::Fields::edited`].
    pub fn tracked(self) -> Self {
        Self { is_tracked: true, ..self }
    }

    /// Ignores the submitted value and selects the first option, for a list that has changed since the form was
    /// submitted.
    pub fn ignoring_input(self) -> Self {
        Self { input: None, ..self }
    }

    pub fn hint(self, hint: Phrase) -> Self {
        Self { hint: Some(hint), ..self }
    }

    pub fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    pub fn optional_if(self, is_optional: bool) -> Self {
        Self { is_optional, ..self }
    }

    /// Makes the field optional without labelling it so, as in a row of line items.
    pub fn unmarked(self) -> Self {
        Self { is_unmarked: true, ..self }
    }

    pub fn attribute(mut self, name: &'a str, value: impl ToString) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    pub fn autocomplete(self, token: &str) -> Self {
        self.attribute("autocomplete", token)
    }

    pub fn option(mut self, value: impl ToString, label: Phrase) -> Self {
        self.options.push((value.to_string(), label));
        self
    }

    pub fn choices<T: Choice>(self, choices: &[T]) -> Self {
        choices.iter().fold(self, |field, choice| field.option(choice, choice.label()))
    }

    pub fn options(mut self, options: &[(String, impl ToPhrase)]) -> Self {
        self.options.extend(options.iter().map(|(value, label)| (value.clone(), label.to_phrase())));
        self
    }

    /// The element's id. It includes the form's action, since two forms on a page may have a field of the same name.
    fn id(&self) -> String {
        format!("{}-{}", self.form.action.rsplit('/').next().unwrap_or_default(), self.name)
    }

    fn shown(&self) -> &str {
        match (self.input, &self.control) {
            (_, Control::Input("password" | "file")) => "",
            (Some(input), Control::Checkbox) => input.get(self.name),
            (input, _) => input.and_then(|input| input.find(self.name)).unwrap_or(&self.initial),
        }
    }

    fn first_shown(&self) -> &str {
        self.form.input.and_then(|input| input.find(&format!("_was_{}", self.name))).unwrap_or(&self.initial)
    }

    /// Whether the value is missing from the options. It is then added, so that saving cannot change it unnoticed.
    fn is_unlisted(&self) -> bool {
        !self.shown().is_empty() && self.options.iter().all(|(value, _)| value != self.shown())
    }

    fn is_required(&self) -> bool {
        !self.is_optional && !self.is_unmarked && !self.form.action.is_empty() && self.control != Control::Checkbox
    }
}

impl HtmlSafe for Field<'_> {}
