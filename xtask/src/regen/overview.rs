//! The text that opens a release's page: where to start, an example, and the tree under `IfcRoot`.

use express_runtime::Dictionary;
use express_runtime::reflect::EntityDef;

const START: &str = include_str!("overview.md");

/// Its links are addresses, which cost the compiler nothing.
pub fn page(module: &str, dictionary: &Dictionary) -> String {
    let mut text: String = START.replace('\r', "").replace("MODULE", module);
    dictionary
        .entity("IfcRoot")
        .into_iter()
        .for_each(|root| branch(root, 0, &mut text));
    text
}

fn link(entity: EntityDef<'_>) -> String {
    let style: &str = if entity.is_abstract() { "*" } else { "" };
    format!("{style}[{0}](struct.{0}.html){style}", entity.name())
}

/// Subtypes without any of their own share their supertype's line.
fn branch(entity: EntityDef<'_>, depth: usize, text: &mut String) {
    let mut subtypes: Vec<EntityDef<'_>> = entity.subtypes().collect();
    subtypes.sort_by_key(|it| it.name());
    let (leaves, others): (Vec<_>, Vec<_>) = subtypes
        .into_iter()
        .partition(|it| it.subtypes().next().is_none());
    let leaves: String = Vec::from_iter(leaves.into_iter().map(link)).join(", ");
    let colon: &str = if leaves.is_empty() { "" } else { ": " };
    *text += &format!(
        "{}- **{}**{colon}{leaves}\n",
        "  ".repeat(depth),
        link(entity)
    );
    others
        .into_iter()
        .for_each(|it| branch(it, depth + 1, text));
}
