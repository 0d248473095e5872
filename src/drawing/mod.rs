//! From solids and views to lines on a page.

mod scene;

pub use scene::{Body, Framing, Projection, Scene, View};
