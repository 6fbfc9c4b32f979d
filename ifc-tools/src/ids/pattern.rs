//! XSD's regular expressions, in the syntax of our engine.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_blocks::{UnicodeBlock, find_unicode_block};

const NAME_START: &str = r"\p{L}_:";
const NAME: &str = r"\p{L}\p{Nd}\p{M}._:\-";
const SPACE: &str = r" \t\n\r";
/// XSD leaves out the underscore too, but every other checker and every author counts it in.
const NO_WORD: &str = r"[\p{P}--_]\p{Z}\p{C}";

/// Unicode's blocks, which our engine does not know. Any other name is tried as that of a script.
static BLOCKS: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
    // Each block starts at a multiple of 16.
    let starts = (0..=u32::from(char::MAX)).step_by(16);
    let starting = |at: u32| find_unicode_block(char::from_u32(at)?).filter(|it| it.start() == at);
    let range = |it: UnicodeBlock| format!(r"\x{{{:X}}}-\x{{{:X}}}", it.start(), it.end());
    starts
        .filter_map(starting)
        .map(|it| (it.name().replace(' ', ""), range(it)))
        .collect()
});

/// XSD has no anchors. A `^` at the start and a `$` at the end may be meant as those, or as themselves.
pub(super) fn translate(source: &str) -> String {
    let (mut out, mut depth): (String, usize) = (String::new(), 0);
    let mut rest: std::str::Chars<'_> = source.chars();
    while let Some(c) = rest.next() {
        match c {
            '\\' => out += &escape(&mut rest),
            '-' if depth > 0 && rest.as_str().starts_with('[') => out += "--",
            '[' if depth > 0 && !out.ends_with("--") => out += r"\[",
            '[' | ']' => {
                depth = if c == '[' {
                    depth + 1
                } else {
                    depth.saturating_sub(1)
                };
                out.push(c);
                if c == '['
                    && let Some(after) = rest.as_str().strip_prefix('^')
                {
                    rest = after.chars();
                    out += &negated(&mut rest, &mut depth);
                }
            }
            '&' | '~' => out.extend(['\\', c]),
            '.' if depth == 0 => out += r"[^\n\r]",
            '^' if out.is_empty() => out += r"\^?",
            '$' if rest.as_str().is_empty() => out += r"\$?",
            '^' | '$' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}

/// XSD negates a class before it subtracts from it, and our engine after. So the class gets brackets of its own.
fn negated(rest: &mut std::str::Chars<'_>, depth: &mut usize) -> String {
    let mut out: String = "[^".to_owned();
    while !rest.as_str().starts_with("-[") {
        match rest.next() {
            Some(']') => {
                *depth -= 1;
                return out + "]]";
            }
            Some('\\') => out += &escape(rest),
            Some(c @ ('&' | '~' | '[')) => out.extend(['\\', c]),
            Some(c) => out.push(c),
            None => break,
        }
    }
    out + "]"
}

/// What follows a backslash.
fn escape(rest: &mut std::str::Chars<'_>) -> String {
    let class = |is_negated: bool, members: &str| {
        format!("[{}{members}]", if is_negated { "^" } else { "" })
    };
    match rest.next() {
        Some(c @ ('i' | 'I')) => class(c == 'I', NAME_START),
        Some(c @ ('c' | 'C')) => class(c == 'C', NAME),
        Some(c @ ('s' | 'S')) => class(c == 'S', SPACE),
        Some(c @ ('w' | 'W')) => class(c == 'w', NO_WORD),
        Some(c @ ('p' | 'P')) => match rest
            .as_str()
            .strip_prefix("{Is")
            .and_then(|it| it.split_once('}'))
        {
            Some((name, after)) => {
                *rest = after.chars();
                let block: Option<&String> = BLOCKS.get(name);
                block.map_or(format!("\\{c}{{{name}}}"), |it| class(c == 'P', it))
            }
            None => format!("\\{c}"),
        },
        Some(c @ ('<' | '>')) => c.to_string(),
        Some(c) => format!("\\{c}"),
        None => "\\".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::translate;
    use crate::document::Patterns;

    #[test]
    fn patterns_mean_what_xsd_says() {
        for (pattern, fits, misfits) in [
            ("a|bc", "bc", "abc"),
            (r"\d{2}.", "12ä", "12\n"),
            ("[a-z-[aeiou]]+", "xyz", "xay"),
            ("[^a-z-[0-4]]+", "A5", "A4"),
            ("[^&~]x", "ax", "&x"),
            (r"\i\c*", "_a-1", "1a"),
            (r"\w+", "Größe_1+", "a b"),
            (r"a^b$c\/", "a^b$c/", "abc/"),
            ("^ab$", "ab", "aab"),
            (r"\p{IsBasicLatin}\P{IsGreek}\p{Lu}", "aäB", "aβB"),
            ("[a&&b]", "&", "c"),
            (
                r"\p{IsCJKUnifiedIdeographs}\p{IsLatin-1Supplement}",
                "壁é",
                "壁e",
            ),
            (r"\w{1,500}", "a", ""),
        ] {
            let regex = Patterns::default().compile(&translate(pattern)).unwrap();
            assert!(
                regex.is_match(fits) && !regex.is_match(misfits),
                "{pattern}"
            );
        }
        for pattern in ["(?!a)b", "a)(b", "[a", "(a{1000}){9000}"] {
            assert!(
                Patterns::default().compile(&translate(pattern)).is_err(),
                "{pattern}"
            );
        }
    }
}
