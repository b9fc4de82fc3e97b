//! Which of the crate's files each file imports from.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

/// As in `["tenancy", "team", "members"]`. The crate's root is empty.
pub type Module = Vec<String>;

/// Each file's code, without its comments and unit tests.
pub struct Sources(pub BTreeMap<Module, String>);

impl Sources {
    pub fn read() -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.add(Path::new("src"), &[]);
        sources
    }

    fn add(&mut self, folder: &Path, parent: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_string_lossy().into_owned();
            let module = if ["mod", "lib"].contains(&&*name) { parent.into() } else { [parent, &[name]].concat() };
            if path.is_dir() {
                self.add(&path, &module);
            } else if module != ["main"] {
                let text = fs::read_to_string(path).unwrap();
                let code =
                    text.split("#[cfg(test)]").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
                self.0.insert(module, code.collect::<Vec<_>>().join("\n"));
            }
        }
    }

    pub fn imports_of(&self, module: &Module) -> BTreeSet<Module> {
        let code = &self.0[module];
        let starts = ["crate::", "super::"].iter().flat_map(|root| code.match_indices(root));
        let paths = starts.filter(|(at, _)| !code[..*at].ends_with(':')).flat_map(|(at, _)| paths_at(&code[at..]));
        paths.map(|path| self.home_of(module, &path)).collect()
    }

    /// The file that defines what `path` names, as seen from `module`.
    fn home_of(&self, module: &Module, path: &str) -> Module {
        let mut home = module.clone();
        for step in path.split("::") {
            let child = [&home[..], &[step.into()]].concat();
            match step {
                "crate" => home.clear(),
                "super" => drop(home.pop()),
                "self" => {}
                _ if self.0.contains_key(&child) => home = child,
                _ => return self.re_export(&home, step).map_or(home.clone(), |path| self.home_of(&home, &path)),
            }
        }
        home
    }

    fn re_export(&self, module: &Module, name: &str) -> Option<String> {
        let is_ours = |path: &String| {
            let first = path.split("::").next().unwrap();
            ["crate", "super"].contains(&first) || self.0.contains_key(&[&module[..], &[first.into()]].concat())
        };
        let paths = self.0[module].split("use ").skip(1).flat_map(paths_at);
        paths.filter(is_ours).find(|path| path.ends_with(&format!("::{name}")))
    }
}

/// The paths of the tree that `code` starts with: `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn paths_at(code: &str) -> Vec<String> {
    let mut paths = Vec::new();
    let mut prefixes = Vec::<String>::new();
    let mut path = String::new();
    for character in code.chars() {
        match character {
            '{' if path.ends_with("::") => prefixes.push(path.clone()),
            _ if character.is_alphanumeric() || "_:*".contains(character) => path.push(character),
            _ if prefixes.is_empty() => break,
            ',' | '}' => {
                let prefix = prefixes.last().unwrap().clone();
                paths.extend(Some(std::mem::replace(&mut path, prefix)).filter(|path| !path.ends_with("::")));
                prefixes.truncate(prefixes.len() - usize::from(character == '}'));
            }
            _ => {}
        }
    }
    paths.extend(Some(path).filter(|path| !path.ends_with("::")));
    paths
}
