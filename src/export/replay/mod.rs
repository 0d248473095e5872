//! A session's tape as something to hand out.

pub mod gif;
pub mod html;
