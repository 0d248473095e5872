//! A recorded session as a file that plays without GLIDE: an animated GIF or a web page.

pub mod gif;
pub mod html;
