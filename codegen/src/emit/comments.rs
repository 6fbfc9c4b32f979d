//! Keeps a file's doc comments out of its tokens until it is printed.
//!
//! They are most of its text, and taking them through string literals and syn would add half to
//! the time of generating.

use std::cell::RefCell;

use proc_macro2::TokenStream;
use quote::quote;

use super::file::doc_lines;

/// Starts a doc comment that holds only the position of the real one.
const MARK: &str = "\0";

/// The Markdown of one file's doc comments.
#[derive(Default)]
pub(super) struct Comments(RefCell<Vec<String>>);

impl Comments {
    /// A doc comment that stands in for `markdown`.
    pub fn add(&self, markdown: String) -> TokenStream {
        let mut comments = self.0.borrow_mut();
        let stand_in = format!("{MARK}{}", comments.len());
        comments.push(markdown);
        quote!(#[doc = #stand_in])
    }

    /// Printed code with each stand-in replaced.
    pub fn fill_in(&self, code: &str) -> String {
        let (comments, mut text) = (self.0.borrow(), String::new());
        for line in code.split_inclusive('\n') {
            let stand_in = line.split_once(MARK).and_then(|(slashes, position)| {
                Some((
                    slashes,
                    comments.get(position.trim_end().parse::<usize>().ok()?)?,
                ))
            });
            match stand_in {
                Some((slashes, markdown)) => doc_lines(markdown)
                    .for_each(|line| text.extend([slashes, line.trim_end_matches(' '), "\n"])),
                None => text.push_str(line),
            }
        }
        text
    }
}
