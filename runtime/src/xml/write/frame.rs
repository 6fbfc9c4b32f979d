//! The root and the header.

use crate::issue::{Issue, IssueKind};
use crate::model::header::HEADER_RECORDS;
use crate::model::origin::{Outline, Section};
use crate::model::{Header, Model};
use crate::xml::layout::Layout;
use crate::xml::{NEXT, escape};

const INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";
const COMMON: &str = "urn:iso.org:standard:10303:part(28):version(2):xmlschema:common";

/// What stands before the instances, what stands after them, and the warnings about those.
pub(super) fn around(model: &Model, layout: &Layout<'_>) -> (Vec<u8>, String, Vec<Issue>) {
    let Layout {
        root, namespace, ..
    } = layout;
    let (header, end): (&str, String) = match layout.is_default() {
        true => (
            "ex:iso_10303_28_header",
            format!("  </uos>\n</ex:{root}>\n"),
        ),
        false => ("header", format!("</{root}>\n")),
    };
    let mut out: Vec<u8> = b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_vec();
    let start: String = match layout.is_default() {
        true => format!(r#"ex:{root} xmlns:ex="{COMMON}" version="2.0""#),
        false => format!(r#"{root} xmlns="{namespace}" xmlns:ex="{namespace}""#),
    };
    out.extend(format!("<{start} xmlns:xsi=\"{INSTANCE}\">\n  <{header}>\n").bytes());
    entries(model.header(), layout.is_default(), &mut out);
    out.extend(format!("  </{header}>\n").bytes());
    if layout.is_default() {
        out.extend(format!("  <uos xmlns=\"{namespace}\" id=\"uos_1\">\n").bytes());
    }
    let mut issues: Vec<Issue> = header_warnings(model.header(), layout.is_default());
    issues.extend(model.origin.outline.iter().flat_map(|it| losses(model, it)));
    (out, end, issues)
}

/// The default configuration asks for every entry, even if it is empty.
fn entries(header: &Header, is_default: bool, out: &mut Vec<u8>) {
    let one = std::slice::from_ref::<String>;
    let entries: [(&str, &[String]); 8] = [
        ("name", one(&header.name)),
        ("time_stamp", one(&header.time_stamp)),
        ("author", &header.author),
        ("organization", &header.organization),
        ("preprocessor_version", one(&header.preprocessor_version)),
        ("originating_system", one(&header.originating_system)),
        ("authorization", one(&header.authorization)),
        ("documentation", &header.description),
    ];
    let prefix: &str = if is_default { "ex:" } else { "" };
    for (name, texts) in entries {
        if !is_default && texts.len() <= 1 && texts.iter().all(String::is_empty) {
            continue;
        }
        out.extend(format!("    <{prefix}{name}>").bytes());
        for (index, text) in texts.iter().enumerate() {
            if index > 0 {
                out.extend(format!("\n<?{NEXT}?>").bytes());
            }
            escape::put(text, out);
        }
        out.extend(format!("</{prefix}{name}>\n").bytes());
    }
}

fn header_warnings(header: &Header, is_default: bool) -> Vec<Issue> {
    let has_time: bool = is_default || !header.time_stamp.is_empty();
    let mut texts = header
        .values()
        .into_iter()
        .flatten()
        .flat_map(|it| it.texts());
    let checks: [(bool, &str); 3] = [
        (
            has_time && !is_date_time(&header.time_stamp),
            "time stamp is not the date and time that the XSD asks for",
        ),
        (
            is_default && !is_address(&header.name),
            "name may not be the URI that the XSD asks for",
        ),
        (
            texts.any(|it| it.contains(escape::is_forbidden)),
            "text has a character that XML forbids; it is written as a processing instruction",
        ),
    ];
    let failed = checks.into_iter().filter(|(has_failed, _)| *has_failed);
    failed
        .map(|(_, text)| Issue::new(IssueKind::OutsideXsd, format!("the header's {text}"), None))
        .collect()
}

/// Whether text is surely an `xs:anyURI`.
fn is_address(text: &str) -> bool {
    let has_scheme = |(scheme, _): (&str, &str)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric())
    };
    !text.contains(['%', '[', ']', '#'])
        && !text.contains("//")
        && text.split_once(':').is_none_or(has_scheme)
}

/// Whether text is an `xs:dateTime`, such as `2001-02-03T04:05:06.7+01:00`.
fn is_date_time(text: &str) -> bool {
    let fits = |text: &str, pattern: &str| {
        let is_alike =
            |(byte, due): (u8, u8)| byte == due || (due == b'0' && byte.is_ascii_digit());
        text.len() == pattern.len() && text.bytes().zip(pattern.bytes()).all(is_alike)
    };
    let Some((start, rest)) = text
        .split_at_checked(19)
        .filter(|it| fits(it.0, "0000-00-00T00:00:00"))
    else {
        return false;
    };
    let zone: &str = match rest.strip_prefix('.') {
        Some(digits) if digits.starts_with(|c: char| c.is_ascii_digit()) => {
            digits.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        _ => rest,
    };
    let number = |text: &str, at: usize| text[at..at + 2].parse::<u32>().unwrap_or(0);
    let year: u32 = number(start, 0) * 100 + number(start, 2);
    let is_offset: bool = fits(zone, "+00:00") || fits(zone, "-00:00");
    year > 0
        && (1..=12).contains(&number(start, 5))
        && (1..=crate::model::header::days_in(year.into(), number(start, 5).into()))
            .contains(&number(start, 8).into())
        && number(start, 11) < 24
        && number(start, 14).max(number(start, 17)) < 60
        && (matches!(zone, "" | "Z") || (is_offset && number(zone, 1) < 14 && number(zone, 4) < 60))
}

/// What a Part 21 file holds beside its instances and its three header records.
fn losses(model: &Model, outline: &Outline) -> Vec<Issue> {
    let is_other = |name: &str| HEADER_RECORDS.iter().all(|it| it.0 != name);
    let records = outline
        .header
        .records
        .iter()
        .filter(|it| is_other(&it.name) || it.garbled.is_some());
    let sections = outline.sections.iter().filter_map(|section| match section {
        Section::Kept(range) => Some(("section", range.start)),
        Section::Data { head, .. } => head
            .parameters
            .as_ref()
            .and(Some(("section's name", head.range.start))),
    });
    let issue = |(what, offset): (&str, usize)| {
        let line: u64 = model.population.text.line(offset);
        Issue::new(
            IssueKind::Lost,
            format!("XML has no place for this {what}; it is not written"),
            Some(line),
        )
    };
    records
        .map(|it| ("header record", it.range.start))
        .chain(sections)
        .map(issue)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::is_date_time;

    #[test]
    fn time_stamps_are_judged_as_the_xsd_does() {
        for good in [
            "2024-02-29T23:59:59",
            "2001-02-03T04:05:06.7+01:00",
            "2001-02-03T04:05:06Z",
        ] {
            assert!(is_date_time(good), "{good}");
        }
        for bad in [
            "",
            "2023-02-29T00:00:00",
            "2001-2-3T04:05:06",
            "2001-02-03T04:05:06+0100",
            "2001-02-03T04:05:06.",
        ] {
            assert!(!is_date_time(bad), "{bad}");
        }
    }
}
