//! A route as plain data, which a failure prints. A `usize` numbers user code in the log of side effects.

use super::paths::{Capture, Path};

#[derive(Clone, Debug)]
pub enum Tree {
    Complete(usize),
    Handle {
        id: usize,
        waits: bool,
        effect: Effect,
    },
    Reject(Vec<Reason>),
    /// A handler that returns a route: a new one each time, or a clone, which is indexed on its second visit.
    PerRequest {
        id: usize,
        fresh: bool,
        inner: Box<Tree>,
    },
    Concat(Vec<Tree>),
    Guarded(Step, Box<Tree>),
    Extracting(Extraction, Box<Tree>),
    IgnoreTrailingSlash(Box<Tree>),
    Seal(Vec<Clause>, Box<Tree>),
    FormatErrors(usize, Box<Tree>),
    /// A tower layer that logs each request that it sees.
    Layer(usize, Box<Tree>),
}

/// A directive that extracts nothing.
#[derive(Clone, Debug)]
pub enum Step {
    Path(Path),
    PathEnd,
    PathEndOrSingleSlash,
    Method(&'static str),
    Filter {
        id: usize,
        waits: bool,
        effect: Effect,
    },
    Or(Vec<Step>, Vec<Step>),
    Optional(Vec<Step>),
    Cancel(Reason),
    RedirectToSlash,
    OnResponse(usize),
    MapResponse(usize),
    MapResult(usize, Recovery),
    Around {
        id: usize,
        waits: bool,
        inner: Inner,
        then: Recovery,
    },
    HandleRejections(Vec<Clause>),
    HandleExceptions(usize, Box<Tree>),
    SetPath(&'static str),
    SetMethod(&'static str),
    Commit,
    Host(&'static str),
    Test(Test),
    SizeLimit(u64),
    Timeout(Option<u64>),
    /// A handler whose clause only answers, if it `applies`. The index may move it.
    AnswerExceptions {
        id: usize,
        applies: bool,
    },
}

/// A directive that runs no user code and rejects with a reason, so that it becomes a probe.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    Header(&'static str),
    Scheme(&'static str),
    ParameterEquals(&'static str),
    OptionalHeader(&'static str),
}

/// A directive that extracts one value.
#[derive(Clone, Debug)]
pub enum Extraction {
    Path(Path, Capture),
    EitherPath(Path, Path, Capture),
    /// A number from the path, or a default.
    WithDefault(Path),
    OptionalText(Path),
    Context,
    /// A value that the index may supply in any row that needs it.
    Provided(usize),
    Header(&'static str),
    /// A number from the query, or a default. The compiler fuses the choice.
    Parameter,
    Timeout,
    User {
        id: usize,
        waits: bool,
    },
}

/// What user code does after it has been logged.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Pass,
    NotFound,
    Reject(Reason),
    Fail,
    Reply,
}

#[derive(Clone, Copy, Debug)]
pub enum Reason {
    Method,
    Cookie(&'static str),
    Authorization,
    Own(u8),
}

/// What a wrapper makes of a result that is not a response.
#[derive(Clone, Debug)]
pub enum Recovery {
    Keep,
    Resolve,
    Route(Box<Tree>),
}

/// What an `around` does with its inner route.
#[derive(Clone, Copy, Debug)]
pub enum Inner {
    Await,
    Skip,
    /// Polls it once, and drops it if it has to wait.
    Abandon,
}

#[derive(Clone, Debug)]
pub enum Clause {
    First(usize, Reason, Tree),
    All(usize, Tree),
    NotFound(Tree),
    Standard,
}
