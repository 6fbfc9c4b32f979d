//! `xml load|pass|tags MODEL` prints the seconds taken, a tab, and the number of instances with an id.
//!
//! `pass` is a bare pass of the XML library over every element and attribute; `tags` leaves the
//! attributes unread, and counts elements.

use std::time::Instant;

use quick_xml::events::Event;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [work, path] = args.as_slice() else {
        return Err("usage: xml load|pass|tags MODEL".into());
    };
    let start: Instant = Instant::now();
    let count: usize = match work.as_str() {
        "load" => {
            let model: &ifc_schema::AnyModel = Box::leak(Box::new(ifc_schema::open(path)?));
            std::hint::black_box(model.issues());
            model.len()
        }
        _ => pass(std::fs::read_to_string(path)?.leak(), work == "pass")?,
    };
    println!("{}\t{count}", start.elapsed().as_secs_f64());
    Ok(())
}

fn pass(text: &str, reads_attributes: bool) -> Result<usize> {
    let (mut reader, mut count): (quick_xml::Reader<&[u8]>, usize) = (quick_xml::Reader::from_str(text), 0);
    loop {
        match reader.read_event()? {
            Event::Start(tag) | Event::Empty(tag) if reads_attributes => {
                for attribute in tag.attributes().with_checks(false) {
                    let attribute = attribute?;
                    count += usize::from(attribute.key.0 == "id" && attribute.value.starts_with('i'));
                }
            }
            Event::Start(_) | Event::Empty(_) => count += 1,
            Event::Eof => return Ok(count),
            _ => {}
        }
    }
}
