//! The runtime of generated EXPRESS types.
