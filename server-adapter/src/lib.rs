//! Serves routes with hyper.
