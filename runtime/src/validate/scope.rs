//! Which entities and global rules govern a model, where its dictionary has several schemas
//! (ISO 10303-11, 11.4).

use express_dictionary::{Data, EntityIndex, Index, Scope, Shape};

use crate::model::Model;

/// The schemas that FILE_SCHEMA names, or else the roots. With none, everything governs.
pub(super) struct Governing<'m> {
    data: &'m Data,
    schemas: Vec<(&'m str, &'m Scope)>,
}

impl<'m> Governing<'m> {
    pub fn new(model: &'m Model) -> Self {
        let data: &Data = model.dictionary().data();
        let all = data.schemas.iter().map(String::as_str).zip(&data.scopes);
        let mut schemas: Vec<(&str, &Scope)> = Vec::new();
        for name in model.header().schema_names() {
            let candidates = all.clone().map(|it| (it.0, it));
            schemas.extend(crate::model::schema_name::closest(&[name], candidates));
        }
        if schemas.is_empty() {
            schemas.extend(all.filter(|(_, scope)| scope.is_root));
        }
        Self { data, schemas }
    }

    fn any(&self, test: impl Fn(&Scope) -> bool) -> bool {
        self.schemas.is_empty() || self.schemas.iter().any(|(_, scope)| test(scope))
    }

    /// `position` counts the global rules.
    pub fn has_rule(&self, position: usize) -> bool {
        self.any(|scope| scope.rules.contains(position))
    }

    /// The first entity of a shape that no governing schema imports, and what to say of it.
    pub fn outsider(&self, shape: &Shape) -> Option<(EntityIndex, String)> {
        let is_outside =
            |it: &&EntityIndex| !self.any(|scope| scope.entities.contains(it.position()));
        let &entity = shape.leaves.iter().find(is_outside)?;
        let names: Vec<&str> = self.schemas.iter().map(|it| it.0).collect();
        let text: String = format!(
            "{} is declared in {}, and {} does not import it",
            self.data.entities[entity].name,
            self.data.schemas[self.data.entities[entity].schema as usize],
            names.join(" or ")
        );
        Some((entity, text))
    }
}
