//! The options of the currency and timezone menus. There are hundreds, so each menu is rendered once and kept.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use askama::Template;
use parking_lot::Mutex;

use crate::types::i18n::{Language, Phrase, ToPhrase};
use crate::types::values::{Currency, Region, Zone};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LongMenu {
    Currencies,
    Timezones,
}

#[derive(Template)]
#[template(path = "components/options.jinja")]
struct Options {
    options: Vec<(String, Phrase)>,
    /// How many options stand above a dividing line.
    leading: usize,
}

type Key = (LongMenu, Region, Language);

impl LongMenu {
    /// The `<option>` elements in the current language, with those of `region` first and none selected.
    pub fn html(self, region: Region) -> Arc<str> {
        static RENDERED: LazyLock<Mutex<HashMap<Key, Arc<str>>>> = LazyLock::new(Mutex::default);
        let render = || self.options(region).to_string().into();
        Arc::clone(RENDERED.lock().entry((self, region, Language::current())).or_insert_with(render))
    }

    fn options(self, region: Region) -> Options {
        match self {
            Self::Currencies => {
                let label = |currency: Currency| Phrase::joined([currency.to_phrase(), currency.name()], " · ");
                Options::led_by(&region.common_currencies(), Currency::current().iter().copied(), label)
            }
            Self::Timezones => Options::led_by(region.timezones(), Zone::all(), |zone| zone.to_phrase()),
        }
    }
}

impl Options {
    fn led_by<T: Copy + PartialEq + ToString>(
        leading: &[T],
        all: impl Iterator<Item = T>,
        label: fn(T) -> Phrase,
    ) -> Self {
        let ordered = leading.iter().copied().chain(all.filter(|value| !leading.contains(value)));
        Self { options: ordered.map(|value| (value.to_string(), label(value))).collect(), leading: leading.len() }
    }
}
