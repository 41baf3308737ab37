//! Extractors and responses for web frameworks.
