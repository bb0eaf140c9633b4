//! What `docs/architecture.md` says of imports is true.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::{Item, UseTree};

/// A folder imports only from those before it.
const LAYERS: [&str; 13] = [
    "semantics",
    "syntax",
    "engine",
    "rule_files",
    "lang",
    "debugger",
    "render",
    "marking",
    "documents",
    "repl",
    "stepper",
    "native",
    "browser",
];

/// A path from the crate's root.
type Module = Vec<String>;

/// What each file imports, and whether it exports that again.
type Imports = BTreeMap<Module, Vec<(Module, bool)>>;

fn flatten(tree: &UseTree, mut path: Module, found: &mut Vec<Module>) {
    match tree {
        UseTree::Path(step) => {
            path.push(step.ident.to_string());
            flatten(&step.tree, path, found);
        }
        UseTree::Group(group) => group.items.iter().for_each(|item| flatten(item, path.clone(), found)),
        UseTree::Name(syn::UseName { ident }) | UseTree::Rename(syn::UseRename { ident, .. }) => {
            found.push([path, vec![ident.to_string()]].concat());
        }
        UseTree::Glob(_) => found.push(path),
    }
}

fn absolute(module: &Module, path: &Module) -> Module {
    path.iter().fold(module.clone(), |mut whole, step| {
        match step.as_str() {
            "crate" => whole.clear(),
            "super" => drop(whole.pop()),
            "self" => {}
            _ => whole.push(step.clone()),
        }
        whole
    })
}

fn read(folder: &Path, module: &Module, imports: &mut Imports) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let own =
            if matches!(stem, "mod" | "lib") { module.clone() } else { [module, &[stem.to_owned()][..]].concat() };
        if path.is_dir() {
            read(&path, &own, imports);
        } else if path.extension().is_some_and(|extension| extension == "rs") && !stem.ends_with("tests") {
            let listed = imports.entry(own.clone()).or_default();
            for item in syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap().items {
                let (Item::Use(item), mut paths) = (item, Vec::new()) else { continue };
                flatten(&item.tree, Vec::new(), &mut paths);
                listed.extend(
                    paths.iter().map(|path| (absolute(&own, path), !matches!(item.vis, syn::Visibility::Inherited))),
                );
            }
        }
    }
}

/// The file that defines `item`, followed through the files that export it again.
fn defining_file(imports: &Imports, item: &[String]) -> Module {
    let length = (0..=item.len()).rev().find(|&length| imports.contains_key(&item[..length])).unwrap();
    let mut exported = imports[&item[..length]].iter().filter(|(_, is_exported)| *is_exported);
    match exported.find(|(path, _)| path.last() == item.get(length) && path[..] != item[..path.len().min(item.len())]) {
        Some((path, _)) => defining_file(imports, path),
        None => item[..length].to_vec(),
    }
}

fn dependencies() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut imports = Imports::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut imports);
    let needs = |(file, listed): (&Module, &Vec<(Module, bool)>)| {
        let used = listed.iter().filter(|(_, is_exported)| !is_exported);
        (file.clone(), used.map(|(item, _)| defining_file(&imports, item)).filter(|other| other != file).collect())
    };
    let graph: BTreeMap<Module, BTreeSet<Module>> = imports.iter().map(needs).collect();
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > 500, "the imports were not found");
    graph
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = dependencies();
    // A file that imports nothing left, or that nothing left imports, is on no circle.
    while let Some(file) = graph
        .iter()
        .find(|(file, needs)| {
            !needs.iter().any(|other| graph.contains_key(other)) || !graph.values().any(|others| others.contains(*file))
        })
        .map(|(file, _)| file.clone())
    {
        graph.remove(&file);
    }
    let edges = graph.iter().flat_map(|(file, needs)| needs.iter().map(move |other| (file, other)));
    let edges = edges.filter(|(_, other)| graph.contains_key(*other));
    let circles: Vec<String> =
        edges.map(|(file, other)| format!("{} -> {}", file.join("/"), other.join("/"))).collect();
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

#[test]
fn folders_import_only_from_the_layers_below() {
    let layer = |file: &Module| LAYERS.iter().position(|name| file.first().is_some_and(|folder| folder == name));
    let mut upward = Vec::new();
    for (file, needs) in dependencies().iter().filter(|(file, _)| layer(file).is_some()) {
        let above = needs.iter().filter(|other| layer(other) > layer(file));
        upward.extend(above.map(|other| format!("{} -> {}", file.join("/"), other.join("/"))));
    }
    assert!(upward.is_empty(), "{}", upward.join("\n"));
}
