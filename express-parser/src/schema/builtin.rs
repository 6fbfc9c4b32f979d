//! The language's own operators (clause 12), functions (15) and procedures (16).

macro_rules! spelled {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl $name {
            /// The spelling of each.
            pub const SPELLINGS: &[&str] = &[$($text),*];

            /// Its spelling in EXPRESS.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            /// The one that is spelled `text`, in any case.
            pub fn from_spelling(text: &str) -> Option<Self> {
                $(if text.len() == $text.len() && text.eq_ignore_ascii_case($text) {
                    return Some(Self::$variant);
                })*
                None
            }
        }
    };
}

spelled! {
    /// An operator with one operand.
    UnaryOp { Plus "+" Minus "-" Not "NOT" }
}

spelled! {
    /// An operator with two operands.
    BinaryOp {
        Equal "=" NotEqual "<>" Less "<" Greater ">" LessEqual "<=" GreaterEqual ">="
        InstanceEqual ":=:" InstanceNotEqual ":<>:" In "IN" Like "LIKE"
        Add "+" Subtract "-" Or "OR" Xor "XOR"
        Multiply "*" Divide "/" Div "DIV" Mod "MOD" And "AND" Combine "||"
        Power "**"
    }
}

spelled! {
    /// A built-in function.
    Builtin {
        Abs "ABS" Acos "ACOS" Asin "ASIN" Atan "ATAN" Blength "BLENGTH" Cos "COS" Exists "EXISTS"
        Exp "EXP" Format "FORMAT" Hibound "HIBOUND" Hiindex "HIINDEX" Length "LENGTH"
        Lobound "LOBOUND" Log "LOG" Log2 "LOG2" Log10 "LOG10" Loindex "LOINDEX" Nvl "NVL" Odd "ODD"
        Rolesof "ROLESOF" Sin "SIN" Sizeof "SIZEOF" Sqrt "SQRT" Tan "TAN" Typeof "TYPEOF"
        Usedin "USEDIN" Value "VALUE" ValueIn "VALUE_IN" ValueUnique "VALUE_UNIQUE"
    }
}

spelled! {
    /// A built-in procedure.
    BuiltinProcedure { Insert "INSERT" Remove "REMOVE" }
}

impl Builtin {
    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Atan | Self::Format | Self::Nvl | Self::Usedin | Self::ValueIn => 2,
            _ => 1,
        }
    }
}

impl BuiltinProcedure {
    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        match self {
            Self::Insert => 3,
            Self::Remove => 2,
        }
    }
}
