//! Uploaded files that are written to disk.

use super::disk::blocking;
use super::fault::Fault;
use super::file_info::FileInfo;
use super::file_upload::need;
use super::form::Form;
use super::placement::{Placement, folder_of};
use crate::context::RequestContext;
use crate::directives::body::marshalling::is_about_another_format;
use crate::dsl::{Directive, copy};
use crate::message::StandIn;
use crate::rejection::{MalformedFormField, MissingFormField};
use crate::result::{Error, RouteResult};
use crate::tree::Step;
use pathrail_matcher::__private::Stack;
use pathrail_matcher::value::{Function, Join, Shared, Values};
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
/// [size limit](crate::with_size_limit). For a place that depends on the user, see [`Directive::store_uploaded_file`].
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
    Store::one(name.into(), Box::new(move |_, info| Ok(destination(info))))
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
    Store::all(name.into(), Box::new(move |_, info| Ok(destination(info))))
}

/// The same as methods, whose `destination` takes this directive's values and then the [`FileInfo`]. The values are kept.
impl<V: Shared + Join<(FileInfo,)>> Directive<V> {
    /// Like the function [`store_uploaded_file`], for a place that depends on the user, the path or shared state.
    ///
    /// ```
    /// use pathrail::prelude::*;
    /// use std::path::PathBuf;
    ///
    /// # let scratch = tempfile::tempdir().unwrap();
    /// # let folder = scratch.path().to_owned();
    /// let route = authenticate_bearer("api", |token: Secret| token.verify("t0k").then_some(7))
    ///     .store_uploaded_file("face", move |user: i32, _: &FileInfo| folder.join(format!("{user}.png")))
    ///     .handle(|user: i32, _: FileInfo, path: PathBuf| format!("{user} {}", path.ends_with("7.png")));
    /// let form = "--b\r\nContent-Disposition: form-data; name=face; filename=me.png\r\n\r\nx\r\n--b--";
    /// let request = testkit::post("/?access_token=t0k").header("content-type", "multipart/form-data; boundary=b");
    /// assert_eq!(request.body(form).run(&route).text(), "7 true");
    /// ```
    #[track_caller]
    pub fn store_uploaded_file<Args>(
        self,
        name: impl Into<Cow<'static, str>>,
        destination: impl Function<<V as Join<(FileInfo,)>>::Output, Args, Output: Into<PathBuf>>,
    ) -> Directive<<V as Join<(FileInfo, PathBuf)>>::Output>
    where
        V: Join<(FileInfo, PathBuf)>,
    {
        self.then(Store::one(name.into(), Self::with_values(destination)))
    }

    /// Like the function [`store_uploaded_files`], with a `destination` as for [one file](Self::store_uploaded_file).
    #[track_caller]
    #[allow(clippy::type_complexity, reason = "an alias would hide the values from rustdoc")]
    pub fn store_uploaded_files<Args>(
        self,
        name: impl Into<Cow<'static, str>>,
        destination: impl Function<<V as Join<(FileInfo,)>>::Output, Args, Output: Into<PathBuf>>,
    ) -> Directive<<V as Join<(Vec<(FileInfo, PathBuf)>,)>>::Output>
    where
        V: Join<(Vec<(FileInfo, PathBuf)>,)>,
    {
        self.then(Store::all(name.into(), Self::with_values(destination)))
    }

    fn with_values<Args>(
        destination: impl Function<<V as Join<(FileInfo,)>>::Output, Args, Output: Into<PathBuf>>,
    ) -> Destination {
        Box::new(move |stack, info| {
            let values = <V as Join<(FileInfo,)>>::join(copy::<V>(stack)?, (info.clone(),));
            destination.apply(values).map(Into::into).ok_or(Error::not_found())
        })
    }
}

type Stored = (FileInfo, PathBuf);

type Destination = Box<dyn Fn(&mut Stack<'_>, &FileInfo) -> Result<PathBuf, Error> + Send + Sync>;

struct Store {
    field: Cow<'static, str>,
    takes_all: bool,
    destination: Destination,
}

impl Store {
    #[track_caller]
    fn one(field: Cow<'static, str>, destination: Destination) -> Directive<Stored> {
        let store = Self { field, takes_all: false, destination };
        store.directive("store_uploaded_file", |store, mut files, stack| {
            let file = files.pop().ok_or_else(|| Error::reject(MissingFormField::new(store.field.clone())))?;
            <Stored as Values>::store(file, stack);
            Ok(())
        })
    }

    #[track_caller]
    fn all(field: Cow<'static, str>, destination: Destination) -> Directive<(Vec<Stored>,)> {
        Self { field, takes_all: true, destination }.directive("store_uploaded_files", |_, files, stack| {
            <(Vec<Stored>,) as Values>::store((files,), stack);
            Ok(())
        })
    }

    /// Reads the form, and puts the files in their places until the inner route has decided.
    async fn run(self: &Arc<Self>, cx: RequestContext<'_>, stack: &mut Stack<'_>) -> Result<Vec<Stored>, Error> {
        let (form, mut files, mut indices) = (Form::of(cx)?, Vec::<Stored>::new(), Vec::new());
        while (self.takes_all || files.is_empty())
            && let Some((index, info)) = form.find_file(&self.field, indices.last().map_or(0, |last| last + 1)).await?
        {
            let path = (self.destination)(stack, &info)?;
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

    /// A step that calls [`run`](Self::run) and `extract`, and one that keeps or takes back what was placed.
    #[track_caller]
    fn directive<V: Values>(
        self,
        name: &'static str,
        extract: fn(&Self, Vec<Stored>, &mut Stack<'_>) -> Result<(), Error>,
    ) -> Directive<V> {
        let own = Arc::new(self);
        let storing = Directive::<V>::from_step(name, true, Arc::clone(&own), move |store, &mut cx, stack| {
            Step::Pending(Box::pin(async move { extract(store, store.run(cx, stack).await?, stack) }))
        });
        let storing = storing.needing(need(&own.field, own.takes_all)).cancelling(name, is_about_another_format);
        let settle = Directive::from_after(name, move |cx, result| {
            let keeps = matches!(&result, RouteResult::Complete(response)
                if response.status().as_u16() < 400 && response.extensions().get::<StandIn>().is_none());
            let mut undecided = Undecided::of(cx);
            let start = undecided.iter().position(|(store, _)| Arc::ptr_eq(store, &own)).unwrap_or(undecided.len());
            // Those of other directives belong to inner routes that were dropped before they ended.
            for (store, placement) in undecided.drain(start..).rev() {
                if keeps && Arc::ptr_eq(&store, &own) {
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
