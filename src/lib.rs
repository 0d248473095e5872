//! GLIDE, the 1977 language for designing buildings as solids, with its storage tube, tablet and
//! pen plotter. `docs/architecture.md` is the map.

mod cli;
mod devices;
mod diagnostic;
mod drawing;
mod eden;
mod export;
mod front;
mod glide;
mod host;
mod interrupt;
mod language;
mod model;
mod parallel;
mod pdp10;
mod project;
mod sdl;
mod solid;
mod workstation;

pub use cli::run_command_line;

/// The private modules, opened to the benchmarks. Nothing here is a stable interface.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($module:ident),*) => {
            $(pub mod $module {
                #[allow(unused_imports)]
                pub use crate::$module::*;
            })*
        };
    }
    open!(devices, drawing, export, glide, host, interrupt, model);
    open!(
        diagnostic,
        eden,
        sdl,
        pdp10,
        project,
        solid,
        language,
        workstation
    );
}
