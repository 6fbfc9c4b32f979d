//! One pass over a file, without holding it.

use std::io::Read;

use express_runtime::{ErrorKind, ReadOptions, Stream, Value};

use crate::workshop::file;

#[test]
fn records_cross_the_ends_of_the_buffer() {
    let long = "x;".repeat(400_000);
    let record = |id: u64| {
        format!(
            "#{id}=Material('{}',\r\n#{id},1.5);\r\n",
            if id == 9000 { &long } else { "a" }
        )
    };
    let input = file(&((1..=20_000).map(record).collect::<String>() + "#0=(A(.B.)C());"));
    let stream = Stream::new(input.as_bytes()).unwrap();
    assert_eq!(stream.header().schemas, ["WORKSHOP"]);
    let records: Vec<_> = stream.map(Result::unwrap).collect();
    for (record, id) in records.iter().zip(1..=20_000) {
        let values = vec![
            Value::String(if id == 9000 { &long } else { "a" }.into()),
            Value::Reference(id),
            Value::Real(1.5),
        ];
        assert_eq!(
            (record.id, record.line, &record.parts[..]),
            (id, 6 + 2 * id, &[("MATERIAL".to_owned(), values)][..])
        );
    }
    assert_eq!(
        records[20_000].parts,
        [
            ("A".to_owned(), vec![Value::Enumeration("B".into())]),
            ("C".to_owned(), vec![])
        ]
    );
}

#[test]
fn an_endless_string_meets_the_limit() {
    let start = file("#1=A('");
    let endless = start.as_bytes()[..start.find("A('").unwrap() + 3].chain(std::io::repeat(b'x'));
    let mut stream =
        Stream::with_options(endless, &ReadOptions::new().max_token_bytes(1 << 20)).unwrap();
    assert_eq!(stream.next().unwrap().unwrap_err().kind(), ErrorKind::Limit);
    assert!(stream.next().is_none());
}
