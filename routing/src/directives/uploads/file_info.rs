//! What a client says about a file.

use crate::parse::multipart::{PartHead, file_name};

/// The names and the type of an uploaded file. All are the client's word.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = file_upload("doc").handle(|info: FileInfo, _: Body| format!("{} {}", info.file_name(), info.safe_file_name()));
/// let form = "--b\r\nContent-Disposition: form-data; name=doc; filename=\"../x\"\r\n\r\n\r\n--b--";
/// let request = testkit::post("/").header("content-type", "multipart/form-data; boundary=b").body(form);
/// assert_eq!(request.run(&route).text(), "../x x");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileInfo {
    field_name: String,
    file_name: String,
    content_type: String,
}

impl FileInfo {
    /// Gives `None` for a part that is no file.
    pub(super) fn of(head: &PartHead) -> Option<Self> {
        let file_name = head.file_name.clone()?;
        Some(Self { field_name: head.name.clone(), file_name, content_type: head.content_type.clone() })
    }

    /// The name of the form's field.
    #[doc(alias = "fieldName")]
    pub fn field_name(&self) -> &str {
        &self.field_name
    }

    /// The file's name, from `filename*` or else `filename`. It is never empty, and may hold any character.
    ///
    /// Never make a path of it: use [`safe_file_name`](Self::safe_file_name).
    #[doc(alias = "fileName")]
    pub fn file_name(&self) -> &str {
        &self.file_name
    }

    /// The last component of the file's name, fit to be joined to a folder on Unix and Windows.
    ///
    /// Leading dots and dashes go, and controls and the characters that Windows forbids become `_`. A device's name,
    /// such as `nul`, gets a `_` in front. It has at most 255 bytes, and is `unnamed` if nothing is left.
    /// Different files may well get the same name.
    pub fn safe_file_name(&self) -> String {
        file_name::safe(&self.file_name)
    }

    /// The part's `Content-Type` with its parameters, or `text/plain` if it has none that is well-formed.
    #[doc(alias = "contentType")]
    pub fn content_type(&self) -> &str {
        &self.content_type
    }
}
