//! Programs written against release 0.1.1. They are never edited.

mod examples;
mod manual;
mod saved;

/// What a program gets from `std::env::args`.
fn args(arguments: &[&str]) -> std::vec::IntoIter<String> {
    let all = ["program"].iter().chain(arguments);
    Vec::from_iter(all.map(|argument| argument.to_string())).into_iter()
}
