//! The directives that read a request's query, form, headers, cookies, host and credentials.

mod allocations;
mod client_ip;
mod cookies;
#[cfg(feature = "form")]
mod flattened;
mod forms;
mod headers;
mod hosts;
mod methods;
mod negotiation;
mod parameters;
#[path = "../common/property.rs"]
mod property;
#[cfg(feature = "form")]
mod records;
mod security;
mod support;
