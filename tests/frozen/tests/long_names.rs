//! Code that release 0.1.1 generated for long names. The main test is that it compiles.

use frozen_tests::long_names::view::Choice1LongNameLongNameLongNameLongNameLongNaxView as ChoiceView;
use frozen_tests::long_names::{Leaf1LongNameLongNameLongNameLongNameLongNamex as Leaf, Model};

#[test]
fn a_select_with_a_long_name_reads() {
    let mut model = Model::new();
    let first = model.add(Leaf::new());
    let second = model.add(Leaf {
        field1_long_name_long_name_long_name_long_name_long_namx: Some(first.into()),
    });
    let value = model
        .get(second)
        .unwrap()
        .field1_long_name_long_name_long_name_long_name_long_namx();
    assert!(
        matches!(value, Some(ChoiceView::Root1LongNameLongNameLongNameLongNameLongNamex(it)) if it.instance_id() == first.upcast())
    );
}
