use std::sync::LazyLock;

use scraper::{ElementRef, Html, Selector};
use ureq::http::HeaderMap;

pub struct Page {
    /// The address as `/dashboard/…`, without the workspace and mode that it names.
    pub path: String,
    /// The address as it was requested.
    pub address: String,
    pub status: u16,
    pub headers: HeaderMap,
    /// Of a ZIP, the text of all its files.
    pub body: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone)]
pub struct Form {
    pub action: String,
    pub fields: Vec<(String, String)>,
}

/// An address as `/dashboard/…`, without the workspace and mode that it names. `every_route/addresses.rs` checks those.
pub fn unnamed(address: &str) -> String {
    static NAMED: LazyLock<regex_lite::Regex> =
        LazyLock::new(|| regex_lite::Regex::new(r"^/w/[^/?#]+(.*?)(?:[?&]mode=(?:test|live))?(#.*)?$").unwrap());
    NAMED.replace(address, "/dashboard$1$2").into()
}

fn text_of(element: ElementRef) -> String {
    // A reader sees a term apart from its description, though no space stands between them.
    let pieces = element.descendants().map(|node| match node.value() {
        scraper::Node::Text(text) => &**text,
        scraper::Node::Element(tag) if tag.name() == "dd" => " ",
        _ => "",
    });
    pieces.collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Page {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// Where it redirects to, as [`unnamed`] gives it.
    pub fn destination(&self) -> String {
        unnamed(self.header("location"))
    }

    /// The addresses of the links that match, as [`unnamed`] gives them.
    pub fn links(&self, selector: &str) -> Vec<String> {
        self.attributes(selector, "href").iter().map(|address| unnamed(address)).collect()
    }

    fn select<T>(&self, selector: &str, read: impl Fn(ElementRef) -> T) -> Vec<T> {
        Html::parse_document(&self.body).select(&Selector::parse(selector).unwrap()).map(read).collect()
    }

    pub fn texts(&self, selector: &str) -> Vec<String> {
        self.select(selector, text_of)
    }

    pub fn attributes(&self, selector: &str, name: &str) -> Vec<String> {
        self.select(selector, |element| element.attr(name).unwrap_or_default().into())
    }

    /// The text of the page's content, without its frame.
    pub fn text(&self) -> String {
        self.texts("main").pop().unwrap_or_else(|| self.body.clone())
    }

    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}: {:.700} {}", self.path, self.text(), self.header("location"));
        self
    }

    #[track_caller]
    pub fn at(self, path: &str) -> Self {
        assert_eq!(self.path, path);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text().contains(words), "{} does not say {words:?}: {:.1500}", self.path, self.text());
        self
    }

    /// Expects a refusal with that error code, which a page carries for programs and does not show.
    #[track_caller]
    pub fn has_code(self, code: &str) -> Self {
        assert_eq!(
            self.attributes("[data-code]", "data-code").first().map(String::as_str),
            Some(code),
            "{}",
            self.path
        );
        self.omits(code)
    }

    #[track_caller]
    pub fn omits(self, words: &str) -> Self {
        assert!(!self.text().contains(words), "{} says {words:?}", self.path);
        self
    }

    /// Expects a message with these words beside the field.
    #[track_caller]
    pub fn flags(self, field: &str, words: &str) -> Self {
        let beside = self.texts(&format!(".field:has([name='{field}'][aria-invalid]) .problem")).concat();
        assert!(!beside.is_empty() && beside.contains(words), "beside {field}: {beside:?}; page: {:.700}", self.text());
        self
    }

    /// The last part of its path, which on an object's page is the object's id.
    pub fn id(&self) -> String {
        self.path.rsplit('/').next().unwrap().into()
    }

    pub fn offers(&self, action: &str) -> bool {
        self.forms().iter().any(|form| form.action == action)
    }

    /// The form as a browser would send it untouched.
    #[track_caller]
    pub fn form(&self, action: &str) -> Form {
        let form = self.forms().into_iter().find(|form| form.action == action);
        form.unwrap_or_else(|| panic!("no form for {action} on {} ({}): {:.700}", self.path, self.status, self.text()))
    }

    pub fn forms(&self) -> Vec<Form> {
        let [controls, options] =
            ["input[name], select, textarea", "option"].map(|selector| Selector::parse(selector).unwrap());
        let value_of = |control: ElementRef| match control.value().name() {
            "textarea" => Some(control.text().collect()),
            "select" => {
                let chosen = control
                    .select(&options)
                    .find(|option| option.attr("selected").is_some())
                    .or(control.select(&options).next())?;
                Some(chosen.attr("value").map_or_else(|| text_of(chosen), Into::into))
            }
            _ if matches!(control.attr("type"), Some("checkbox" | "radio")) && control.attr("checked").is_none() => {
                None
            }
            _ => Some(control.attr("value").unwrap_or_default().into()),
        };
        self.select("form[method=post]", |form| Form {
            action: form.attr("action").unwrap().into(),
            fields: form
                .select(&controls)
                .filter_map(|control| Some((control.attr("name")?.into(), value_of(control)?)))
                .collect(),
        })
    }
}

impl Form {
    /// Replaces the fields of those names. A name may be given more than once.
    pub fn with(mut self, fields: &[(&str, &str)]) -> Self {
        self.fields.retain(|(name, _)| fields.iter().all(|(replaced, _)| replaced != name));
        self.fields.extend(fields.iter().map(|(name, value)| (name.to_string(), value.to_string())));
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.fields.retain(|(own, _)| own != name);
        self
    }

    pub fn get(&self, name: &str) -> &str {
        self.fields.iter().find(|(own, _)| own == name).map_or("", |(_, value)| value)
    }

    pub fn encode(&self) -> String {
        url::form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.fields).finish()
    }
}
