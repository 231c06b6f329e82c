//! Typed path matchers.
