//! The stable codes. `docs/diagnostics.md` explains each; a number is never used for anything else.

macro_rules! codes {
    ($($name:ident $code:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Code {
            $($name,)*
        }

        impl Code {
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$name => $code,)*
                }
            }
        }
    };
}

codes! {
    Character "E0101"
    Unterminated "E0102"
    Literal "E0103"
    Syntax "E0104"
    ReservedWord "E0105"
    Nesting "E0106"
    EmptyList "E0107"
    NoSchema "E0108"

    Duplicate "E0201"
    UnknownName "E0202"
    WrongKind "E0203"
    MissingSchema "E0204"
    UnknownImport "E0205"
    Ambiguous "E0206"
    UnknownAttribute "E0207"
    UnknownItem "E0208"

    Cycle "E0301"
    Unrelated "E0302"
    Redeclaration "E0303"
    Inverse "E0304"
    Extension "E0305"
    Bounds "E0306"
    MisplacedType "E0307"
    ChainTooLong "E0308"

    ArgumentCount "E0401"
    Misplaced "E0402"
    NotAssignable "E0403"

    NotImported "W0101"
    BuiltinName "W0102"
    Repeated "W0103"
    DoubtfulAttribute "W0104"
    DoubtfulType "W0105"
    DoubtfulCall "W0106"
    HiddenAttribute "W0107"
    CircularSelect "W0108"
    AmbiguousAttribute "W0109"

    OperandType "W0201"
    ArgumentType "W0202"
    AssignedType "W0203"
    ReturnedType "W0204"
    DerivedType "W0205"
    ConstructorType "W0206"
    IndexType "W0207"
    QuerySource "W0208"
    CaseLabel "W0209"
    NotLogical "W0210"
    NotANumber "W0211"
    NoSuchPart "W0212"

    NamesNothing "W0301"
    ImpossibleType "W0302"
    TwoEnumerations "W0303"
}
