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
