//! The imports follow the map in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

const HOSTS_SIDE: [&str; 2] = ["pdp10", "interrupt"];

/// The modules of each row of the map, from the top.
fn layers() -> Vec<Vec<&'static str>> {
    let page = include_str!("../docs/architecture.md");
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| In `src/`"))
        .skip(2);
    let cells = table.map_while(|row| row.split('|').nth(1));
    cells
        .map(|cell| cell.split('`').skip(1).step_by(2).collect())
        .collect()
}

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries
            .flat_map(|entry| sources(entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path],
    }
}

#[test]
fn imports_point_down_the_map() {
    let (source, layers) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), layers());
    let depth = |module: &str| layers.iter().position(|layer| layer.contains(&module));
    let mut faults = Vec::new();
    for path in sources(source.clone()) {
        let name = path.strip_prefix(&source).unwrap().with_extension("");
        let parts: Vec<&str> = name.iter().map(|part| part.to_str().unwrap()).collect();
        if ["lib", "main"].contains(&parts[0]) || parts.contains(&"tests") {
            continue;
        }
        let own = depth(parts[0]).unwrap_or_else(|| panic!("{} is not on the map", parts[0]));
        let text = fs::read_to_string(&path).unwrap();
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for after in product.split("crate::").skip(1) {
            let used = after
                .split(|letter: char| !letter.is_alphanumeric())
                .next()
                .unwrap();
            let is_below = depth(used).is_some_and(|depth| depth > own);
            if used != parts[0]
                && (!is_below || parts[0] == "devices" && HOSTS_SIDE.contains(&used))
            {
                faults.push(format!("{} imports {used}", name.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The first word of a path, or of each path in a `{…}` group.
fn path_heads(path: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let paths = match path.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![path],
    };
    let heads = paths.into_iter();
    heads
        .filter_map(|path| path.trim().split(|letter| !is_word(letter)).next())
        .collect()
}

/// Each module of a folder with a sibling that it uses, directly or by a re-export of the folder.
fn sibling_imports(folder: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("src")
        .join(folder);
    let parent = fs::read_to_string(root.join("mod.rs")).unwrap();
    let home = |name: &'_ str| {
        let mut exports = parent
            .split("use ")
            .filter_map(|rest| rest.split_once("::"));
        let export = exports.find(|(_, names)| path_heads(names).contains(&name));
        export.map_or(name, |(module, _)| module).to_owned()
    };
    let mut imports = Vec::new();
    for path in sources(root.clone()) {
        let name = path.strip_prefix(&root).unwrap().with_extension("");
        let mut parts: Vec<&str> = name.iter().map(|part| part.to_str().unwrap()).collect();
        parts.retain(|&part| part != "mod");
        if parts.is_empty() || parts.contains(&"tests") {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: String = product
            .lines()
            .filter(|line| !line.trim().starts_with("//"))
            .collect();
        let absolute = format!("crate::{}::", folder.replace('/', "::"));
        for prefix in [absolute, "super::".repeat(parts.len())] {
            let used = code.split(&prefix).skip(1).flat_map(path_heads).map(home);
            imports.extend(used.map(|used| (parts[0].to_owned(), used)));
        }
    }
    imports.retain(|(user, used)| user != used);
    imports.sort();
    imports.dedup();
    imports
}

#[test]
fn sibling_modules_form_no_cycle() {
    for folder in ["eden", "sdl", "devices/plotter"] {
        let mut imports = sibling_imports(folder);
        assert!(!imports.is_empty(), "no imports were found in {folder}");
        // An import of a module that imports nothing is on no cycle. Only cycles outlast this.
        while let Some(at) = imports
            .iter()
            .position(|(_, used)| imports.iter().all(|(user, _)| user != used))
        {
            imports.remove(at);
        }
        assert!(imports.is_empty(), "{folder} has a cycle among {imports:?}");
    }
}
