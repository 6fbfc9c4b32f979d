use express_runtime::{ErrorKind, IssueKind, ReadOptions};

use super::{CONFIGURED, file, load, open};
use crate::workshop::{kinds, records};

#[test]
fn refusals_give_cause_and_position() {
    let doctype = |subset: &str| {
        file("<material name='&a;'/>")
            .replace("\n<ifcXML", &format!("\n<!DOCTYPE ifcXML {subset}><ifcXML"))
    };
    let cases = [
        (
            doctype("[<!ENTITY a 'aa'>]"),
            ErrorKind::Limit,
            "line 2, column 11: the DOCTYPE declares entities",
        ),
        (
            doctype("[<!ENTITY a SYSTEM 'other.txt'>]"),
            ErrorKind::Limit,
            "the DOCTYPE declares entities",
        ),
        (
            doctype("SYSTEM 'other.dtd'"),
            ErrorKind::Syntax,
            "line 3, column 11: the entity `&a;` is not one of XML's own",
        ),
        (
            file("<material><name>&#0;</name></material>"),
            ErrorKind::Syntax,
            "line 3, column 17: `&#0;` is no character",
        ),
        (
            file("<vertex></point>"),
            ErrorKind::Syntax,
            "line 3, column 9: expected `</vertex>`, found `</point>`",
        ),
        (
            file("<vertex id=i1/>"),
            ErrorKind::Syntax,
            "line 3, column 1: a tag is not well-formed",
        ),
        (
            file("") + "<ifcXML/>",
            ErrorKind::Syntax,
            "line 5, column 1: a second root",
        ),
        (
            file("<vertex id='a'/>\n<vertex id='a'/>"),
            ErrorKind::DuplicateId,
            "on line 3 and again on line 4",
        ),
        (
            file("<vertex/>").replace("</ifcXML>", ""),
            ErrorKind::Truncated,
            "`<ifcXML>` is not closed",
        ),
        (
            file("").replace("?>", " encoding='runes'?>"),
            ErrorKind::Syntax,
            "unknown encoding \"runes\"",
        ),
        (
            file("").replace("workshop", "library"),
            ErrorKind::WrongSchema,
            "line 2, column 1: this file is library",
        ),
        (
            "<ifcXML><Door/></ifcXML>".into(),
            ErrorKind::WrongSchema,
            "names no schema in its namespace",
        ),
        ("<svg/>".into(), ErrorKind::Syntax, "its root is `svg`"),
        (
            "<?xml version='1.0'?>".into(),
            ErrorKind::Truncated,
            "no element",
        ),
    ];
    for (text, kind, words) in cases {
        let error = open(text, &CONFIGURED, ReadOptions::new()).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{error}"
        );
    }
}

/// A test's thread has the small stack that any other thread of a user's has.
#[test]
fn nesting_has_a_limit() {
    let pairs = [
        ("<wall><contained_in>", "</contained_in></wall>", 2),
        (
            "<containment><walls><wall><contained_in>",
            "</contained_in></wall></walls></containment>",
            4,
        ),
        ("<door id=''><at>", "</at></door>", 2),
        ("<vertex><at>", "</at></vertex>", 2),
        (
            "<property><amount><label-wrapper>",
            "</label-wrapper></amount></property>",
            3,
        ),
    ];
    for (start, end, levels) in pairs {
        let nested =
            |depth: usize| file(&(start.repeat(depth / levels) + &end.repeat(depth / levels)));
        assert!(!load(nested(999)).is_empty());
        let error = open(nested(100_000), &CONFIGURED, ReadOptions::new()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.message().contains("1000 deep"),
            "{error}"
        );
    }
}

#[test]
fn text_has_a_limit() {
    let long = "a".repeat(200);
    for text in [
        format!("<material name='{long}'/>"),
        format!("<material><name>{}</name></material>", "&lt;".repeat(200)),
    ] {
        let error = open(
            file(&text),
            &CONFIGURED,
            ReadOptions::new().max_token_bytes(100),
        )
        .unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Limit, Some(3)));
    }
}

#[test]
fn recovery_keeps_what_came_before_the_cut() {
    let text = file("<vertex/><storey key='a'><elevation>1234</elevation></storey>");
    let cut = &text[..text.find("34").unwrap()];
    let model = open(cut, &CONFIGURED, ReadOptions::new().recover(true)).unwrap();
    assert_eq!(records(&model), ["#1=VERTEX();", "#2=STOREY('a',$,$);"]);
    assert_eq!(kinds(&model), [IssueKind::LeftOut]);
}
