//! The compiled form, decoded and bound to the names of its dictionary.

use crate::Dictionary;
use crate::dictionary::code::Code;
use crate::dictionary::codec::Codec;
use crate::dictionary::form::Form;
use crate::dictionary::shape::NONE;
use crate::dictionary::symbols::SymbolIndex;

pub(crate) struct Program {
    pub code: Code,
    /// The symbol of each of [`Code::items`].
    pub items: Vec<SymbolIndex>,
    /// Whether any select has a WHERE rule.
    pub has_select_rules: bool,
}

impl Program {
    /// # Panics
    /// If the generated file was damaged before it was compiled in.
    pub fn decode(dictionary: &Dictionary) -> Self {
        let code = Code::take(&mut &dictionary.data().code[..]);
        let code = code.expect("dictionary.bin is damaged; generate the code again");
        let symbol = |item: &String| dictionary.symbols().find(item).unwrap_or(NONE);
        let mut ruled = (0..)
            .zip(&code.types)
            .filter(|(_, rules)| !rules.is_empty());
        let has_select_rules =
            ruled.any(|(ty, _)| matches!(dictionary.type_form(ty), Form::Select(_)));
        Self {
            items: code.items.iter().map(symbol).collect(),
            has_select_rules,
            code,
        }
    }
}
