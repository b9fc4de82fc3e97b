use std::sync::Arc;

use askama::Template;
use askama::filters::HtmlSafe;

use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::text::Choice;
use crate::web::fields::{FieldKind, FieldSpec, Fields};

#[derive(PartialEq)]
pub enum Element<'a> {
    /// An `<input>` of that type.
    Input(&'a str),
    Textarea,
    Select,
    Checkbox,
}

/// A labelled form control, with its hint and its error.
#[derive(Template)]
#[template(path = "components/field.jinja")]
pub struct Control<'a> {
    element: Element<'a>,
    field: FieldSpec,
    /// The action of the form. Blank for a filter.
    action: &'a str,
    /// The form's values, which take precedence over `initial`.
    values: Option<&'a Fields>,
    initial: String,
    problem: Option<&'a Phrase>,
    hint: Option<Phrase>,
    options: Vec<(String, Phrase)>,
    /// More options, as HTML that was rendered before.
    rendered_options: Option<Arc<str>>,
    attributes: Vec<(&'a str, String)>,
    is_optional: bool,
    is_unmarked: bool,
    is_file_kept: bool,
}

impl<'a> Control<'a> {
    pub(super) fn new(
        element: Element<'a>,
        field: FieldSpec,
        action: &'a str,
        values: Option<&'a Fields>,
        problem: Option<&'a Phrase>,
    ) -> Self {
        Self {
            element,
            field,
            action,
            values,
            problem,
            initial: String::new(),
            hint: None,
            options: Vec::new(),
            rendered_options: None,
            attributes: Vec::new(),
            is_optional: false,
            is_unmarked: false,
            is_file_kept: false,
        }
    }

    /// Sets the initial value.
    pub fn value(self, initial: impl ToString) -> Self {
        Self { initial: initial.to_string(), ..self }
    }

    /// Sets the initial state of a checkbox.
    pub fn checked_if(self, is_checked: bool) -> Self {
        self.value(if is_checked { "on" } else { "" })
    }

    /// Replaces the label that the form's type gives.
    pub fn label(mut self, label: Phrase) -> Self {
        self.field.label = label;
        self
    }

    /// Shows the initial value whatever was submitted, as for a list that has changed since.
    pub fn ignoring_input(self) -> Self {
        Self { values: None, ..self }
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

    /// Says whether the page has kept the file of a refused form.
    pub fn file_kept_if(self, is_file_kept: bool) -> Self {
        Self { is_file_kept, ..self }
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
        choices.iter().fold(self, |select, choice| select.option(choice, choice.label()))
    }

    pub fn options(mut self, options: &[(String, impl ToPhrase)]) -> Self {
        self.options.extend(options.iter().map(|(value, label)| (value.clone(), label.to_phrase())));
        self
    }

    pub(super) fn rendered(self, options: Arc<str>) -> Self {
        Self { rendered_options: Some(options), ..self }
    }

    /// The element's id. It includes the form's action, since two forms on a page may have a field of the same name.
    fn id(&self) -> String {
        format!("{}-{}", self.action.rsplit('/').next().unwrap_or_default(), self.field.name)
    }

    fn shown(&self) -> &str {
        match (self.values, &self.element) {
            (None, _) => &self.initial,
            (_, Element::Input("file")) => "",
            _ if matches!(self.field.kind, FieldKind::Secret) => "",
            (Some(values), Element::Checkbox) => values.get(&self.field.name),
            (Some(values), _) => values.find(&self.field.name).unwrap_or(&self.initial),
        }
    }

    /// Whether the value is missing from the options. It is then added, so that saving cannot change it unnoticed.
    fn is_unlisted(&self) -> bool {
        !self.shown().is_empty()
            && self.options.iter().all(|(value, _)| value != self.shown())
            && self.rendered_options()[1].is_empty()
    }

    /// The rendered options in three pieces. The middle one is the attribute that selects the shown value, if it is among them.
    fn rendered_options(&self) -> [&str; 3] {
        let Some(html) = &self.rendered_options else { return [""; 3] };
        let attribute = format!(" value=\"{}\"", self.shown());
        html.find(&attribute).map_or([html, "", ""], |at| [&html[..at], " selected", &html[at..]])
    }

    /// The name of a file that came with a refused form, and has to be chosen again.
    fn lost_file(&self) -> Option<&str> {
        let name = self.values?.get(&self.field.name);
        (self.element == Element::Input("file") && !self.is_file_kept && !name.is_empty()).then_some(name)
    }

    fn is_required(&self) -> bool {
        !self.is_optional && !self.is_unmarked && !self.action.is_empty() && self.element != Element::Checkbox
    }
}

impl HtmlSafe for Control<'_> {}
