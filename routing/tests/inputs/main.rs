//! The directives that read a request's query, form, headers, cookies, host and credentials.

mod allocations;
mod cookies;
mod forms;
mod headers;
mod hosts;
mod methods;
mod parameters;
#[cfg(feature = "form")]
mod records;
mod security;
mod support;
