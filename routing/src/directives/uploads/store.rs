//! Uploaded files that are written to disk.

use super::disk::blocking;
use super::fault::Fault;
use super::file_info::FileInfo;
use super::file_upload::need;
use super::form::Form;
use super::placement::{Placement, folder_of};
use crate::context::RequestContext;
use crate::directives::body::marshalling::is_about_another_format;
use crate::dsl::Directive;
use crate::message::StandIn;
use crate::rejection::{MalformedFormField, MissingFormField};
use crate::result::{Error, RouteResult};
use pathrail_matcher::value::Values;
use std::borrow::Cow;
use std::future::poll_fn;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Writes the first file of that field to the path that `destination` picks, and extracts its description and that path.
///
/// The file appears there in one step once the whole form has been read, and replaces any other. It stays only if
/// the inner route answers with a status under 400. After an error, a rejection, a timeout or a client that leaves,
/// it is removed and the replaced file is back. The folder must exist, and a fault of the disk is a logged 500.
///
/// It rejects as [`file_upload`](crate::file_upload()) does. Files of up to 8 MiB fit the default
/// [size limit](crate::with_size_limit).
///
/// ```
/// use pathrail::prelude::*;
/// use std::path::PathBuf;
///
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path().to_owned();
/// let route = store_uploaded_file("doc", move |info| folder.join(info.safe_file_name()))
///     .handle(|_: FileInfo, path: PathBuf| std::fs::read_to_string(path));
/// let form = "--b\r\nContent-Disposition: form-data; name=doc; filename=a.txt\r\n\r\nstored\r\n--b--";
/// let request = testkit::post("/").header("content-type", "multipart/form-data; boundary=b").body(form);
/// assert_eq!(request.run(&route).text(), "stored");
/// ```
#[doc(alias = "storeUploadedFile")]
#[track_caller]
pub fn store_uploaded_file(
    name: impl Into<Cow<'static, str>>,
    destination: impl Fn(&FileInfo) -> PathBuf + Send + Sync + 'static,
) -> Directive<(FileInfo, PathBuf)> {
    let store = Arc::new(Store { field: name.into(), takes_all: false, destination: Box::new(destination) });
    let storing = Arc::clone(&store);
    let stored = Directive::from_async("store_uploaded_file", move |cx| {
        let store = Arc::clone(&storing);
        Box::pin(async move {
            let file = store.run(cx).await?.pop();
            Ok((cx, file.ok_or_else(|| Error::reject(MissingFormField::new(store.field.clone())))?))
        })
    });
    store.settling(stored, "store_uploaded_file")
}

/// Like [`store_uploaded_file`], for every file of that field in order. There may be none. All stay, or none does.
///
/// If `destination` picks one path for two of them, it rejects with [`MalformedFormField`].
///
/// ```
/// use pathrail::prelude::*;
/// use std::path::PathBuf;
///
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path().to_owned();
/// let route = store_uploaded_files("doc", move |info| folder.join(info.safe_file_name()))
///     .handle(|files: Vec<(FileInfo, PathBuf)>| format!("{} files", files.len()));
/// let file = |name| format!("--b\r\nContent-Disposition: form-data; name=doc; filename={name}\r\n\r\nx\r\n");
/// let request = testkit::post("/").header("content-type", "multipart/form-data; boundary=b");
/// assert_eq!(request.body(file("a") + &file("b") + "--b--").run(&route).text(), "2 files");
/// ```
#[doc(alias = "storeUploadedFiles")]
#[track_caller]
pub fn store_uploaded_files(
    name: impl Into<Cow<'static, str>>,
    destination: impl Fn(&FileInfo) -> PathBuf + Send + Sync + 'static,
) -> Directive<(Vec<(FileInfo, PathBuf)>,)> {
    let store = Arc::new(Store { field: name.into(), takes_all: true, destination: Box::new(destination) });
    let storing = Arc::clone(&store);
    let stored = Directive::from_async("store_uploaded_files", move |cx| {
        let store = Arc::clone(&storing);
        Box::pin(async move { Ok((cx, (store.run(cx).await?,))) })
    });
    store.settling(stored, "store_uploaded_files")
}

struct Store {
    field: Cow<'static, str>,
    takes_all: bool,
    destination: Box<dyn Fn(&FileInfo) -> PathBuf + Send + Sync>,
}

impl Store {
    /// Reads the form, and puts the files in their places until the inner route has decided.
    async fn run(self: &Arc<Self>, cx: RequestContext<'_>) -> Result<Vec<(FileInfo, PathBuf)>, Error> {
        let (form, mut files, mut indices) = (Form::of(cx)?, Vec::<(FileInfo, PathBuf)>::new(), Vec::new());
        while (self.takes_all || files.is_empty())
            && let Some((index, info)) = form.find_file(&self.field, indices.last().map_or(0, |last| last + 1)).await?
        {
            let path = (self.destination)(&info);
            if files.iter().any(|(_, taken)| taken.as_os_str() == path.as_os_str()) {
                let reason =
                    format!("two of its files would be stored under one name, as {:?} is", info.safe_file_name());
                return Err(Error::reject(MalformedFormField::new(self.field.clone(), reason)));
            }
            form.lock().seen[index].folder = Some(folder_of(&path).to_owned());
            indices.push(index);
            files.push((info, path));
        }
        poll_fn(|task| form.poll_end(task)).await?;
        let mut placements = Vec::new();
        for (index, (_, path)) in indices.into_iter().zip(&files) {
            let (content, path) = (form.kept(index)?, path.clone());
            let placement = blocking(move || Placement::new(&content, path)).await;
            placements.push(placement.map_err(|error| Fault::from(error).into_error())?);
        }
        Undecided::of(cx).extend(placements.into_iter().map(|placement| (Arc::clone(self), placement)));
        Ok(files)
    }

    /// Adds the step that keeps or takes back what [`run`](Self::run) has placed.
    #[track_caller]
    fn settling<V: Values>(self: Arc<Self>, storing: Directive<V>, name: &'static str) -> Directive<V> {
        let storing = storing.needing(need(&self.field, self.takes_all)).cancelling(name, is_about_another_format);
        let settle = Directive::from_after(name, move |cx, result| {
            let keeps = matches!(&result, RouteResult::Complete(response)
                if response.status().as_u16() < 400 && response.extensions().get::<StandIn>().is_none());
            let mut undecided = Undecided::of(cx);
            let start = undecided.iter().position(|(store, _)| Arc::ptr_eq(store, &self)).unwrap_or(undecided.len());
            // Those of other directives belong to inner routes that were dropped before they ended.
            for (store, placement) in undecided.drain(start..).rev() {
                if keeps && Arc::ptr_eq(&store, &self) {
                    placement.confirm();
                }
            }
            result.into()
        });
        storing.then(settle.infallible())
    }
}

/// The files of a request whose inner routes are still running, oldest first, each with its directive.
#[derive(Default)]
struct Undecided(Mutex<Vec<(Arc<Store>, Placement)>>);

impl Undecided {
    fn of(cx: RequestContext<'_>) -> MutexGuard<'_, Vec<(Arc<Store>, Placement)>> {
        let undecided = cx.exchange.memo::<Self>();
        undecided.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Undecided {
    /// Newest first, because a file may have replaced an earlier one.
    fn drop(&mut self) {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).drain(..).rev().for_each(drop);
    }
}
