//! Holds the `use` lines of `src` to the layers of `docs/architecture.md`, and to having no cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Module = Vec<String>;

struct File {
    /// From `src`.
    name: String,
    imports: Vec<Module>,
    reexports: Vec<Module>,
}

fn read(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap().replace('\r', "")
}

/// The paths of a `use` tree, without renamings.
fn expand(tree: &str) -> Vec<Module> {
    let (mut paths, mut groups, mut path) = (Vec::new(), vec![0], Module::new());
    let spaced = [("::", " "), ("{", " { "), ("}", " , } "), (",", " , ")];
    let spaced = spaced.iter().fold(format!("{tree},"), |text, (from, to)| text.replace(from, to));
    let mut words = spaced.split_whitespace();
    let mut is_named = false;
    while let Some(word) = words.next() {
        match word {
            "{" => (is_named, ()) = (false, groups.push(path.len())),
            "}" => _ = groups.pop(),
            "," => {
                paths.extend(std::mem::take(&mut is_named).then(|| path.clone()));
                path.truncate(groups[groups.len() - 1]);
            }
            "as" => _ = words.next(),
            _ => (is_named, ()) = (true, path.push(word.to_owned())),
        }
    }
    paths
}

/// Each file but those of tests, by its module.
fn files(folder: &str, all: &mut BTreeMap<Module, File>) {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder)).unwrap() {
        let name = format!("{folder}{}", entry.as_ref().unwrap().file_name().display());
        if entry.unwrap().path().is_dir() {
            files(&format!("{name}/"), all);
        } else if let Some(stem) = name.strip_suffix(".rs").filter(|stem| !stem.ends_with("tests")) {
            let text = read(&format!("src/{name}"));
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let trees = |starts: &[&str]| {
                let trees = starts.iter().flat_map(|start| code.split(start).skip(1).collect::<Vec<_>>());
                trees.flat_map(|rest| expand(rest.split(';').next().unwrap())).collect()
            };
            let (imports, reexports) =
                (trees(&["\nuse "]), trees(&["\npub use ", "\npub(crate) use ", "\npub(super) use "]));
            let module = stem.split('/').filter(|&part| part != "mod" && stem != "lib").map(str::to_owned).collect();
            all.insert(module, File { name, imports, reexports });
        }
    }
}

/// The module that defines what `path` means in the module `from`, unless it is another crate's.
fn resolve(all: &BTreeMap<Module, File>, from: &Module, path: &[String]) -> Option<Module> {
    let mut module = from.clone();
    for (index, part) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(part)].concat();
        match part.as_str() {
            "crate" => module.clear(),
            "super" => _ = module.pop(),
            "self" => {}
            _ if all.contains_key(&child) => module = child,
            _ if index == 0 => return None,
            _ => {
                let file = &all[&module];
                let passed_on = file.reexports.iter().chain(&file.imports).find(|other| other.last() == Some(part));
                return passed_on.map_or(Some(module.clone()), |other| resolve(all, &module, other));
            }
        }
    }
    Some(module)
}

/// Each file, and those that it imports from.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let mut all = BTreeMap::new();
    files("", &mut all);
    let of = |(module, file): (&Module, &File)| {
        let sources = file.imports.iter().filter_map(|path| resolve(&all, module, path));
        (file.name.clone(), sources.filter(|source| source != module).map(|source| all[&source].name.clone()).collect())
    };
    all.iter().map(of).collect()
}

#[test]
fn imports_point_down_each_table() {
    let (imports, page) = (imports(), read("docs/architecture.md"));
    assert!(imports["container/read/reader.rs"].contains("input/cursor.rs"));
    let tables: Vec<_> =
        page.split("\n\n").filter_map(|table| table.strip_prefix("| In `")?.split_once("` |")).collect();
    assert_eq!(tables.len(), 3);
    for (folder, table) in tables {
        let rows: Vec<_> = table.lines().skip(2).map(|row| row.split('|').nth(1).unwrap()).collect();
        let row_of = |file: &str| {
            let within = format!("src/{file}")
                .strip_prefix(folder)
                .filter(|name| !matches!(*name, "lib.rs" | "mod.rs"))?
                .to_owned();
            let row =
                rows.iter().position(|row| row.split('`').skip(1).step_by(2).any(|name| within.starts_with(name)));
            Some(row.unwrap_or_else(|| panic!("{file} is in no row")))
        };
        for (file, source) in
            imports.iter().flat_map(|(file, sources)| sources.iter().map(move |source| (file, source)))
        {
            assert!(
                row_of(file).zip(row_of(source)).is_none_or(|(own, other)| own <= other),
                "{file} imports {source}"
            );
        }
    }
}

#[test]
fn no_files_import_one_another() {
    let mut left = imports();
    loop {
        let (before, imported) = (left.clone(), left.values().flatten().cloned().collect::<BTreeSet<_>>());
        left.values_mut().for_each(|sources| sources.retain(|source| before.contains_key(source)));
        left.retain(|file, sources| imported.contains(file) && !sources.is_empty());
        if left == before {
            return assert!(left.is_empty(), "these lie on or between cycles: {left:#?}");
        }
    }
}
