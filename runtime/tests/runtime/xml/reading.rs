use express_runtime::ReadOptions;

use super::{CONFIGURED, default_file, file, load, messages, open};
use crate::workshop::{name, records};

/// Each of `issues` must be in its own line of what loading says, and there must be no other line.
#[track_caller]
fn check(text: String, expected: &str, issues: &[&str]) {
    let model = load(text);
    assert_eq!(records(&model).join(" "), expected);
    let said = messages(&model.issues());
    assert_eq!(said.lines().count(), issues.len(), "{said}");
    for (line, words) in said.lines().zip(issues) {
        assert!(line.contains(words), "{said}");
    }
}

#[test]
fn both_configurations_give_the_same_records() {
    let expected = "#7=PLACEMENT(#2,#8,$); #8=DIRECTION((0.,1.)); #2=POINT((1.5,-2.E-7)); \
                    #3=PROPERTY('a',$,FLAG(.T.),#4); #4=SI_UNIT(*,.DISTANCE.,$,.METRE.);";
    let single = r#"<placement id="i7"><location ref="i2" xsi:nil="true"/><up ratios="0 1"/></placement>
        <point id="i2" coordinates="1.5 -2e-7"/>
        <property id="i3" name="a"><amount><flag-wrapper>true</flag-wrapper></amount>
          <unit><si_unit id="i4" measures="distance" name="metre"/></unit></property>"#;
    check(file(single), expected, &[]);
    let double = r##"<Placement id="i7"><Location><Point href="#i2"/></Location>
          <Up><Direction><Ratios ex:cType="list"><Ratio pos="1">1</Ratio><Ratio pos="0">0</Ratio></Ratios></Direction></Up></Placement>
        <Point id="i2"><Coordinates id="i9" ex:cType="list">1.5 -2e-7</Coordinates></Point>
        <Property id="i3"><Name>a</Name><Note xsi:nil="true"/><Amount><Flag>1</Flag></Amount>
          <Unit><Si_unit id="i4"><Measures>distance</Measures><Name>metre</Name></Si_unit></Unit></Property>"##;
    check(default_file(double), expected, &[]);
}

#[test]
fn ids_keep_their_numbers_and_others_follow() {
    let text = r#"<vertex/><vertex id="i042"/><material_list id="i5"><materials>
        <material ref="oak"/><material ref="i40"/><material ref="ash"/></materials></material_list>
        <material id="oak" name="Oak"/>"#;
    check(
        file(text),
        "#41=VERTEX(); #42=VERTEX(); #5=MATERIAL_LIST((#43,#40,#44)); #43=MATERIAL('Oak',$,$);",
        &[
            "line 4: no instance has the id `ash`; references to it lead to #44",
            "refers to #40, which does not exist",
        ],
    );
    let largest = format!("<vertex id='i{}'/><vertex id='i1'/><vertex/>", u64::MAX);
    check(
        file(&largest),
        &format!("#{}=VERTEX(); #1=VERTEX(); #2=VERTEX();", u64::MAX),
        &[],
    );
}

#[test]
fn a_relationship_is_read_from_either_end() {
    let storey = r#"<container id="i9" key="s"/>"#;
    let expected = "#3=CONTAINMENT((#1,#2),#9);";
    for text in [
        format!(
            r#"<wall id="i1" key=""><contained_in id="i3">{storey}</contained_in></wall><wall id="i2" key=""><contained_in ref="i3"/></wall>"#
        ),
        format!(
            r#"<wall id="i1" key=""><contained_in><containment ref="i3"/></contained_in></wall><wall id="i2" key=""/>
            <containment id="i3"><walls><wall ref="i1"/><wall ref="i2"/></walls>{storey}</containment>"#
        ),
        format!(
            r#"<containment id="i3"><walls id="i1" key=""/><walls xsi:type="thin_wall" id="i2" key=""/>{storey}</containment>"#
        ),
    ] {
        let model = load(file(&text));
        assert_eq!(model.instance(3).unwrap().to_string(), expected);
        assert!(
            model
                .issues()
                .iter()
                .all(|it| it.message().contains("read as empty")),
            "{text}"
        );
    }
    check(
        file(
            r#"<wall id="i1" key=""><contained_in ref="i2"/><contained_in ref="i5"/></wall><vertex id="i2"/>"#,
        ),
        "#1=WALL('',$,$,$); #2=VERTEX();",
        &[
            "does not, or cannot, refer back",
            "an instance which does not exist",
        ],
    );
}

