//! Today's code on the installation that the first release made. `tests/formats/1/make.rs` tells what is in it.

mod access;
mod books;
pub mod interface;
mod jobs;
mod new_key;
mod replies;
mod rows;
mod surface;
mod team;

use std::fs;

use crate::support::{
    huudis::Huudis,
    providers::{Order, Providers},
    *,
};

const DATABASES: [&str; 3] = [DIRECTORY, JAKARTA, SINGAPORE];

fn recorded(file: &str) -> String {
    fs::read_to_string(format!("tests/formats/1/{file}")).unwrap()
}

/// As the release left them.
fn released_databases() -> Databases {
    let (databases, interface) = (Databases::create(), interface::released());
    for name in DATABASES {
        let set = if name == DIRECTORY { "migration directory/" } else { "migration region/" };
        let folders = interface.0.keys().filter(|key| key.starts_with(set)).map(|key| &key["migration ".len()..]);
        let schema: String =
            folders.map(|folder| fs::read_to_string(format!("migrations/{folder}/up.sql")).unwrap()).collect();
        databases.execute(name, &format!("BEGIN; {schema} {} COMMIT;", recorded(&format!("{name}.sql"))));
    }
    databases
}

pub struct Upgraded {
    pub app: App,
    pub record: Value,
    pub providers: Providers,
    huudis: Huudis,
}

impl Upgraded {
    pub fn start() -> Self {
        Self::on(released_databases())
    }

    /// As it is, and after a change of the secret key.
    pub fn both_ways() -> impl Iterator<Item = Self> {
        [Self::start, Self::with_new_key].into_iter().map(|start| start())
    }

    fn on(databases: Databases) -> Self {
        Self::keyed(databases, &[&format!("--secret-key={}", recorded("sample.key").trim())])
    }

    fn keyed(databases: Databases, keys: &[&str]) -> Self {
        let record: Value = serde_json::from_str(&recorded("record.json")).unwrap();

        let own = ["--base-url=http://pay.example.com", "--webhook-allow-private=true"];
        let mut providers = None;
        let huudis = Huudis::serving(|sign_in| {
            let start = |payments: &[&str]| {
                App::on(databases, &[keys, &own, sign_in, payments].concat(), record["now"].as_str().unwrap())
            };
            providers.insert(Providers::serving(start)).app.clone()
        });
        let upgraded = Self { app: huudis.app.clone(), providers: providers.unwrap(), huudis, record };
        upgraded.teach_provider();
        upgraded
    }

    fn teach_provider(&self) {
        for (id, order) in self.record["orders"].as_object().unwrap() {
            let text = |name: &str| order[name].as_str().unwrap().to_owned();
            let (amount, refunds) = (order["amount"].as_f64().unwrap(), order["refunds"].as_array().unwrap().clone());
            let (provider, state) = (text("provider").leak(), text("state").leak());
            let order = Order {
                provider,
                key: text("key"),
                amount,
                currency: text("currency"),
                state,
                refunds,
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
