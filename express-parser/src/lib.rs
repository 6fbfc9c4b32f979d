//! Parses and checks EXPRESS schemas.
