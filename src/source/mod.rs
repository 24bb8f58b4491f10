//! From paths to bytes: walking folders, opening files and archives, and telling what they hold.

mod archive;
mod inputs;
mod mapping;
mod neighbours;
mod open;
pub mod rules;
mod sniff;
mod stream;
mod text;
mod walk;

pub use inputs::{Input, Inputs};
pub use neighbours::{Neighbours, Presence};
pub use open::{Container, Content, Delivery, Limits, open_file, open_reader};
pub use stream::{LARGEST_UNPACKED, Stream};
pub use text::{TextFile, Wide, decode};
pub use walk::{Found, Missing, Walk, is_model_name};

pub const UNANSWERED: &str = "reading the file timed out, since the system did not answer; --timeout allows more";
