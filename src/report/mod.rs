//! What people read: the terminal, the dashboard, and formats for CI.

pub mod ci;
pub mod compare;
pub mod dashboard;
pub mod diff;
pub mod findings;
pub mod gate;
pub mod handover;
pub mod junit;
mod outputs;
#[cfg(test)]
mod reference;
pub mod summary;
pub mod terminal;

pub use outputs::Outputs;

/// Of the dashboard and of a project's page.
const STYLE: &str = include_str!("style.css");
