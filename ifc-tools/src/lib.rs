//! Queries, extracts and compares whole IFC models of any release, and checks them against
//! [`Requirements`] in IDS or mvdXML.
//!
//! Each call takes the untyped model, which every release's `Model` derefs to.
//!
//! ```
//! use ifc_tools::{CompareOptions, Key, Selector, Table};
//! # use ifc_schema::{ReadOptions, Source, runtime::Model};
//! # let source = Source::from_bytes("ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
//! #     #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North',$,$,$,$,$,$);
//! #     #2=IFCDOOR('1Hc2Nq8Lr5xu7Yw0pTfZ3d',$,'Front',$,$,$,$,$,$,$,$,$,$);
//! #     ENDSEC; END-ISO-10303-21;", &ReadOptions::new())?;
//! # let dictionary = ifc_schema::dictionary_for_source(&source).unwrap();
//! # let model = Model::from_source(source, &dictionary)?;
//!
//! let walls = Selector::parse("IfcWall, Name=/N.*/")?.select(&model)?.instances;
//! let table = Table::new(&walls, &[Key::parse("class")?, Key::parse("Name")?]);
//! assert_eq!(table.to_string(), "class    Name\nIfcWall  North\n");
//!
//! let part = ifc_tools::extract(&model, &walls)?;
//! let comparison = ifc_tools::compare(&model, &part, &CompareOptions::new())?;
//! assert_eq!(comparison.removed[0].name.as_deref(), Some("Front"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod compare;
mod document;
mod extract;
mod ids;
mod mvd;
mod query;
mod template;
mod terminal;
mod verify;

pub use self::answer::Answer;
pub use self::compare::{Change, ChangeKind, Changed, CompareOptions, Comparison, Object, compare};
pub use self::extract::extract;
pub use self::query::{Key, Row, Selection, Selector, SelectorError, Table};
pub use self::template::Concept;
pub use self::verify::{Failure, Level, Report, Requirement, Requirements, Status};
