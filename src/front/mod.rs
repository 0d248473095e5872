//! Thin shells round the workstation: a window, a terminal and sound.

mod backend;
mod key_list;
mod keyboard;
mod plot_saver;
mod presenter;
mod replay;
mod sound;
pub mod standalone_tube;
pub mod terminal;
#[cfg(feature = "window")]
pub mod window;

pub use backend::{Backend, Waker};
pub use presenter::Settings;
pub use replay::Replay;

/// Somewhere to show a machine.
pub enum Front {
    #[cfg(feature = "window")]
    Window(window::Window),
    Terminal,
}

impl Front {
    /// A window, or failing that the terminal. The error says why there is neither.
    pub fn best(title: &str) -> Result<Self, String> {
        #[cfg(feature = "window")]
        let window = window::Window::open(title).map(Self::Window);
        #[cfg(not(feature = "window"))]
        let window = Err(format!("{title}: this build has no window"));
        window.or_else(|reason| Self::terminal().map_err(|other| format!("{reason}, and {other}")))
    }

    pub fn terminal() -> Result<Self, String> {
        terminal::check().map(|()| Self::Terminal)
    }

    /// Runs until the machine ends or the user leaves.
    pub fn run(self, backend: &mut dyn Backend, settings: Settings) -> Result<(), String> {
        match self {
            #[cfg(feature = "window")]
            Self::Window(window) => window.run(backend, settings),
            Self::Terminal => terminal::run(backend, settings)
                .map_err(|cause| format!("the terminal failed: {cause}")),
        }
    }
}
