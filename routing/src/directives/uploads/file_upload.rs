//! Uploaded files as streams.

use super::file_info::FileInfo;
use super::form::Form;
use crate::directives::body::marshalling::is_about_another_format;
use crate::dsl::Directive;
use crate::message::{Body, Type};
use crate::rejection::MissingFormField;
use crate::result::Error;
use crate::tree::{Need, Place};
use std::borrow::Cow;

/// Extracts the first file of that field in a `multipart/form-data` body: what the client says of it, and its bytes.
///
/// A file is a part with a `filename`. It streams while the handler reads, and ends in a 400 or 413
/// [`StatusError`](crate::StatusError) if the body is cut off or passes the [size limit](crate::with_size_limit).
/// If another directive needs what stands behind the file, it waits in a temporary file. So files and
/// [form fields](crate::form_field()) can be asked for in any order, and by several branches.
///
/// | The request | Rejection |
/// |---|---|
/// | has no such file | [`MissingFormField`], which [`optional`](Directive::optional) forgives |
/// | has no body, another media type, or a malformed form | as for [`entity`](crate::entity) |
///
/// The body is taken as by [`body_stream`](crate::body_stream): later branches can read it only as a form.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = file_upload("doc").handle(async |info: FileInfo, mut content: Body| {
///     let mut size = 0;
///     while let Some(chunk) = content.chunk().await? {
///         size += chunk.len();
///     }
///     Ok::<_, Error>(format!("{}: {size} bytes", info.file_name()))
/// });
/// let form = "--b\r\nContent-Disposition: form-data; name=doc; filename=a.txt\r\n\r\nfour\r\n--b--";
/// let request = testkit::post("/").header("content-type", "multipart/form-data; boundary=b").body(form);
/// assert_eq!(request.run(&route).text(), "a.txt: 4 bytes");
/// ```
#[doc(alias = "fileUpload")]
#[track_caller]
pub fn file_upload(name: impl Into<Cow<'static, str>>) -> Directive<(FileInfo, Body)> {
    let field = name.into();
    let need = need(&field, false);
    let upload = Directive::from_async("file_upload", move |cx| {
        let name = field.clone();
        Box::pin(async move {
            let form = Form::of(cx)?;
            let (index, info) =
                form.find_file(&name, 0).await?.ok_or_else(|| Error::reject(MissingFormField::new(name)))?;
            Ok((cx, (info, form.stream(index))))
        })
    });
    upload.needing(need).cancelling("file_upload", is_about_another_format)
}

/// Like [`file_upload`], but reads the whole form, and extracts every file of that field in order. There may be none.
///
/// Large files wait in temporary files, which are removed once the request has ended and their bodies are dropped.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = file_upload_all("doc").handle(|files: Vec<(FileInfo, Body)>| format!("{} files", files.len()));
/// let file = "--b\r\nContent-Disposition: form-data; name=doc; filename=a.txt\r\n\r\nfour\r\n";
/// let request = testkit::post("/").header("content-type", "multipart/form-data; boundary=b");
/// assert_eq!(request.body(file.repeat(2) + "--b--").run(&route).text(), "2 files");
/// ```
#[doc(alias = "fileUploadAll")]
#[track_caller]
pub fn file_upload_all(name: impl Into<Cow<'static, str>>) -> Directive<(Vec<(FileInfo, Body)>,)> {
    let field = name.into();
    let need = need(&field, true);
    let uploads = Directive::from_async("file_upload_all", move |cx| {
        let name = field.clone();
        Box::pin(async move {
            let (form, mut found, mut next) = (Form::of(cx)?, Vec::new(), 0);
            while let Some((index, info)) = form.find_file(&name, next).await? {
                found.push((index, info));
                next = index + 1;
            }
            let files = found.into_iter().map(|(index, info)| Ok((info, form.kept(index)?.into())));
            Ok((cx, (files.collect::<Result<Vec<(FileInfo, Body)>, Error>>()?,)))
        })
    });
    uploads.needing(need).cancelling("file_upload_all", is_about_another_format)
}

/// What a directive for the files of one field requires.
pub(super) fn need(field: &str, repeated: bool) -> Need {
    Need::Value { place: Place::File, name: field.to_owned().into(), ty: Type::of::<FileInfo>(), repeated }
}
