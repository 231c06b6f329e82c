//! Files from the disk or from the program itself, and lists of them.

mod beneath;
mod disk;
mod embedded;
mod entry;
mod find;
mod listing;
mod name;
mod options;
mod reader;
mod respond;
mod routes;

pub use options::Files;
pub use routes::*;
