//! Reads a whole model back from what `Serialize` made of it.
//!
//! Each instance is written as a Part 21 record, and that text is loaded. So the model is checked
//! as any file is, and a faulty record comes back as it was.

mod record;
mod tree;

use std::fmt;

use express_dictionary::Dictionary;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, Visitor};

use self::record::Records;
use self::tree::Tree;
use crate::{Header, Model, ReadOptions, Source};

const KEYS: &[&str] = &["schema", "header", "instances"];

impl Model {
    /// Reads a model from the form that its `Serialize` writes, in JSON or another format that describes itself.
    /// A generated `Model` implements `Deserialize` with this.
    ///
    /// An attribute that is left out is unset. If an instance has a `record`, as a faulty one does, that counts and
    /// its `attributes` do not. With serde_json, turn on the feature `float_roundtrip`: without it, a real may come
    /// back with its last digit changed.
    ///
    /// # Errors
    /// If the schema has another name, or a name or a value has no meaning in it. A missing value or a wrong
    /// reference is a fault among the model's [issues](Self::issues), as in a file.
    pub fn deserialize_with<'de, D: Deserializer<'de>>(
        deserializer: D,
        dictionary: &Dictionary,
    ) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Whole(dictionary))
    }
}

struct Whole<'d>(&'d Dictionary);

impl<'de> Visitor<'de> for Whole<'_> {
    type Value = Model;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map of `schema`, `header` and `instances`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Model, A::Error> {
        let (dictionary, own) = (self.0, self.0.name());
        let opening = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
             FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n",
            own.to_ascii_uppercase()
        );
        let mut records = Records {
            dictionary,
            shapes: Default::default(),
            text: opening.into_bytes(),
            count: 0,
        };
        let (mut header, mut has_instances) = (Model::new(dictionary).header().clone(), false);
        while let Some(key) = access.next_key::<String>()? {
            match key.as_str() {
                "schema" => {
                    let name: String = access.next_value()?;
                    if !name.eq_ignore_ascii_case(own) {
                        return Err(Error::custom(format_args!(
                            "the model is of {name}, and not of {own}"
                        )));
                    }
                }
                "header" => {
                    read_header(&access.next_value()?, &mut header).map_err(Error::custom)?
                }
                "instances" => {
                    access.next_value_seed(&mut records)?;
                    has_instances = true;
                }
                _ => return Err(Error::unknown_field(&key, KEYS)),
            }
        }
        if !has_instances {
            return Err(Error::missing_field("instances"));
        }
        records.text.extend(b"ENDSEC;\nEND-ISO-10303-21;\n");
        let source = Source::from_bytes(records.text, &ReadOptions::new());
        let mut model = source
            .and_then(|it| Model::from_source(it, dictionary))
            .map_err(|error| Error::custom(error.message()))?;
        if model.len() != records.count {
            return Err(Error::custom("each `record` must hold exactly one record"));
        }
        *model.header_mut() = header;
        Ok(model)
    }
}

impl<'de> DeserializeSeed<'de> for &mut Records<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for &mut Records<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from ids, such as `#1`, to instances")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        while let Some((key, instance)) = access.next_entry::<String, Tree>()? {
            let id = record::id(&key)
                .ok_or_else(|| Error::custom(format_args!("{key:?} is no id, such as `#1`")))?;
            self.add(id, &instance)
                .map_err(|cause| Error::custom(format_args!("{key}: {cause}")))?;
        }
        Ok(())
    }
}

/// Sets the fields that are given.
fn read_header(tree: &Tree, header: &mut Header) -> Result<(), String> {
    let Tree::Map(entries) = tree else {
        return Err(format!("`header` must be a map, found {tree}"));
    };
    for (key, value) in entries {
        let text = |value: &Tree| {
            value
                .text()
                .map(str::to_owned)
                .ok_or_else(|| format!("header: {key}: expected a text, found {value}"))
        };
        let texts = || match value {
            Tree::List(members) => members.iter().map(text).collect(),
            _ => Err(format!("header: {key}: expected a list, found {value}")),
        };
        match key.as_str() {
            "description" => header.description = texts()?,
            "implementation_level" => header.implementation_level = text(value)?,
            "name" => header.name = text(value)?,
            "time_stamp" => header.time_stamp = text(value)?,
            "author" => header.author = texts()?,
            "organization" => header.organization = texts()?,
            "preprocessor_version" => header.preprocessor_version = text(value)?,
            "originating_system" => header.originating_system = text(value)?,
            "authorization" => header.authorization = text(value)?,
            "schemas" => header.schemas = texts()?,
            _ => return Err(format!("a header has no field `{key}`")),
        }
    }
    Ok(())
}
