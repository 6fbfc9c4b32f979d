use ifc_schema::GlobalId;

#[test]
fn converts_to_and_from_a_uuid() {
    for (text, uuid) in [
        (
            "0000000000000000000000",
            "00000000-0000-0000-0000-000000000000",
        ),
        (
            "3$$$$$$$$$$$$$$$$$$$$$",
            "ffffffff-ffff-ffff-ffff-ffffffffffff",
        ),
        (
            "3tCgZT92j6fw8fXgwCL3Jm",
            "f732a8dd-242b-46a7-a229-86ae8c5434f0",
        ),
    ] {
        assert_eq!(
            text.parse::<GlobalId>().unwrap().to_uuid().to_string(),
            uuid
        );
        assert_eq!(GlobalId::parse_uuid(uuid).unwrap().to_string(), text);
    }
    assert_ne!(GlobalId::random(), GlobalId::random());
}

#[test]
fn says_why_text_is_none() {
    for (text, cause) in [
        ("", "0 characters"),
        ("4000000000000000000000", "must begin with"),
        ("000000000000000000000é", "'é' is not"),
    ] {
        let error = text.parse::<GlobalId>().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
