//! How much memory this process's statements may use.

use crate::language::limits::MEMORY_BUDGET;

/// Gives the budget in MiB, in place of the usual one.
const VARIABLE: &str = "GLIDE_MEMORY";
/// The program itself needs some of the budget, most of it for the picture.
const LEAST_MEBIBYTES: usize = 32;

/// In bytes. The error says what is wrong with the user's setting.
pub fn memory_budget() -> Result<usize, String> {
    let Some(setting) = std::env::var_os(VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(MEMORY_BUDGET.min(share_of_address_space()));
    };
    match setting.to_string_lossy().parse::<usize>() {
        Ok(mebibytes @ LEAST_MEBIBYTES..) => Ok(mebibytes.saturating_mul(1 << 20)),
        _ => Err(format!(
            "{VARIABLE} must be a whole number of MiB, and at least {LEAST_MEBIBYTES}"
        )),
    }
}

/// A third of what `ulimit -v` allows. The rest is for a vector that doubles between two checks,
/// the allocator's own overhead, stacks and libraries.
fn share_of_address_space() -> usize {
    #[cfg(all(unix, not(target_os = "openbsd")))]
    if let Some(bytes) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return usize::try_from(bytes / 3).unwrap_or(usize::MAX);
    }
    usize::MAX
}
