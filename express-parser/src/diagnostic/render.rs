//! Draws diagnostics as rustc does.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Diagnostics};
use crate::{SourceFile, Sources, Span};

/// Drawing takes time in proportion to the lines shown, so many errors on one huge line would take
/// very long. Past this many bytes of source, a diagnostic gives its position alone.
const DRAWING_BUDGET: usize = 4 << 20;

/// Places further apart than this many bytes are drawn separately, without the text between them.
const NEAR: u32 = 2000;

pub(super) fn report(diagnostics: &Diagnostics, colored: bool) -> String {
    let renderer = if colored {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let mut budget = DRAWING_BUDGET;
    let draw =
        |diagnostic| renderer.render(&[group(&diagnostics.sources, diagnostic, &mut budget)]);
    let mut parts: Vec<String> = diagnostics.iter().map(draw).collect();
    if parts.len() > 1 {
        let errors = diagnostics.iter().filter(|it| it.is_error()).count();
        let counts = [(errors, "error"), (parts.len() - errors, "warning")];
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        let counts: Vec<_> = counts
            .map(|(count, what)| format!("{count} {what}{}", if *count == 1 { "" } else { "s" }))
            .collect();
        parts.push(counts.join(" and "));
    }
    parts.join("\n\n")
}

fn group<'a>(sources: &'a Sources, diagnostic: &'a Diagnostic, budget: &mut usize) -> Group<'a> {
    let level = if diagnostic.is_error() {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut group = Group::with_title(
        level
            .primary_title(&diagnostic.message)
            .id(diagnostic.code()),
    );
    let own_label = diagnostic
        .labels
        .iter()
        .find(|(span, _)| *span == diagnostic.span);
    let mut marks = vec![(diagnostic.span, own_label.map(|(_, text)| text.as_str()))];
    let others = diagnostic
        .labels
        .iter()
        .filter(|(span, _)| *span != diagnostic.span);
    marks.extend(others.map(|(span, text)| (*span, Some(text.as_str()))));
    while let Some(file) = marks.first().and_then(|(span, _)| sources.file_of(*span)) {
        let first = marks[0].0.start;
        let is_near = |(span, _): &mut (Span, _)| {
            span.start.abs_diff(first) < NEAR
                && sources.file_of(*span).map(SourceFile::start) == Some(file.start())
        };
        let here: Vec<_> = marks.extract_if(.., is_near).collect();
        group = match snippet(file, &here, diagnostic.span, budget) {
            Some(snippet) => group.element(snippet),
            None => {
                let (line, _) = file.line_at((here[0].0.start - file.start()) as usize);
                group.element(annotate_snippets::Origin::path(file.name()).line(line))
            }
        };
    }
    group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)))
}

/// The lines of one file from the first mark to the last.
fn snippet<'a>(
    file: &'a SourceFile,
    marks: &[(Span, Option<&'a str>)],
    primary: Span,
    budget: &mut usize,
) -> Option<Snippet<'a, Annotation<'a>>> {
    let offset = |at: u32| (at - file.start()) as usize;
    let (line, start) = file.line_at(offset(marks.iter().map(|(span, _)| span.start).min()?));
    let last = offset(marks.iter().map(|(span, _)| span.end).max()?);
    let end = file.text()[last..]
        .find('\n')
        .map_or(file.text().len(), |at| last + at);
    // Whole lines between two marks are folded away, and cost little.
    *budget = budget.checked_sub((end - start) / (file.line_at(end).0 - line + 1))?;
    let annotation = |&(span, label): &(Span, Option<&'a str>)| {
        let kind = if span == primary {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        kind.span(offset(span.start) - start..offset(span.end) - start)
            .label(label)
    };
    let snippet = Snippet::source(&file.text()[start..end])
        .path(file.name())
        .line_start(line);
    Some(snippet.annotations(marks.iter().map(annotation)))
}
