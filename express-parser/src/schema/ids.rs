//! The tables of a unit, and the ids that index them.

use std::ops::Index;

use super::{
    Attribute, Constant, DefinedType, Entity, Function, Named, Procedure, Rule, Schema,
    SubtypeConstraint, Unit, Variable,
};
use crate::Span;

macro_rules! tables {
    ($($table:ident: $id:ident => $row:ident,)*) => {
        #[derive(Clone, Debug, Default)]
        pub(crate) struct Tables {
            $(pub(crate) $table: Vec<$row>,)*
        }

        $(
            #[doc = concat!("The index of one [`", stringify!($row), "`] in its [`Unit`].")]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct $id(pub(crate) u32);

            impl $id {
                #[doc = concat!("Its position in [`Unit::", stringify!($table), "`].")]
                pub fn index(self) -> usize {
                    self.0 as usize
                }
            }

            impl Index<$id> for Unit {
                type Output = $row;

                fn index(&self, id: $id) -> &$row {
                    &self.tables.$table[id.0 as usize]
                }
            }

            impl Unit {
                #[doc = concat!("Every [`", stringify!($row), "`] with its id, in order of id.")]
                pub fn $table(
                    &self,
                ) -> impl ExactSizeIterator<Item = ($id, &$row)> + DoubleEndedIterator + Clone {
                    let rows = self.tables.$table.iter().enumerate();
                    rows.map(|(index, row)| ($id(index as u32), row))
                }
            }
        )*
    };
}

tables! {
    schemas: SchemaId => Schema,
    entities: EntityId => Entity,
    types: TypeId => DefinedType,
    attributes: AttributeId => Attribute,
    constants: ConstantId => Constant,
    functions: FunctionId => Function,
    procedures: ProcedureId => Procedure,
    rules: RuleId => Rule,
    constraints: ConstraintId => SubtypeConstraint,
    variables: VariableId => Variable,
}

macro_rules! declarations {
    ($($variant:ident($id:ident) in $table:ident: $doc:literal,)*) => {
        /// Anything that a schema declares under a name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Declaration {
            $(#[doc = $doc] $variant($id),)*
        }

        $(impl From<$id> for Declaration {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        })*

        impl Unit {
            /// Every declaration, local ones too, kind by kind.
            pub(crate) fn declarations(&self) -> impl Iterator<Item = Declaration> {
                std::iter::empty()$(.chain(self.$table().map(|(id, _)| id.into())))*
            }

            pub(crate) fn schema_of(&self, declaration: Declaration) -> SchemaId {
                match declaration {
                    $(Declaration::$variant(id) => self[id].schema,)*
                }
            }
        }

        impl Tables {
            pub(crate) fn heading(&self, declaration: Declaration) -> (&str, Span) {
                match declaration {
                    $(Declaration::$variant(id) => {
                        let row = &self.$table[id.index()];
                        (&row.name, row.span)
                    })*
                }
            }
        }
    };
}

declarations! {
    Entity(EntityId) in entities: "An ENTITY.",
    Type(TypeId) in types: "A TYPE.",
    Constant(ConstantId) in constants: "A constant.",
    Function(FunctionId) in functions: "A FUNCTION.",
    Procedure(ProcedureId) in procedures: "A PROCEDURE.",
    Rule(RuleId) in rules: "A global RULE.",
    Constraint(ConstraintId) in constraints: "A SUBTYPE_CONSTRAINT.",
}

impl From<Named> for Declaration {
    fn from(named: Named) -> Self {
        match named {
            Named::Entity(id) => Self::Entity(id),
            Named::Type(id) => Self::Type(id),
        }
    }
}

impl Declaration {
    /// The entity or the type that it is.
    pub(crate) fn named(self) -> Option<Named> {
        match self {
            Self::Entity(id) => Some(Named::Entity(id)),
            Self::Type(id) => Some(Named::Type(id)),
            _ => None,
        }
    }

    /// Each kind's noun and its plural, in the order in which reports list them.
    pub(crate) const NOUNS: [(&str, &str); 7] = [
        ("entity", "entities"),
        ("type", "types"),
        ("function", "functions"),
        ("procedure", "procedures"),
        ("rule", "rules"),
        ("constant", "constants"),
        ("subtype constraint", "subtype constraints"),
    ];

    /// What kind of declaration it is, in lower case: `entity`, `type`, `function` and so on.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Entity(_) => "entity",
            Self::Type(_) => "type",
            Self::Constant(_) => "constant",
            Self::Function(_) => "function",
            Self::Procedure(_) => "procedure",
            Self::Rule(_) => "rule",
            Self::Constraint(_) => "subtype constraint",
        }
    }
}
