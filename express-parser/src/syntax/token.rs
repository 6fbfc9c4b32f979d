//! The tokens of clause 7.

use crate::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

macro_rules! kinds {
    (others { $($other:ident $other_text:literal)* } keywords { $($keyword:ident $text:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($other,)*
            $($keyword,)*
        }

        impl Kind {
            pub const KEYWORDS: &[&str] = &[$($text),*];

            /// How the grammar spells it.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$other => $other_text,)*
                    $(Self::$keyword => $text,)*
                }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(Self::$keyword)|*)
            }

            /// The keyword that an upper-case word is, or else `Name`.
            pub fn of_word(word: &[u8]) -> Self {
                // Byte patterns compile to a decision tree even in a debug build; `str` ones do not.
                #[allow(non_upper_case_globals)]
                mod bytes {
                    $(pub const $keyword: &[u8] = $text.as_bytes();)*
                }
                match word {
                    $(bytes::$keyword => Self::$keyword,)*
                    _ => Self::Name,
                }
            }
        }
    };
}

kinds! {
    others {
        Name "name" IntegerLiteral "integer" RealLiteral "real" StringLiteral "string"
        BinaryLiteral "binary" Invalid "invalid"
        Semicolon ";" Colon ":" Comma "," Dot "." Backslash "\\" Question "?" Bar "|" Assign ":="
        Open "(" Close ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
        Equal "=" NotEqual "<>" Less "<" Greater ">" LessEqual "<=" GreaterEqual ">="
        InstanceEqual ":=:" InstanceNotEqual ":<>:" TakenFrom "<*"
        Plus "+" Minus "-" Star "*" Slash "/" Power "**" Combine "||"
    }
    keywords {
        Abstract "ABSTRACT" Aggregate "AGGREGATE" Alias "ALIAS" And "AND" Andor "ANDOR"
        Array "ARRAY" As "AS" Bag "BAG" BasedOn "BASED_ON" Begin "BEGIN" Binary "BINARY"
        Boolean "BOOLEAN" By "BY" Case "CASE" ConstE "CONST_E" Constant "CONSTANT"
        Derive "DERIVE" Div "DIV" Else "ELSE" End "END" EndAlias "END_ALIAS" EndCase "END_CASE"
        EndConstant "END_CONSTANT" EndEntity "END_ENTITY" EndFunction "END_FUNCTION"
        EndIf "END_IF" EndLocal "END_LOCAL" EndProcedure "END_PROCEDURE" EndRepeat "END_REPEAT"
        EndRule "END_RULE" EndSchema "END_SCHEMA" EndSubtypeConstraint "END_SUBTYPE_CONSTRAINT"
        EndType "END_TYPE" Entity "ENTITY" Enumeration "ENUMERATION" Escape "ESCAPE"
        Extensible "EXTENSIBLE" False "FALSE" Fixed "FIXED" For "FOR" From "FROM"
        Function "FUNCTION" Generic "GENERIC" GenericEntity "GENERIC_ENTITY" If "IF" In "IN"
        Integer "INTEGER" Inverse "INVERSE" Like "LIKE" List "LIST" Local "LOCAL"
        Logical "LOGICAL" Mod "MOD" Not "NOT" Number "NUMBER" Of "OF" Oneof "ONEOF"
        Optional "OPTIONAL" Or "OR" Otherwise "OTHERWISE" Pi "PI" Procedure "PROCEDURE"
        Query "QUERY" Real "REAL" Reference "REFERENCE" Renamed "RENAMED" Repeat "REPEAT"
        Return "RETURN" Rule "RULE" Schema "SCHEMA" Select "SELECT" SelfValue "SELF" Set "SET"
        Skip "SKIP" String "STRING" Subtype "SUBTYPE" SubtypeConstraint "SUBTYPE_CONSTRAINT"
        Supertype "SUPERTYPE" Then "THEN" To "TO" TotalOver "TOTAL_OVER" True "TRUE" Type "TYPE"
        Unique "UNIQUE" Unknown "UNKNOWN" Until "UNTIL" Use "USE" Var "VAR" Where "WHERE"
        While "WHILE" With "WITH" Xor "XOR"
    }
}

impl Kind {
    /// 1 if it opens a bracket or a block that can nest, -1 if it closes one, and otherwise 0.
    pub fn nesting(self) -> isize {
        use Kind::*;
        match self {
            Open | OpenBracket | OpenBrace | If | Repeat | Case | Begin | Alias | Function
            | Procedure => 1,
            Close | CloseBracket | CloseBrace | EndIf | EndRepeat | EndCase | End | EndAlias
            | EndFunction | EndProcedure => -1,
            _ => 0,
        }
    }
}
