//! The languages that the host can run.

use crate::eden::Eden;
pub use crate::glide::Dialect;
use crate::glide::Glide;
use crate::host::Installed;
use crate::sdl::Sdl;

/// A language's name is how the monitor, `--language` and a session ask for it.
pub fn languages(dialect: Dialect) -> Vec<Installed> {
    vec![
        Installed::new("GLIDE", &["glide", "gli"], move || Glide::new(dialect)),
        Installed::new("SDL", &["sdl"], Sdl::default),
        Installed::new("EDEN", &["eden", "lsp"], Eden::default),
    ]
}

/// The name as it stands in the table, or else the names that do.
pub fn language_named(name: &str) -> Result<&'static str, String> {
    let names: Vec<&str> = languages(Dialect::Y1977)
        .iter()
        .map(|language| language.name)
        .collect();
    let known = names.iter().find(|known| known.eq_ignore_ascii_case(name));
    known
        .copied()
        .ok_or_else(|| format!("is one of {}", names.join(", ")))
}
