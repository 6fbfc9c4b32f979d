//! The compiled form, decoded and bound to the names of its dictionary.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use crate::Dictionary;
use crate::code::Code;
use crate::codec::Codec;
use crate::form::Form;
use crate::index::SymbolIndex;

/// What the evaluator runs.
pub struct Program {
    /// The compiled form.
    pub code: Code,
    /// The symbol of each of [`Code::items`].
    pub items: Vec<SymbolIndex>,
    /// Whether any select has a WHERE rule.
    pub has_select_rules: bool,
    analysis: AssertUnwindSafe<OnceLock<Box<dyn Any + Send + Sync>>>,
}

impl Program {
    /// # Panics
    /// If the generated file was damaged before it was compiled in.
    pub(crate) fn decode(dictionary: &Dictionary) -> Self {
        let code = Code::take(&mut &dictionary.data().code[..]);
        let code = code.expect(crate::DAMAGED);
        let symbol = |item: &String| dictionary.symbols().find(item).unwrap_or(SymbolIndex::NONE);
        let has_select_rules = code.types.enumerated().any(|(ty, rules)| {
            !rules.is_empty() && matches!(dictionary.type_form(ty), Form::Select(_))
        });
        Self {
            items: code.items.iter().map(symbol).collect(),
            has_select_rules,
            code,
            analysis: Default::default(),
        }
    }

    /// Keeps what the evaluator works out about the code, of which this crate need know nothing.
    ///
    /// # Panics
    /// If it is asked for as two types.
    pub fn analysis<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let kept = self.analysis.get_or_init(|| Box::new(make()));
        kept.downcast_ref().expect("a program has one analysis")
    }
}
