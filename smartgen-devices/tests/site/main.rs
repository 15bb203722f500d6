//! The site's rules, in virtual time unless a test needs real threads.

mod commands_first;
mod dead_units;
mod fairness;
mod lending;
mod never_late;
mod one_at_a_time;
mod own_models;
mod readers;
mod rig;
mod sharing;
mod short_maps;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod sleep;
mod soak;
mod start_up;
mod stats;
mod stops;
mod stream;
mod stuck_breaker;
#[expect(dead_code, reason = "these tests have an executor of their own")]
#[path = "../sim/support.rs"]
mod support;
mod threads;
mod values;
