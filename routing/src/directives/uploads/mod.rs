//! Multipart forms: their files, streamed or stored, and their text fields.

mod disk;
mod fault;
mod file_info;
mod file_upload;
mod form;
mod form_data;
mod parts;
mod placement;
mod reader;
mod store;
pub(super) mod text_fields;

pub use file_info::FileInfo;
pub use file_upload::{file_upload, file_upload_all};
pub use form_data::{FormData, FormPart, form_data};
pub use store::{store_uploaded_file, store_uploaded_files};
