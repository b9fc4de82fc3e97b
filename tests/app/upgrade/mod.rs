//! Today's code on the installations that earlier releases made. Each `tests/formats/*/make.rs` tells what is in one.

mod access;
mod audit_messages;
mod erasure;
mod format_2;
mod format_3;
pub mod interface;
mod jobs;
mod ledger;
mod new_key;
mod replies;
mod rows;
mod stored_json;
mod surface;
mod team;

use std::fs;

use crate::support::huudis::Huudis;
use crate::support::providers::{Order, Providers};
use crate::support::*;

const DATABASES: [&str; 3] = [DIRECTORY, JAKARTA, SINGAPORE];

const FORMATS: [u8; 2] = [1, 2];

pub fn recorded(format: u8, file: &str) -> String {
    fs::read_to_string(format!("tests/formats/{format}/{file}")).unwrap()
}

/// As the release of that format left them.
pub fn released_databases(format: u8) -> Databases {
    let databases = Databases::create();
    let interface = interface::released(format);
    for name in DATABASES {
        let set = if name == DIRECTORY { "migration directory/" } else { "migration region/" };
        let folders = interface.0.keys().filter(|key| key.starts_with(set)).map(|key| &key["migration ".len()..]);
        let schema: String =
            folders.map(|folder| fs::read_to_string(format!("migrations/{folder}/up.sql")).unwrap()).collect();
        databases.execute(name, &format!("BEGIN; {schema} {} COMMIT;", recorded(format, &format!("{name}.sql"))));
    }
    databases
}

pub struct Upgraded {
    format: u8,
    pub app: App,
    pub record: Value,
    pub providers: Providers,
    huudis: Huudis,
}

impl Upgraded {
    pub fn start(format: u8) -> Self {
        Self::on(format, released_databases(format))
    }

    /// Format 1 as it is, and after a change of the secret key.
    pub fn both_ways() -> impl Iterator<Item = Self> {
        [|| Self::start(1), Self::with_new_key].into_iter().map(|start| start())
    }

    /// The sample of format 2 has had its key changed already.
    pub fn every_format() -> impl Iterator<Item = Self> {
        Self::both_ways().chain(std::iter::once_with(|| Self::start(2)))
    }

    fn on(format: u8, databases: Databases) -> Self {
        Self::keyed(format, databases, &[&format!("--secret-key={}", recorded(format, "sample.key").trim())])
    }

    fn keyed(format: u8, databases: Databases, keys: &[&str]) -> Self {
        let record: Value = serde_json::from_str(&recorded(format, "record.json")).unwrap();
        let base_url = format!("--base-url={}", record["base_url"].as_str().unwrap_or("http://pay.example.com"));
        let own = [&base_url, "--webhook-allow-private=true"];
        let mut providers = None;
        let huudis = Huudis::serving(|sign_in| {
            let start = |payments: &[&str]| {
                App::on(databases, &[keys, &own, sign_in, payments].concat(), record["now"].as_str().unwrap())
            };
            providers.insert(Providers::serving(start)).app.clone()
        });
        let upgraded = Self { format, app: huudis.app.clone(), providers: providers.unwrap(), huudis, record };
        upgraded.teach_provider();
        upgraded
    }

    fn teach_provider(&self) {
        for (id, order) in self.record["orders"].as_object().unwrap() {
            let text = |name: &str| order[name].as_str().unwrap().to_owned();
            let amount = order["amount"].as_f64().unwrap();
            let refunds = order["refunds"].as_array().unwrap().clone();
            let provider = text("provider").leak();
            let state = text("state").leak();
            let order = Order {
                provider,
                key: text("key"),
                amount,
                currency: text("currency"),
                state,
                refunds,
                is_session: order["is_session"] == true,
                ..Order::default()
            };
            self.providers.state().orders.insert(id.clone(), order);
        }
    }

    /// Their browser, with the session that the release gave it.
    pub fn person(&self, name: &str) -> Browser {
        let browser = Browser::new(&self.app, &format!("{name}@example.com"));
        browser.set_cookie("plugipay_session", self.record["sessions"][&browser.email].as_str().unwrap());
        browser
    }

    pub fn key(&self, name: &str) -> Key {
        let [key_id, secret] = [0, 1].map(|part| self.record["keys"][name][part].as_str().unwrap().to_owned());
        Key { client: self.app.visitor(), key_id, secret }
    }

    pub fn link(&self, name: &str) -> String {
        self.record["links"][name].as_str().unwrap().into()
    }
}

/// Format 1's payments with a pending refund: a key that reads each, its id, and the refund's amount.
pub const RECOUNTED: [(&str, &str, i64); 2] =
    [("acme live", "pay_01M6FNJVCTRG8VP8R7YQMN78M9", 100_000), ("lion live", "pay_01M45021JAANKT8C332JDNQ4BF", 40_000)];

/// Whether the upgrade corrects this field of this object, because format 1 counted the payment's pending refund as
/// made. `ledger.rs` checks the corrected values.
pub fn is_recounted(object: &Value, field: &str) -> bool {
    RECOUNTED.iter().any(|(_, id, _)| object["id"] == *id)
        && ["status", "refunded", "amountRefunded", "net"].contains(&field)
}
