use std::process::ExitCode;

use glide_cad::{CountingAllocator, counting_allocator};

#[global_allocator]
static ALLOCATOR: CountingAllocator = counting_allocator();

fn main() -> ExitCode {
    glide_cad::run_within_budget(&ALLOCATOR, std::env::args_os())
}
