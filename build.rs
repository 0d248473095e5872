//! Makes a `#[test]` of each case in `tests/cases/`, so that `cargo test NAME` can run it alone.
//! `src/language/tests/cases.rs` describes the format. Nothing here goes into the product.

// The lint that keeps files out of the core sees this script too.
#![allow(clippy::disallowed_methods, clippy::disallowed_macros)]

use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=tests/cases");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    for language in ["glide", "sdl", "eden"] {
        let folder = fs::read_dir(Path::new("tests/cases").join(language));
        let mut paths: Vec<PathBuf> = folder
            .into_iter()
            .flatten()
            .flatten()
            .map(|file| file.path())
            .collect();
        paths.retain(|path| path.extension().is_some_and(|ending| ending == "cases"));
        paths.sort();
        let mut tests = String::new();
        for path in paths {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let file = format!("{language}/{stem}");
            tests += &format!("mod {} {{\n", identifier(&stem));
            let text = fs::read_to_string(&path).expect("a file of cases is text");
            for name in text.lines().filter_map(|line| line.strip_prefix("== ")) {
                let function = identifier(name);
                tests +=
                    &format!("#[test] fn {function}() {{ super::check({file:?}, {name:?}) }}\n");
            }
            tests += "}\n";
        }
        fs::write(out.join(format!("{language}_cases.rs")), tests).expect("OUT_DIR is writable");
    }
}

/// The name's words in snake case, as a raw identifier so that it may be a keyword.
fn identifier(name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let prefix = if name.starts_with(char::is_numeric) {
        "_"
    } else {
        "r#"
    };
    format!("{prefix}{}", words.join("_").to_lowercase())
}
