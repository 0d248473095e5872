//! Files as text that fits in a link: deflated, and then in URL-safe Base64.
//!
//! People keep links, so this is a stored format. `docs/browser.md` gives the whole of it.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::{deflate, inflate};
use wasm_bindgen::prelude::*;

use crate::diagnostic::{Diagnostic, Result};
use crate::language::MAX_SOURCE_BYTES;

#[wasm_bindgen]
pub fn pack(bytes: &[u8]) -> String {
    URL_SAFE_NO_PAD.encode(deflate::compress_to_vec_zlib(bytes, 9))
}

/// The zlib checksum catches a link that a mail program has cut short or altered.
#[wasm_bindgen]
pub fn unpack(text: &str) -> Result<Vec<u8>> {
    let packed = URL_SAFE_NO_PAD.decode(text).ok();
    let bytes = packed.and_then(|packed| {
        inflate::decompress_to_vec_zlib_with_limit(&packed, MAX_SOURCE_BYTES).ok()
    });
    bytes.ok_or_else(|| {
        Diagnostic::error("This link is damaged or cut short. Ask for it to be sent again.")
    })
}
