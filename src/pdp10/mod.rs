//! The PDP-10's words and numbers, and the paged store built from them.

pub struct Store;