#[test]
fn lists_of_lists_in_each_form() {
    let numbers = |marks: [&str; 4]| {
        String::from_iter(
            (1..)
                .zip(marks)
                .map(|(n, mark)| format!("<ratio-wrapper {mark}>{n}</ratio-wrapper>")),
        )
    };
    for points in [
        r#" points="1 2 3 4">"#.to_owned(),
        "><points>1 2\n3 4</points>".to_owned(),
        format!(r#"><points ifc:arraySize="2 2">{}</points>"#, numbers([""; 4])),
        format!("><points>{}</points>", numbers(["pos='0 0'", "pos='0 1'", "pos='1 0'", "pos='1 1'"])),
        "><points><Seq-ratio-wrapper>1 2</Seq-ratio-wrapper><Seq-ratio-wrapper>3 4</Seq-ratio-wrapper></points>".to_owned(),
    ] {
        check(file(&format!("<point_list{points}</point_list>")), "#1=POINT_LIST(((1.,2.),(3.,4.)));", &[]);
    }
    check(
        file("<point_list points='1 2 3'/>"),
        "#1=POINT_LIST(((1.,2.),(3.)));",
        &["the last is shorter"],
    );
}

#[test]
fn slips_with_one_meaning_are_warnings() {
    for (text, expected, warning) in [
        (
            "<point coordinates='0,5 -1,25'/>",
            "#1=POINT((0.5,-1.25));",
            "decimal comma (and 1 more",
        ),
        (
            "<POINT coordinates='1'/>",
            "#1=POINT((1.));",
            "another letter case",
        ),
        (
            "<material name='R&D'/>",
            "#1=MATERIAL('R&D',$,$);",
            "`&amp;` is due",
        ),
        (
            "<storey key='' elevation=''/>",
            "#1=STOREY('',$,$);",
            "read as not set",
        ),
        ("<point_list/>", "#1=POINT_LIST(());", "read as empty"),
        ("<vertex path='a'/>", "#1=VERTEX();", "`path` is not used"),
        (
            "<property name=''><unit code='EUR'/></property>",
            "#1=PROPERTY('',$,$,#2); #2=CURRENCY('EUR');",
            "`xsi:type` is missing",
        ),
    ] {
        check(file(text), expected, &[warning]);
        assert!(
            load(file(text)).issues()[0]
                .to_string()
                .starts_with("warning: line 3: ")
        );
        assert!(open(file(text), &CONFIGURED, ReadOptions::new().strict(true)).is_err());
    }
}

#[test]
fn nothing_is_dropped_in_silence() {
    for (text, expected, issue) in [
        (
            "<vertex colour='red'/>",
            "#1=VERTEX();",
            "left out the XML attribute `colour`",
        ),
        (
            "<vertex><near><vertex/></near></vertex>",
            "#1=VERTEX(); #2=VERTEX();",
            "left out the element `near`",
        ),
        ("<vertex>red</vertex>", "#1=VERTEX();", "left out text"),
        (
            "<currency code='a'><code>b</code></currency>",
            "#1=CURRENCY('a');",
            "a second value, `code`",
        ),
        (
            "<currency><code lang='en'>b</code></currency>",
            "#1=CURRENCY('b');",
            "`lang`",
        ),
        (
            "<vertex id='i1'/><vertex ref='i1' a='b'/>",
            "#1=VERTEX();",
            "the content of an element that has `ref`",
        ),
        (
            "<door w='9'><at><vertex/></at></door>",
            "#1=DOOR(W('9'),AT((#2))); #2=VERTEX();",
            "has no entity door",
        ),
        (
            "<point coordinates=\"1 ');#2=X(\"/>",
            "#1=POINT((1.,'\u{27}');#2=X('));",
            "expects ratio",
        ),
        (
            "<point coordinates='1e999'/>",
            "#1=POINT(('1e999'));",
            "expects ratio",
        ),
        (
            "<wall key='' kind='round'/>",
            "#1=WALL('',$,$,.ROUND.);",
            "expects wall_kind",
        ),
        (
            "<property name=''><amount><speed-wrapper>3</speed-wrapper></amount></property>",
            "#1=PROPERTY('',$,SPEED('3'),$);",
            "expects reading",
        ),
    ] {
        check(file(text), expected, &[issue]);
        assert!(
            load(file(text)).issues()[0]
                .to_string()
                .starts_with("error: line 3: ")
        );
    }
}

#[test]
fn text_is_read_as_xml_says() {
    let text = "<material id='i1' name='a&#10;b\r\n\tc &lt;&#xe4;'/>\
                <material id='i2'><name> a\r\nb&amp;<![CDATA[<c>]]><!-- d --></name></material>";
    let model = load(file(text));
    assert_eq!(
        [name(&model, 1), name(&model, 2)],
        ["a\nb  c <ä", " a\nb&<c>"]
    );
}

#[test]
fn any_encoding_and_line_end_gives_the_same_model() {
    let text = file("<vertex/>\n<material id='i1' name='Größe'/>");
    let declared = |label: &str| text.replace("?>", &format!(" encoding='{label}'?>"));
    let latin1 = |text: &str| Vec::from_iter(text.chars().map(|c| c as u8));
    let cases: [(Vec<u8>, usize); 9] = [
        (format!("\u{feff}{text}").into(), 0),
        (text.replace('\n', "\r\n").into(), 0),
        (text.replace('\n', "\r").into(), 0),
        (
            format!("\u{feff}{}", declared("UTF-16"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            0,
        ),
        (text.encode_utf16().flat_map(u16::to_be_bytes).collect(), 0),
        (declared("utf-16").into(), 0),
        (latin1(&declared("ISO-8859-1")), 0),
        (latin1(&text), 1),
        (declared("ISO-8859-1").into(), 1),
    ];
    for (bytes, warnings) in cases {
        let model = load(bytes);
        assert_eq!((name(&model, 1), model.issues().len()), ("Größe", warnings));
        assert_eq!(model.instance(1).unwrap().line(), Some(4));
    }
    let mut russian = file("<material id='i1' name='?'/>").into_bytes();
    let at = russian.iter().rposition(|&it| it == b'?').unwrap();
    russian[at] = 0xdf;
    let model = open(
        russian,
        &CONFIGURED,
        ReadOptions::new().encoding("windows-1251"),
    )
    .unwrap();
    assert_eq!(name(&model, 1), "Я");
}
