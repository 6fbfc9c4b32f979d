//! Reads Markdown as prose, by way of HTML, since Markdown may hold any HTML.

use pulldown_cmark::{Event, Options, Parser, html::push_html};

use super::{Block, html};

/// The tags that authors mean as markup. Others, such as `<name>`, are placeholders in the text.
const TAGS: &str = "a b big blockquote br center cite code dd del div dl dt em font h1 h2 h3 h4 h5 h6 hr i \
    img kbd li ol p pre s script small span strike strong style sub sup table tbody td th thead tr tt u ul var";

/// The prose of a Markdown document.
pub(crate) fn read(markdown: &str) -> Vec<Block> {
    let markdown = without_markers(markdown);
    let options =
        Options::ENABLE_TABLES | Options::ENABLE_MATH | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    // Front matter stands only at the start; further down, the same lines are rules.
    let options = match markdown.starts_with("---") {
        true => options,
        false => options - Options::ENABLE_YAML_STYLE_METADATA_BLOCKS,
    };
    let events = Parser::new_ext(&markdown, options).flat_map(|event| match event {
        Event::InlineHtml(tag) | Event::Html(tag) if is_placeholder(&tag) => vec![Event::Text(tag)],
        Event::DisplayMath(formula) => vec![Event::Code(formula)],
        Event::InlineMath(formula) if formula.contains(['\\', '^']) => vec![Event::Code(formula)],
        // Far more often than a formula, a dollar sign is Part 21's unset value.
        Event::InlineMath(text) => vec![Event::Text(format!("${text}$").into())],
        event => vec![event],
    });
    let mut page = String::new();
    push_html(&mut page, events);
    html::read(&page)
}

fn is_placeholder(html: &str) -> bool {
    let Some(tag) = html.trim_start().strip_prefix('<') else {
        return false;
    };
    let name = tag
        .trim_start_matches('/')
        .split(['>', '/', ' ', '\n', '\t'])
        .next()
        .unwrap_or(tag);
    !tag.starts_with('!')
        && !TAGS
            .split(' ')
            .any(|known| known.eq_ignore_ascii_case(name))
}

/// Drops attribute lists such as `{ .note}`, which only a site's style sheet understands.
fn without_markers(markdown: &str) -> String {
    let mut out = String::with_capacity(markdown.len());
    let mut in_code = false;
    for line in markdown.lines() {
        in_code ^= line.trim_start().starts_with("```");
        // `_entity_._attribute_` is one name.
        let line = if in_code {
            line.to_owned()
        } else {
            line.replace("_._", ".")
        };
        let mut rest = &*line;
        while let Some((before, after)) = rest.split_once('{').filter(|_| !in_code) {
            out.push_str(before);
            let class = after
                .strip_prefix(':')
                .unwrap_or(after)
                .trim_start_matches(' ')
                .strip_prefix('.');
            let tail = class.map(|class| {
                class.trim_start_matches(|c: char| c.is_alphanumeric() || "-_\\\" ".contains(c))
            });
            rest = tail
                .and_then(|tail| tail.strip_prefix('}'))
                .unwrap_or_else(|| {
                    out.push('{');
                    after
                });
        }
        out.push_str(rest);
        out.push('\n');
    }
    out
}
