//! Compiles the regular expressions of one file. Matching takes time in proportion to the text.

use foldhash::HashMap;
use regex_automata::meta::{BuildError, Regex};

const MOST_BYTES_EACH: usize = 64 << 20;
const MOST_BYTES_IN_ALL: usize = 256 << 20;

#[derive(Default)]
pub(crate) struct Patterns {
    known: HashMap<String, Result<Regex, String>>,
    bytes: usize,
}

impl Patterns {
    /// An expression that must match a whole text.
    pub fn compile(&mut self, source: &str) -> Result<Regex, String> {
        if let Some(known) = self.known.get(source) {
            return known.clone();
        }
        if self.bytes > MOST_BYTES_IN_ALL {
            return Err(format!(
                "the file's patterns need over {} MB in all",
                MOST_BYTES_IN_ALL >> 20
            ));
        }
        let built: Result<Regex, String> = self.build(source);
        self.known.insert(source.to_owned(), built.clone());
        built
    }

    fn build(&mut self, source: &str) -> Result<Regex, String> {
        // The message draws the pattern first, and gives the cause on its last line.
        let cause = |error: String| {
            error
                .rsplit("error: ")
                .next()
                .unwrap_or_default()
                .to_owned()
        };
        // Alone first, so that a stray bracket cannot pair with ours.
        regex_automata::util::syntax::parse(source).map_err(|it| cause(it.to_string()))?;
        let config = Regex::config().nfa_size_limit(Some(MOST_BYTES_EACH));
        let built: Result<Regex, BuildError> = Regex::builder()
            .configure(config)
            .build(&format!("^(?:{source})$"));
        self.bytes += built.as_ref().map_or(MOST_BYTES_EACH, Regex::memory_usage);
        built.map_err(|error| match error.size_limit() {
            Some(_) => format!("it needs over {} MB", MOST_BYTES_EACH >> 20),
            None => cause(error.to_string()),
        })
    }
}
