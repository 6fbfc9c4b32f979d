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
    listings: Vec<Listing<'u>>,
    in_detail: bool,
}

/// The chosen declarations of one schema.
#[derive(Debug)]
struct Listing<'u> {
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
        let listing = |unit, schema: &'u Schema| {
            let own = schema
                .names
                .iter()
                .filter(|it| it.origin == Origin::Declared);
            Listing {
                unit,
                schema,
                declarations: own.map(|it| it.target).collect(),
            }
        };
        let listings = units
            .iter()
            .flat_map(|unit| unit.schemas().map(move |(_, schema)| listing(unit, schema)));
        Self {
            listings: listings.collect(),
            in_detail: false,
        }
    }

    /// Describes each declaration that has this name or alias, in any case; or else the schema.
    pub fn of_name(units: &'u [Unit], name: &str) -> Result<Self, NotFound> {
        let mut listings = Self::new(units).listings;
        for Listing {
            unit, declarations, ..
        } in &mut listings
        {
            let found = unit.find(name);
            declarations
                .retain(|&it| found == Some(it) || unit.name_of(it).eq_ignore_ascii_case(name));
        }
        listings.retain(|listing| !listing.declarations.is_empty());
        if !listings.is_empty() {
            return Ok(Self {
                listings,
                in_detail: true,
            });
        }
        let mut whole = Self::new(units);
        let names = whole
            .listings
            .iter()
            .flat_map(|listing| &listing.schema.names);
        let not_found = NotFound::among(name, names.map(|it| it.name.as_str()));
        whole
            .listings
            .retain(|listing| listing.schema.name.eq_ignore_ascii_case(name));
        if whole.listings.is_empty() {
            Err(not_found)
        } else {
            Ok(whole)
        }
    }
}

impl NotFound {
    pub(crate) fn among<'n>(name: &str, names: impl IntoIterator<Item = &'n str>) -> Self {
        Self {
            name: name.to_owned(),
            similar: closest(name, names).map(str::to_owned),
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
