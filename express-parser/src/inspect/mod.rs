//! What schemas declare, with inheritance worked out: as text, and as JSON.

#[cfg(feature = "json")]
mod json;
mod text;

use std::fmt;

use crate::diagnostic::closest;
use crate::schema::{Declaration, Origin, Schema, Slot, Unit, VariableId, VariableKind};

/// A description of whole schemas, or of one declaration. `Display` gives it as text.
///
/// ```
/// use express_parser::{Inspection, Sources, check_units};
///
/// let text = "SCHEMA shop; ENTITY item; price : REAL; END_ENTITY; END_SCHEMA;";
/// let units = check_units(&Sources::from_text("shop.exp", text))?;
/// assert!(Inspection::of_name(&units, "ITEM")?.to_string().contains("price : REAL"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Inspection<'u> {
    parts: Vec<Part<'u>>,
    in_detail: bool,
}

/// The chosen declarations of one schema.
#[derive(Debug)]
struct Part<'u> {
    unit: &'u Unit,
    schema: &'u Schema,
    declarations: Vec<Declaration>,
}

/// No schema declares the name that was asked for.
#[derive(Debug)]
pub struct NotFound {
    name: String,
    similar: Option<String>,
}

impl<'u> Inspection<'u> {
    /// Describes every schema.
    pub fn new(units: &'u [Unit]) -> Self {
        let part = |unit, schema: &'u Schema| {
            let own = schema
                .names
                .iter()
                .filter(|it| it.origin == Origin::Declared);
            Part {
                unit,
                schema,
                declarations: own.map(|it| it.target).collect(),
            }
        };
        let parts = units
            .iter()
            .flat_map(|unit| unit.schemas().map(move |(_, schema)| part(unit, schema)));
        Self {
            parts: parts.collect(),
            in_detail: false,
        }
    }

    /// Describes each declaration that has this name or alias, in any case; or else the schema.
    pub fn of_name(units: &'u [Unit], name: &str) -> Result<Self, NotFound> {
        let mut parts = Self::new(units).parts;
        for Part {
            unit, declarations, ..
        } in &mut parts
        {
            let found = unit.find(name);
            declarations
                .retain(|&it| found == Some(it) || unit.name_of(it).eq_ignore_ascii_case(name));
        }
        parts.retain(|part| !part.declarations.is_empty());
        if !parts.is_empty() {
            return Ok(Self {
                parts,
                in_detail: true,
            });
        }
        let mut whole = Self::new(units);
        let names = whole.parts.iter().flat_map(|part| &part.schema.names);
        let similar = closest(name, names.map(|it| it.name.as_str())).map(str::to_owned);
        whole
            .parts
            .retain(|part| part.schema.name.eq_ignore_ascii_case(name));
        if whole.parts.is_empty() {
            Err(NotFound {
                name: name.to_owned(),
                similar,
            })
        } else {
            Ok(whole)
        }
    }
}

impl fmt::Display for NotFound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "nothing is named `{}`", self.name)?;
        self.similar
            .iter()
            .try_for_each(|similar| write!(f, "; did you mean `{similar}`?"))
    }
}

impl std::error::Error for NotFound {}

/// Whether a slot is OPTIONAL. A derived one is as it was while it was explicit.
pub(crate) fn is_optional(unit: &Unit, slot: &Slot) -> bool {
    unit[if slot.derived {
        slot.original
    } else {
        slot.effective
    }]
    .optional
}

/// `name : type` for each parameter.
pub(crate) fn parameter_texts(unit: &Unit, parameters: &[VariableId]) -> Vec<String> {
    let text = |&id: &VariableId| {
        let var = if unit[id].kind == VariableKind::VarParameter {
            "VAR "
        } else {
            ""
        };
        let ty = unit[id].ty.as_ref().map(|ty| unit.type_text(ty));
        format!("{var}{} : {}", unit[id].name, ty.unwrap_or_default())
    };
    parameters.iter().map(text).collect()
}

pub(crate) fn names<T: Copy + Into<Declaration>>(unit: &Unit, ids: &[T]) -> Vec<String> {
    ids.iter().map(|&id| unit.name_of(id).to_owned()).collect()
}
