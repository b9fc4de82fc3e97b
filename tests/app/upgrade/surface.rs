//! Everything that a program can depend on, as named sets. A trailing `!` marks a required name.

use std::collections::{BTreeMap, BTreeSet};

use scraper::{Html, Selector};
use sha2::{Digest, Sha256};

use crate::every_route::served_routes;
use crate::support::*;

#[derive(Default)]
pub struct Surface(pub BTreeMap<String, BTreeSet<String>>);

impl Surface {
    /// `crawls` are browsers, each with the pages to start from.
    pub fn of(app: &App, crawls: &[(&Browser, Vec<String>)]) -> Self {
        let mut surface = Self::default();
        // A middleware routes these two as `/dashboard/…`, which `every_route/addresses.rs` checks for every page.
        let named = ["GET /w/{slug}", "GET /w/{slug}/{page:.*}"].map(String::from);
        for route in served_routes().iter().chain(&named) {
            surface.0.entry(format!("route {route}")).or_default();
        }
        surface.add_migrations();
        surface.add_command(app, "");
        surface.add_api(&serde_json::from_str(&app.visitor().get("/api/v1/openapi.json").body).unwrap());
        crawls.iter().for_each(|(browser, starts)| surface.add_forms(browser, starts));
        surface
    }

    fn add(&mut self, set: &str, name: &str, is_required: bool) {
        let names = self.0.entry(set.trim().into()).or_default();
        names.extend([name.into()].into_iter().chain(is_required.then(|| format!("{name}!"))));
    }

    fn add_migrations(&mut self) {
        for set in ["directory", "region"] {
            for folder in std::fs::read_dir(format!("migrations/{set}")).unwrap().map(|folder| folder.unwrap().path()) {
                let checksum = hex::encode(Sha256::digest(std::fs::read(folder.join("up.sql")).unwrap()));
                self.add(&format!("migration {set}/{}", folder.file_name().unwrap().display()), &checksum, false);
            }
        }
    }

    fn add_command(&mut self, app: &App, command: &str) {
        let set = format!("command {command}");
        let help = app.command(&format!("{command} -h")).1;
        let usage = help.lines().find_map(|line| line.strip_prefix("Usage: plugipay ")).unwrap();
        self.0.entry(set.trim().into()).or_default();
        let mut words = usage.split(' ').filter(|word| *word != "<COMMAND>");
        while let Some(word) = words.next() {
            if word.starts_with(['<', '-']) {
                self.add(&set, word, true);
            }
            if word.starts_with('-') {
                words.next();
            }
        }
        for line in help.split("\n      --").skip(1) {
            let flag = &format!("--{}", line.split([' ', '[', '\n']).next().unwrap());
            match line.split_once("[env: ") {
                Some((_, variable)) => {
                    self.add(&format!("setting {flag}"), variable.split(['=', ']']).next().unwrap(), false)
                }
                None => self.add(&set, flag, false),
            }
        }
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
        for name in listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help") {
            self.add_command(app, format!("{command} {name}").trim());
        }
    }

    fn add_api(&mut self, document: &Value) {
        for (path, methods) in document["paths"].as_object().unwrap() {
            for (method, operation) in methods.as_object().unwrap() {
                let name = format!("{} {path}", method.to_uppercase());
                let request = format!("request {name}");
                let schema_of = "/content/application~1json/schema";
                self.0.entry(request.clone()).or_default();
                for parameter in operation["parameters"].as_array().unwrap() {
                    let name = format!("{}:{}", parameter["in"].as_str().unwrap(), parameter["name"].as_str().unwrap());
                    self.add(&request, &name, parameter["required"] == true);
                }
                if let Some(body) = operation["requestBody"].pointer(schema_of) {
                    self.add_schema(document, &request, body);
                }
                for (status, reply) in operation["responses"].as_object().unwrap() {
                    self.add(&format!("reply {name}"), status, false);
                    if let Some(envelope) = reply.pointer(schema_of) {
                        self.add_schema(document, &format!("reply {name}"), &envelope["properties"]["data"]);
                    }
                }
            }
        }
    }

    fn add_schema(&mut self, document: &Value, set: &str, schema: &Value) {
        let referred = schema["$ref"].as_str().and_then(|pointer| document.pointer(&pointer[1..]));
        for inner in
            referred.into_iter().chain(schema.get("items")).chain(schema["anyOf"].as_array().into_iter().flatten())
        {
            self.add_schema(document, set, inner);
        }
        for choice in schema["enum"].as_array().into_iter().flatten().filter_map(Value::as_str) {
            self.add(set, &format!("={choice}"), false);
        }
        for (name, field) in schema["properties"].as_object().into_iter().flatten() {
            let is_required = schema["required"].as_array().is_some_and(|names| names.contains(&json!(name)));
            self.add(set, name, is_required && set.starts_with("request"));
            self.add_schema(document, &format!("{set} {name}"), field);
        }
    }

    fn add_forms(&mut self, browser: &Browser, starts: &[String]) {
        let [forms, controls] = ["form", "[name]"].map(|selector| Selector::parse(selector).unwrap());
        let mut seen = BTreeSet::new();
        let mut waiting = starts.to_vec();
        while let Some(path) = waiting.pop() {
            let page = browser.open(&path);
            for form in Html::parse_document(&page.body).select(&forms) {
                let method = form.attr("method").unwrap_or("get").to_uppercase();
                let set = format!("form {}", route_of(&method, form.attr("action").unwrap_or(&page.path)));
                for control in
                    form.select(&controls).filter(|control| !control.attr("name").unwrap().starts_with("_was_"))
                {
                    self.add(&set, control.attr("name").unwrap(), control.attr("required").is_some());
                }
            }
            let links = page
                .links("a[href]")
                .into_iter()
                .map(|link| link.rsplit("//pay.example.com").next().unwrap().to_owned());
            let pages = links.filter(|link| {
                link.starts_with('/') && !link.contains('.') && (!link.contains('?') || link.contains("?kind="))
            });
            waiting.extend(
                pages.filter(|link| !link.starts_with("/w/") && link != "/signin/huudis" && seen.insert(link.clone())),
            );
        }
    }
}

/// The route that serves a path. A fixed part counts for more than a parameter.
fn route_of(method: &str, path: &str) -> String {
    let asked = format!("{method} {}", unnamed(path).split(['?', '#']).next().unwrap());
    let fits = |route: &String| {
        route.split('/').count() == asked.split('/').count()
            && route.split('/').zip(asked.split('/')).all(|(own, part)| own == part || own.starts_with('{'))
    };
    let routes = served_routes().iter().filter(|route| fits(route));
    routes.min_by_key(|route| route.matches('{').count()).unwrap_or_else(|| panic!("no route serves {asked}")).clone()
}
